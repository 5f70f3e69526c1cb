"""Tells a reader who has the paper open why our figures for one of its examples are not the printed ones."""

import lsd
from lsd.editing import essentials
from lsd.model import Model
from lsd.ui.widgets import link_to, say

_NOTES = {
    "paper-two": (
        "Some figures differ from the paper's Table 1. This model has many local optima, and the paper's solver "
        "stopped at or near one."
    ),
    "paper-three": (
        "Capacities and gaps differ from the paper's Table 3. Its solver stopped at local optima, which cost a little "
        "more than the best, and its printed gaps do not follow from its own capacities."
    ),
}


def show_paper_note(model: Model) -> None:
    """Draw the reason and a link to both sets of figures, if the model is such an example with no figure changed."""
    for name, note in _NOTES.items():
        if model == essentials(lsd.example(name)):
            say(note, "assumed")
            link_to("learn", "Ours beside the paper's", tab="The paper's tables")
