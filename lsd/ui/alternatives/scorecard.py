"""The scorecard: a row for each plan, cost against risk, and fields to ask for one more."""

from collections.abc import Sequence

import streamlit as st

from lsd.analysis.decision.alternatives import (
    Alternative,
    LeftOut,
    held_alternative,
    own_alternative,
    pinned_alternative,
    usual_alternatives,
)
from lsd.analysis.optimum import Optimum
from lsd.analysis.uncertainty.frontier import Attempt, Frontier, attempt_frontier
from lsd.charts.alternatives.scorecard import (
    additions_table,
    cost_against_risk,
    risk_columns,
    scorecard_table,
)
from lsd.model import Model
from lsd.ui.alternatives.holding import asked_hold, show_contrast, show_held
from lsd.ui.runtime.results import Extras, need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import workspace
from lsd.ui.shown_plan import visitors_plan
from lsd.ui.widgets import chart, say, scoped, table
from lsd.wording.decision.alternatives import (
    certainty,
    headline,
    left_out_line,
    terms,
    why_no_cautious_plan,
    why_not_the_runner_up,
)
from lsd.wording.decision.scorecard import title_of

# A chart offers no more measures of risk than this, besides the worst tenth.
_MOST_RISKS = 12


def show(model: Model, optimum: Optimum) -> None:
    caution = need(attempt_frontier, model, optimum)
    usual = need(usual_alternatives, model, optimum, caution.frontier)

    place_for_table = st.container(key="scorecard", gap="small")
    place_for_notes = st.container(gap="small")
    place_for_chart, place_for_hold = st.columns([3, 2], gap="large")

    # Any of the visitor's plans may take a long solve, and the scorecard is drawn without it until then.
    extras = Extras()
    with place_for_notes:
        users = _users_plans(model, optimum, extras)
    with place_for_hold:
        users += _held_plan(model, optimum, usual[0], extras)
    with place_for_notes:
        if frontier := _frontier_on_request(model, optimum, caution, extras):
            usual = extras.get(usual_alternatives, model, optimum, frontier) or usual
    alternatives = [*usual, *users]

    with place_for_table:
        _table(model, optimum, alternatives)
    with place_for_chart:
        _chart(model, alternatives)
    if added := additions_table(model, alternatives):
        say("Where the plans differ", "heading")
        table(added, "additions")
    say(terms(model, alternatives), "small")
    say(certainty(model, optimum, alternatives), "small")


def _users_plans(model: Model, optimum: Optimum, extras: Extras) -> list[Alternative]:
    """Their own plan and their cases. A line says why any is left out."""
    work = workspace()
    entries = [extras.get(own_alternative, model, optimum, visitors_plan(optimum))] if work.own_plan else []
    entries += [extras.get(pinned_alternative, model, optimum, case) for case in work.cases]
    for entry in entries:
        if isinstance(entry, LeftOut):
            say(left_out_line(model, entry), "assumed")
    return [entry for entry in entries if isinstance(entry, Alternative)]


def _held_plan(model: Model, optimum: Optimum, recommended: Alternative, extras: Extras) -> list[Alternative]:
    """Draw the fields for a hold, and give its plan if there is one."""
    hold = asked_hold(model)
    held = extras.get(held_alternative, model, optimum, hold) if hold else None
    if held:
        show_held(model, held, recommended)
    return [held] if isinstance(held, Alternative) else []


def _frontier_on_request(model: Model, optimum: Optimum, unasked: Attempt, extras: Extras) -> Frontier | None:
    """Offer a cautious plan where that takes long, and give its frontier once it is there. Or say why there is none."""
    if unasked.frontier or unasked.refusal:
        say(why_no_cautious_plan(unasked), "small")
        return None
    label = "Add a cautious plan, which can take a minute or two"
    if not st.toggle(label, key=scoped("cautious", model), persist_state="session"):
        return None
    asked = extras.get(attempt_frontier, model, optimum, True)
    if asked is None:
        return None
    say(why_no_cautious_plan(asked), "small")
    return asked.frontier


def _table(model: Model, optimum: Optimum, alternatives: Sequence[Alternative]) -> None:
    say(headline(model, optimum, alternatives), "lead")
    show_contrast(why_not_the_runner_up(model, alternatives))
    if is_narrow():
        say("Swipe the table sideways for more.", "small")
    risks = risk_columns(model, alternatives)
    table(scorecard_table(model, alternatives, risks, is_narrow()), "scorecard")


def _chart(model: Model, alternatives: Sequence[Alternative]) -> None:
    risks = {title_of(model, column): column for column in risk_columns(model, alternatives, _MOST_RISKS)}
    chosen = next(iter(risks))
    with st.container(horizontal=True, vertical_alignment="center"):
        say("Cost against risk: down and left is better", "heading")
        if len(risks) > 1:
            key = scoped("risk", *risks)
            chosen = st.selectbox("Risk", risks, key=key, label_visibility="collapsed", width=200)
    points = cost_against_risk(model, alternatives, risks[chosen], legend_columns=1 if is_narrow() else 3)
    chart(points, "cost-against-risk")
