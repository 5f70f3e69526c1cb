"""Which plan a view plays out: the visitor's own, if they have one that works, or else the optimum."""

import streamlit as st

from lsd.analysis.evaluation import fault_of
from lsd.analysis.optimum import Optimum
from lsd.model import Model
from lsd.ui.runtime.session import workspace
from lsd.ui.what_if.own_plan import current
from lsd.ui.widgets import literal
from lsd.wording.optimum import title_of


def workable_own_plan(model: Model, optimum: Optimum) -> dict[str, float] | None:
    """Says so on the page if the plan has to be left out."""
    own = current(optimum) if workspace().own_plan else None
    if own and (fault := fault_of(model, own)):
        st.warning(literal(f"Your own plan is left out, because it does not work: {fault}."))
        return None
    return own


def whose(own: dict[str, float] | None, optimum: Optimum) -> str:
    return "your plan" if own else f"the {title_of(optimum)}"
