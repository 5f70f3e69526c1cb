"""One colour for each subsystem and each method, from Okabe and Ito's and Paul Tol's colour-blind-safe sets.

All are of middle lightness, so they show on white and on black.
"""

from lsd.analysis.shortcuts.comparison import DETERMINISTIC, FULLY_FLEXIBLE, LSD

GREY, ALERT = "#8b919b", "#d55e00"
_SERIES = (
    "#2f8fd0",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#7fc4ee",
    "#999933",
    "#8877dd",
    "#44aa99",
    "#cc6677",
)
_METHODS = {
    DETERMINISTIC: GREY,
    FULLY_FLEXIBLE: "#4477aa",
    LSD["paper"]: "#ee6677",
    "LSD": "#ee6677",  # The lesson knows only the paper's.
    LSD["aligned"]: "#ccbb44",
}
BEST, CHOSEN = _METHODS[FULLY_FLEXIBLE], "#aa3377"


def series_colour(at: int) -> str:
    """The colour of the subsystem, or the cluster, at this place in its list."""
    return _SERIES[at % len(_SERIES)]


def method_colour(label: str) -> str:
    """A method's colour. Any other plan is the user's choice."""
    return _METHODS.get(label, CHOSEN)
