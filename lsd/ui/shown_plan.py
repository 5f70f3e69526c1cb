"""Which plan a view plays out: the visitor's own, if they have one that works, or else the optimum."""

import streamlit as st

from lsd.analysis.evaluation import fault_of
from lsd.analysis.optimum import Optimum
from lsd.analysis.own_plans import changed_plan
from lsd.model import Model
from lsd.ui.runtime.session import workspace
from lsd.ui.widgets import literal
from lsd.wording.optimum import title_of


def visitors_plan(optimum: Optimum) -> dict[str, float]:
    """The optimum's capacities, but for those that the visitor has changed."""
    work = workspace()
    return changed_plan(work.model_to_solve, optimum.capacity, work.own_plan)


def workable_own_plan(model: Model, optimum: Optimum) -> dict[str, float] | None:
    """The visitor's own plan, or None if they have none. One that does not work is left out, with a warning."""
    if not workspace().own_plan:
        return None
    own = visitors_plan(optimum)
    if fault := fault_of(model, own):
        st.warning(literal(f"Your own plan is left out, because it does not work: {fault}."))
        return None
    return own


def plan_name(own: dict[str, float] | None, optimum: Optimum) -> str:
    """What a sentence calls the plan that is shown."""
    return "your plan" if own else f"the {title_of(optimum)}"
