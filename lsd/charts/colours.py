"""One colour for each subsystem and each method, from Okabe and Ito's and Paul Tol's colour-blind-safe sets.

All are of middle lightness, so they show on white and on black.
"""

from lsd.analysis.shortcuts.comparison import DETERMINISTIC, FULLY_FLEXIBLE, LSD

GREY = "#8b919b"
BLUE = "#2f8fd0"
ORANGE = "#e69f00"
GREEN = "#009e73"
# What goes wrong, the best plan, and the plan or option that the user chose.
ALERT = "#d55e00"
BEST = "#4477aa"
CHOSEN = "#aa3377"
# Shades that lie behind other marks.
FAINT_GREY = "rgba(139,145,155,0.25)"
FAINT_ALERT = "rgba(213,94,0,0.16)"
FAINT_CHOSEN = "rgba(170,51,119,0.18)"
TRANSPARENT = "rgba(0,0,0,0)"

_SERIES = (
    BLUE,
    ORANGE,
    GREEN,
    "#cc79a7",
    ALERT,
    "#7fc4ee",
    "#999933",
    "#8877dd",
    "#44aa99",
    "#cc6677",
)
_METHODS = {
    DETERMINISTIC: GREY,
    FULLY_FLEXIBLE: BEST,
    LSD["paper"]: "#ee6677",
    "LSD": "#ee6677",  # The lesson knows only the paper's.
    LSD["aligned"]: "#ccbb44",
}


def series_colour(at: int) -> str:
    """The colour of the subsystem, or the cluster, at this place in its list."""
    return _SERIES[at % len(_SERIES)]


def method_colour(label: str) -> str:
    """A method's colour. Any other plan is the user's choice."""
    return _METHODS.get(label, CHOSEN)
