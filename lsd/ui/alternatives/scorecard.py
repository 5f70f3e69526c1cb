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
from lsd.analysis.uncertainty.frontier import Attempt, attempt_frontier
from lsd.charts.alternatives.scorecard import (
    additions_table,
    cost_against_risk,
    risk_columns,
    scorecard_table,
)
from lsd.model import Model
from lsd.ui.alternatives.holding import asked_hold, show_contrast, show_held
from lsd.ui.runtime.results import need
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import workspace
from lsd.ui.shown_plan import visitors_plan
from lsd.ui.widgets import chart, say, scoped, table
from lsd.wording.decision.alternatives import (
    certainty,
    headline,
    left_out_line,
    terms,
    why_not_the_runner_up,
)
from lsd.wording.decision.scorecard import title_of

# A chart offers no more measures of risk than this, besides the worst tenth.
_MOST_RISKS = 12


def show(model: Model, optimum: Optimum) -> None:
    asked_for_caution = scoped("cautious", model)
    caution = need(attempt_frontier, model, optimum, st.session_state.get(asked_for_caution, False))
    entries = [*need(usual_alternatives, model, optimum, caution.frontier), *_users_plans(model, optimum)]
    alternatives = [entry for entry in entries if isinstance(entry, Alternative)]

    place_for_table = st.container(key="scorecard", gap="small")
    place_for_chart, right = st.columns([3, 2], gap="large")
    with right:
        if hold := asked_hold(model):
            held = need(held_alternative, model, optimum, hold)
            show_held(model, held, recommended=alternatives[0])
            if isinstance(held, Alternative):
                alternatives.append(held)

    with place_for_table:
        say(headline(model, optimum, alternatives), "lead")
        show_contrast(why_not_the_runner_up(model, alternatives))
        if is_narrow():
            say("Swipe the table sideways for more.", "small")
        risks = risk_columns(model, alternatives)
        table(scorecard_table(model, alternatives, risks, is_narrow()), "scorecard")
        for entry in entries:
            if isinstance(entry, LeftOut):
                say(left_out_line(model, entry), "assumed")
        _offer_caution(caution, asked_for_caution)
    with place_for_chart:
        _chart(model, alternatives)
    if added := additions_table(model, alternatives):
        say("Where the plans differ", "heading")
        table(added, "additions")
    say(terms(model, alternatives), "small")
    say(certainty(model, optimum, alternatives), "small")


def _users_plans(model: Model, optimum: Optimum) -> list[Alternative | LeftOut]:
    work = workspace()
    own = [need(own_alternative, model, optimum, visitors_plan(optimum))] if work.own_plan else []
    return [*own, *(need(pinned_alternative, model, optimum, case) for case in work.cases)]


def _offer_caution(caution: Attempt, asked_key: str) -> None:
    """Say why there is no cautious plan, or offer one where that takes long."""
    if caution.refusal:
        say(f"There is no cautious plan. {caution.refusal}", "small")
    elif caution.frontier is None:
        label = "Add a cautious plan, which can take a minute or two"
        st.button(label, on_click=st.session_state.update, args=({asked_key: True},))
    elif not caution.frontier.balanced:
        say("There is no cautious plan: none was found that makes the worst tenth cheaper.", "small")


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
