"""The report's pages on other plans: the scorecard, the user's own plan and their cases."""

from collections.abc import Iterator, Sequence

from lsd.analysis.decision.alternatives import (
    Alternative,
    LeftOut,
    own_alternative,
    pinned_alternative,
    usual_alternatives,
)
from lsd.analysis.decision.scorecard import WORST_TENTH, columns_of
from lsd.analysis.evaluation import Capacities
from lsd.analysis.optimum import Optimum, compare_with_optimum
from lsd.analysis.uncertainty.frontier import Frontier
from lsd.analysis.variations.cases import Case, rank_cases
from lsd.charts.alternatives.scorecard import (
    additions_table,
    cost_against_risk,
    risk_columns,
    scorecard_table,
)
from lsd.charts.tables.inputs import differences_table
from lsd.charts.tables.plans import capacities_table, cases_table, ranking_table
from lsd.model import Model
from lsd.report.markup import bullets, chart, group, heading, paragraph, table, together
from lsd.support.formatting import counted
from lsd.wording.calendar import money_basis
from lsd.wording.decision.advice import decision, expectation, later_remarks
from lsd.wording.decision.alternatives import certainty, headline, left_out_line, terms, why_not_the_runner_up
from lsd.wording.optimum import title_of, verdict_sentence
from lsd.wording.variations.cases import differences, ranking_heading

# More columns would not fit across a page.
_MOST_CASES_ACROSS = 6
_MOST_RISKS_ACROSS = 3


def scorecard(
    model: Model,
    optimum: Optimum,
    frontier: Frontier | None,
    own: dict[str, float] | None,
    cases: Sequence[Case],
) -> Iterator[str]:
    entries: list[Alternative | LeftOut] = [*usual_alternatives(model, optimum, frontier)]
    if own:
        entries.append(own_alternative(model, optimum, own))
    entries += [pinned_alternative(model, optimum, case) for case in cases]
    alternatives = [entry for entry in entries if isinstance(entry, Alternative)]
    left_out = [left_out_line(model, entry) for entry in entries if isinstance(entry, LeftOut)]

    runner_up = why_not_the_runner_up(model, alternatives)
    risks = risk_columns(model, alternatives, _MOST_RISKS_ACROSS)
    if unshown := sum(column not in risks for column in columns_of(model) if column.subject):
        left_out.append(f"The app shows {counted(unshown, 'more column')}, in which the plans differ less.")
    card = table(
        scorecard_table(model, alternatives, risks),
        heading("Why this plan, and not another"),
        paragraph(f"{headline(model, optimum, alternatives)} {runner_up.difference}"),
        bullets(runner_up.points),
    )
    yield group("scorecard", card)
    basis = [
        *left_out,
        terms(model, alternatives),
        certainty(model, optimum, alternatives),
        money_basis(model),
    ]
    yield paragraph(" ".join(basis), "small")
    yield together(
        heading("Cost against risk", 3), chart(cost_against_risk(model, alternatives, WORST_TENTH))
    )
    if added := additions_table(model, alternatives):
        yield table(added, heading("Where the plans differ", 3))


def own_plan(model: Model, optimum: Optimum, own: Capacities | None) -> Iterator[str]:
    if own is None:
        return
    verdict = compare_with_optimum(model, own, optimum)
    plans = {"Your plan": (model, own), title_of(optimum).capitalize(): (model, optimum.capacity)}
    yield table(
        capacities_table(plans),
        heading("Your own plan"),
        paragraph(f"{decision(model, own)} {expectation(model, verdict.evaluation)}"),
        paragraph(verdict_sentence(verdict, optimum, model.currency)),
        bullets(later_remarks(model, verdict.evaluation)),
    )


def pinned_cases(cases: Sequence[Case]) -> Iterator[str]:
    if not cases:
        return
    about = paragraph(f"Each is a plan with the inputs that it was pinned with. {ranking_heading(cases)}.")
    yield table(ranking_table(rank_cases(cases), cases), heading("Pinned cases"), about)
    for start in range(0, len(cases), _MOST_CASES_ACROSS):
        yield table(cases_table(cases[start : start + _MOST_CASES_ACROSS]), heading("What they build", 3))
    differing = differences(cases)
    if not differing.empty:
        yield table(differences_table(differing), heading("Inputs that differ", 3))
