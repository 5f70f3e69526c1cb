"""The report: one HTML file that opens offline. Its first page is the decision, and the rest is the evidence."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from lsd.analysis.decision.cash_flow import cash_flow
from lsd.analysis.decision.leading import leading, leading_sources
from lsd.analysis.decision.reasons import reasons
from lsd.analysis.decision.triggers import triggers
from lsd.analysis.effort import is_long
from lsd.analysis.evaluation import Capacities
from lsd.analysis.information.learning import influences
from lsd.analysis.information.rigidity import can_add_later, rigid_plan
from lsd.analysis.information.value import building_for_the_worst, value_of_flexibility
from lsd.analysis.optimum import Optimum, compare_with_optimum, find_optimum
from lsd.analysis.own_plans import changed_plan
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.analysis.uncertainty.frontier import Attempt, attempt_frontier
from lsd.analysis.uncertainty.operation import mean_operation
from lsd.analysis.uncertainty.risk import cost_distributions
from lsd.analysis.uncertainty.states import responses
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.analysis.variations.cases import Case
from lsd.charts.alternatives.value import strategy_costs, value_table
from lsd.charts.plans import capacity_bars
from lsd.charts.scene import Drawing
from lsd.charts.tables.inputs import driver_table, input_tables
from lsd.charts.tables.methods import methods_table
from lsd.charts.tables.plans import entries_table, plan_table, supply_table
from lsd.charts.what_if.cash_flow import cash_flow_bars, cash_flow_table
from lsd.charts.what_if.drivers import states_table
from lsd.charts.what_if.operation import operation_bars, operation_table
from lsd.charts.what_if.risk import frontier_chart, frontier_table, risk_curves, risk_table, worst_table
from lsd.files.models import WRITERS
from lsd.model import Model
from lsd.model.driver import has_many_states, recurring, settling
from lsd.report import alternatives
from lsd.report.extent import Part, left_out, parts_in_time
from lsd.report.markup import (
    bullets,
    chart,
    document,
    folded,
    graph,
    group,
    heading,
    paragraph,
    table,
    together,
)
from lsd.support import progress
from lsd.wording.decision.advice import decision, expectation, later_remarks, supply_heading
from lsd.wording.decision.cash_flow import cash_flow_headline, cash_flow_terms
from lsd.wording.decision.reasons import reason_lines
from lsd.wording.decision.triggers import (
    ADDITIONS_HEADING,
    MOST_LINES,
    SHORTAGES_HEADING,
    addition_lines,
    shortage_lines,
    triggers_basis,
)
from lsd.wording.information.learning import influence_headline
from lsd.wording.information.rigidity import flexibility_sentences
from lsd.wording.information.value import findings, saving_sentence, value_terms
from lsd.wording.model import assumptions, coupling_sentence
from lsd.wording.optimum import assurance, optimality, title_of
from lsd.wording.shortcuts.comparison import comparison_notes
from lsd.wording.uncertainty.frontier import frontier_basis, insurance
from lsd.wording.uncertainty.operation import keep_varying, nothing_to_wait_for, operation_basis
from lsd.wording.uncertainty.risk import risk_terms
from lsd.wording.uncertainty.states import responses_basis

_MOST_COUPLINGS = 60
_MOST_BARS = 12
_MOST_OPERATED = 4
# A longer plan would push the assumptions off the first page.
_MOST_ROWS_IN_FRONT = 10


def report_bytes(
    model: Model, changes: Capacities | None = None, cases: Sequence[Case] = (), caveat: str = ""
) -> bytes:
    """Solve the model, and write its report.

    `changes` are the capacities in which the user's own plan departs from the best one. `caveat` follows the decision,
    and says something about the inputs that the model itself does not hold.
    """
    with progress.step(0, 2, "Finding the best plan"):
        optimum = find_optimum(model)
    own = changed_plan(model, optimum.capacity, changes) if changes else None
    parts = parts_in_time(model, optimum)
    with progress.step(0, 2, "Looking for a cautious plan"):
        caution = attempt_frontier(model, optimum) if parts & {Part.SCORECARD, Part.RISK} else Attempt(None)
    # A section that has no part is always there.
    offered: list[tuple[Part | None, Callable[[], Iterator[str]]]] = [
        (None, partial(_first_page, model, optimum, caveat, parts)),
        (Part.SCORECARD, partial(alternatives.scorecard, model, optimum, caution.frontier, own, cases)),
        (None, partial(_the_plan, model, optimum)),
        (Part.REASONS, partial(_reasons, model, optimum)),
        (None, partial(_cash_flow, model, optimum)),
        (None, partial(alternatives.own_plan, model, optimum, own)),
        (None, partial(alternatives.pinned_cases, cases)),
        (Part.FUTURES, partial(_futures, model, optimum)),
        (Part.RISK, partial(_risk, model, optimum, own)),
        (Part.RISK, partial(_caution, model, caution)),
        (Part.WAITING, partial(_waiting, model, optimum)),
        (None, partial(_inputs, model)),
        (None, partial(_how_it_was_worked_out, model, optimum, parts)),
    ]
    sections = [section for part, section in offered if part is None or part in parts]
    body: list[str] = []
    for done, section in enumerate(sections):
        # The first half of the progress bar went to finding the plan.
        with progress.step(len(sections) + done, 2 * len(sections), "Writing the report"):
            body += section()
    return document(model.name, body)


def _first_page(model: Model, optimum: Optimum, caveat: str, included: set[Part]) -> Iterator[str]:
    """The decision, for someone who reads nothing else. It uses none of the solver's terms."""
    plan = optimum.capacity
    evaluation = optimum.evaluation
    today = date.today()
    parts = [
        heading(model.name, 1),
        paragraph(f"What to build now, and what to leave until later. {today.day} {today:%B %Y}.", "small"),
        paragraph(f"{decision(model, plan)} {expectation(model, evaluation)}", "lead"),
    ]
    if caveat:
        parts.append(paragraph(caveat))
    additions = plan_table(model, plan, evaluation)
    if len(additions.rows) <= _MOST_ROWS_IN_FRONT:
        parts.append(table(additions))
    saving = saving_sentence(building_for_the_worst(model, optimum), model.currency)
    parts.append(paragraph(f"{saving} {assurance(optimum)}"))
    if Part.TRIGGERS in included:
        found = triggers(model, plan, MOST_LINES)
        parts += [heading(ADDITIONS_HEADING), bullets(addition_lines(model, found))]
        parts += [heading(SHORTAGES_HEADING), bullets(shortage_lines(model, found))]
        if basis := triggers_basis(model, found):
            parts.append(paragraph(basis, "small"))
    parts += [heading("What this assumes"), group("assumptions", bullets(assumptions(model)))]
    if missing := left_out(included):
        parts.append(paragraph(missing, "small"))
    yield group("first-page", *parts)


def _the_plan(model: Model, optimum: Optimum) -> Iterator[str]:
    plan = optimum.capacity
    evaluation = optimum.evaluation
    bars = capacity_bars(model, plan, evaluation, leading_sources(model, optimum, _MOST_BARS))
    yield together(heading("The plan"), chart(bars))
    additions = plan_table(model, plan, evaluation)
    if len(additions.rows) > _MOST_ROWS_IN_FRONT:
        yield table(additions)

    title = heading(supply_heading(model), 3)
    remarks = later_remarks(model, evaluation)
    if supply := supply_table(model, evaluation):
        yield table(supply, title, bullets(remarks))
    elif remarks:
        yield together(title, bullets(remarks))


def _reasons(model: Model, optimum: Optimum) -> Iterator[str]:
    if lines := reason_lines(reasons(model, optimum), model.currency):
        yield together(heading("Why not build more now", 3), bullets(lines))


def _cash_flow(model: Model, optimum: Optimum) -> Iterator[str]:
    if model.calendar is None:
        return
    flows = cash_flow(model, optimum.capacity)
    headline = cash_flow_headline(model.calendar, flows, f"the {title_of(optimum)}", model.currency)
    terms = " ".join(cash_flow_terms(model.calendar, flows, optimum.evaluation))
    bars = chart(cash_flow_bars(flows, model.currency))
    yield together(heading("Cash flow"), paragraph(headline), bars, paragraph(terms, "small"))
    yield group("close", table(cash_flow_table(flows, model.currency)))


def _futures(model: Model, optimum: Optimum) -> Iterator[str]:
    if settling(model.drivers):
        by_state = responses(model, optimum.capacity)
        yield table(
            states_table(model, by_state),
            heading("What the plan does in each state"),
            paragraph(influence_headline(model, influences(model, by_state))),
            paragraph(responses_basis(model, by_state), "small"),
        )
    if recurring(model.drivers):
        operation = mean_operation(model, optimum.capacity)
        shown = leading(model, optimum, _MOST_OPERATED)
        title = heading(f"How the plant runs while {keep_varying(model)}")
        about = paragraph(f"{nothing_to_wait_for(model)} {operation_basis(model, operation, is_mean=True)}")
        yield together(title, about, chart(operation_bars(model, operation, shown)))
        yield table(operation_table(model, operation, shown))
    costliest = worst_futures(model, optimum.capacity)
    yield table(worst_table(model, costliest), heading("The costliest futures"))


def _risk(model: Model, optimum: Optimum, own: Capacities | None) -> Iterator[str]:
    own_plan_works = own is not None and compare_with_optimum(model, own, optimum).evaluation.feasible
    risks = cost_distributions(model, optimum, own if own_plan_works else None)
    curves = chart(risk_curves(risks, optimum, model.currency))
    yield together(heading("Risk"), paragraph(risk_terms(risks), "small"), curves)
    yield table(risk_table(risks, optimum))


def _caution(model: Model, caution: Attempt) -> Iterator[str]:
    title = heading("The price of caution", 3)
    frontier = caution.frontier
    if frontier is None:
        why_not = (
            caution.refusal or "This takes long to work out. Ask for it in the app, under What if and Risk."
        )
        yield together(title, paragraph(why_not))
        return
    advice = paragraph(insurance(model, frontier, frontier.balanced))
    if len(frontier.plans) == 1:
        yield together(title, advice)
        return
    yield together(title, advice, chart(frontier_chart(frontier, frontier.balanced, model.currency)))
    yield table(frontier_table(model, frontier))
    yield paragraph(frontier_basis(frontier), "small")


def _waiting(model: Model, optimum: Optimum) -> Iterator[str]:
    value = value_of_flexibility(model, optimum)
    bars = chart(strategy_costs(value, model.currency))
    worth = paragraph(_worth_of_adding_later(model, optimum))
    yield together(heading("What waiting is worth"), worth, bullets(findings(model, value)), bars)
    yield table(value_table(model, value))
    yield paragraph(value_terms(model), "small")


def _worth_of_adding_later(model: Model, optimum: Optimum) -> str:
    """It is empty where that takes long. The app then offers it."""
    if not can_add_later(model) or is_long(model, optimum, solves=1):
        return ""
    return " ".join(flexibility_sentences(model, rigid_plan(model, optimum)))


def _inputs(model: Model) -> Iterator[str]:
    arrows = "An arrow runs from supplier to consumer, and shows how much one unit of the consumer needs."
    yield together(heading("The system and its inputs"), paragraph(arrows), graph(Drawing.of(model)))
    for title, content in input_tables(model).items():
        yield table(content, heading(title, 3))
    for at, driver in enumerate(model.drivers):
        yield table(driver_table(model, at), heading(f"Driver: {driver.name}", 3))
    if model.couplings:
        lines = [coupling_sentence(model, coupling) for coupling in model.couplings[:_MOST_COUPLINGS]]
        if len(model.couplings) > _MOST_COUPLINGS:
            lines.append("The others are in the model file, at the end of this report's HTML file.")
        yield heading("Couplings", 3) + bullets(lines)
    if model.description:
        yield heading("Where the figures come from", 3) + paragraph(model.description, "kept")


def _how_it_was_worked_out(model: Model, optimum: Optimum, included: set[Part]) -> Iterator[str]:
    title = heading("How it was worked out")
    if Part.METHODS in included:
        comparison = compare_methods(model, optimum=optimum)
        notes = paragraph(" ".join(comparison_notes(comparison)), "small")
        yield table(methods_table(model, comparison.entries), title, notes)
        yield table(entries_table(model, comparison.entries))
    else:
        yield together(title, paragraph(f"{optimality(optimum)} {optimum.evaluation.basis}", "small"))
    yield _model_file(model)


def _model_file(model: Model) -> str:
    """YAML is easier to read, but takes seconds to write for a year of hours."""
    suffix = "json" if any(map(has_many_states, model.drivers)) else "yaml"
    about = f"The model file. Save this text as model.{suffix} to open it in LSD Planner."
    return folded(about, WRITERS[suffix](model).decode())
