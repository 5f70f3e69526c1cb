"""What the plans on a scorecard are called, and how one differs from the recommended plan."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lsd.analysis.decision.additions import Addition, additions
from lsd.analysis.decision.alternatives import Alternative, Kind, LeftOut, Origin, runner_up
from lsd.analysis.decision.scorecard import (
    EXPECTED_COST,
    REGRET,
    Column,
    Measure,
    columns_of,
    sampled_futures,
)
from lsd.analysis.evaluation import Capacities
from lsd.analysis.optimum import Optimum
from lsd.analysis.own_plans import is_same_plan
from lsd.analysis.roles import decisions
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.sources import has_limits_on_building, source_facts
from lsd.analysis.uncertainty.frontier import Attempt
from lsd.model import Model
from lsd.support.formatting import counted, listing, named, number, percent, quantity, roughly
from lsd.wording.calendar import now
from lsd.wording.decision.scorecard import basis_of_worst_tenth, figure_text, instead_of, meanings
from lsd.wording.optimum import SIMPLE_PLAN_NAMES, optimality

_NAMES = {
    Kind.RECOMMENDED: "Recommended",
    Kind.CAUTIOUS: "Cautious",
    Kind.TODAY_ONLY: SIMPLE_PLAN_NAMES[SimplePlan.TODAY_ONLY],
    Kind.WORST_CASE: SIMPLE_PLAN_NAMES[SimplePlan.WORST_CASE],
    Kind.OWN: "Your own plan",
}
# A sentence names at most so many sources, and as many gains or losses.
_MOST_NAMED = 3
# A difference in cost is told as a person would say it.
_DIFFERENCE_DIGITS = 3
# Enough to show how a typed amount was moved.
_MENDED_DIGITS = 8


class Contrast(NamedTuple):
    """What a plan builds differently from the recommended one, and the `points` against it and for it."""

    difference: str
    points: list[str]


def name_of(model: Model, origin: Origin) -> str:
    """Such as 'Cautious', a case's own name, or '5 plants of Desalination, no Solar'."""
    if origin.kind is not Kind.HELD:
        return origin.name or _NAMES[origin.kind]
    built = {name: source.existing for name, source in source_facts(model).items()}
    added = additions(model, built | origin.hold)
    words = ", ".join(_held_amount(added[name]) for name in origin.hold)
    return words[0].upper() + words[1:]


def headline(model: Model, optimum: Optimum, alternatives: Sequence[Alternative]) -> str:
    """What speaks for the first plan, which is the recommended one."""
    cost = _whole_cost(model, optimum)
    second = runner_up(model, alternatives)
    if second is None:
        return f"Every plan here builds the same, at an expected cost of {cost}."
    if second.is_clearly_cheaper:
        return f"The recommended plan's expected cost is {cost}. Another plan here costs less."
    if optimum.is_proven:
        return f"The recommended plan has the lowest expected cost of any: {cost}."
    return f"The recommended plan is the best found, at an expected cost of {cost}. A better one may exist."


def why_not_the_runner_up(model: Model, alternatives: Sequence[Alternative]) -> Contrast:
    second = runner_up(model, alternatives)
    if second is None:
        return Contrast("", [])
    name = f"“{name_of(model, second.origin)}”"
    subject = name if second.is_clearly_cheaper else f"The runner-up, {name},"
    return against_recommended(model, second, alternatives[0], subject)


def against_recommended(model: Model, other: Alternative, recommended: Alternative, subject: str) -> Contrast:
    """The sentence opens with `subject`, which stands for the `other` plan."""
    if is_same_plan(model, other.capacity, recommended.capacity):
        return Contrast(f"{subject} is the recommended plan.", [])
    difference = f"{subject} adds {_differences(model, other.capacity, recommended.capacity)}."

    gains: list[str] = []
    losses: list[str] = []
    regret = other.score.figures[REGRET.key]
    margin = other.score.margins[REGRET.key]
    if abs(regret) > margin:
        clauses = gains if regret < 0 else losses
        clauses.append(_cost_clause(model, other))
    elif margin:
        difference += " The sample of futures cannot tell which costs less on average."
    else:
        difference += " It costs the same on average."

    for column in _telling_columns(model, other, recommended):
        figure = other.score.figures[column.key]
        usual = recommended.score.figures[column.key]
        clauses = gains if figure < usual else losses
        clauses.append(instead_of(model, column, figure, usual))
    sides = {"Against it": losses, "For it": gains}
    points = [f"{side}: {'; '.join(clauses[:_MOST_NAMED])}." for side, clauses in sides.items() if clauses]
    return Contrast(difference, points)


def left_out_line(model: Model, left_out: LeftOut) -> str:
    return f"“{name_of(model, left_out.origin)}” is left out. {left_out.problem}"


def why_no_cautious_plan(attempt: Attempt) -> str:
    """It is empty if there is one."""
    if attempt.frontier is None:
        return f"There is no cautious plan. {attempt.refusal}"
    if not attempt.frontier.balanced:
        return "There is no cautious plan: none was found that makes the worst tenth cheaper."
    return ""


def terms(model: Model, alternatives: Sequence[Alternative]) -> str:
    """What the columns and the rows mean."""
    kinds = {alternative.origin.kind for alternative in alternatives}
    sentences = [meanings(model, columns_of(model))]
    if Kind.CAUTIOUS in kinds:
        sentences.append("The cautious plan pays more on average for a cheaper worst tenth.")
    sentences.append("The worst case is the highest demand, which need not be the costliest future.")
    if has_limits_on_building(model):
        sentences.append("Building for today or for the worst case goes as far as the limits allow.")
    if Kind.PINNED in kinds:
        sentences.append("Pinned plans are tried under the present inputs.")
    return " ".join(sentences)


def certainty(model: Model, optimum: Optimum, alternatives: Sequence[Alternative]) -> str:
    """What is proven of the plans, and what their figures rest on."""
    sentences = [optimality(optimum, called="Recommended plan")]
    unproven = [f"“{name_of(model, found.origin)}”" for found in alternatives if found.is_unproven]
    if unproven:
        sentences.append(f"Not proven to be the best of its kind: {listing(unproven)}.")
    sentences.append(optimum.evaluation.basis)
    if not optimum.evaluation.samples:
        sentences.append(basis_of_worst_tenth(sampled_futures(model)))
    return " ".join(sentences).strip()


def rounding_note(model: Model, typed: Mapping[str, float], plan: Capacities) -> str:
    """Which typed capacities the plan has moved; empty if none."""
    moved = [
        f"{number(plan[name], _MENDED_DIGITS)} for {named(name)}"
        for name in decisions(model)
        if name in typed and number(plan[name], _MENDED_DIGITS) != number(typed[name], _MENDED_DIGITS)
    ]
    return f"What you typed is taken as rounded: {listing(moved)}." if moved else ""


def _cost_clause(model: Model, other: Alternative) -> str:
    """Such as 'it costs 5.13 million EUR (0.43 %) more on average'."""
    verdict = other.score.verdict
    about = "about " if other.score.margins[REGRET.key] else ""
    money = quantity(roughly(abs(verdict.regret), _DIFFERENCE_DIGITS), model.currency)
    direction = "more" if verdict.regret > 0 else "less"
    return f"it costs {about}{money} ({percent(abs(verdict.gap))}) {direction} on average"


def _whole_cost(model: Model, optimum: Optimum) -> str:
    """Such as '1,206 million EUR in all until 2056, with 240 spent in 2026'."""
    about = "about " if optimum.evaluation.samples else ""
    until = f" until {model.calendar.until}" if model.calendar else ""
    spent = f"{number(optimum.evaluation.cost_now)} spent {now(model)}"
    return f"{about}{quantity(optimum.cost, model.currency)} in all{until}, with {spent}"


def _held_amount(addition: Addition) -> str:
    if not addition.amount:
        return f"no {'more ' if addition.existing else ''}{named(addition.name)}"
    return f"{_amount(addition)} of {named(addition.name)}"


def _amount(addition: Addition) -> str:
    if addition.plants is None:
        return quantity(addition.amount, addition.unit)
    return counted(round(addition.plants), "plant")


def _differences(model: Model, plan: Capacities, recommended: Capacities) -> str:
    """Such as '4 plants of Desalination instead of 3'. The costliest come first."""
    theirs = additions(model, plan)
    ours = additions(model, recommended)
    names = [name for name in theirs if _amount(theirs[name]) != _amount(ours[name])]
    if not names:
        return f"almost the same {now(model)}"
    names.sort(key=lambda name: -abs(theirs[name].cost - ours[name].cost))
    items = []
    for name in names[:_MOST_NAMED]:
        usual = ours[name].amount if ours[name].plants is None else ours[name].plants
        items.append(f"{_held_amount(theirs[name])} instead of {number(usual or 0)}")
    if len(names) > _MOST_NAMED:
        items.append(f"other amounts of {counted(len(names) - _MOST_NAMED, 'more source')}")
    *earlier, last = items
    return f"{', '.join(earlier)}, and {last}" if earlier else last


def _telling_columns(model: Model, other: Alternative, recommended: Alternative) -> list[Column]:
    """Those beyond the expected cost in which the two differ by more than their rounding and their margins."""
    found = []
    for column in columns_of(model):
        figure = other.score.figures[column.key]
        usual = recommended.score.figures[column.key]
        margin = max(plan.score.margins.get(column.key, 0.0) for plan in (other, recommended))
        is_told = column in (EXPECTED_COST, REGRET)
        looks_alike = figure_text(column, figure) == figure_text(column, usual)
        if not (is_told or looks_alike or abs(figure - usual) <= margin):
            found.append(column)
    # People ask about shortages first.
    return sorted(found, key=lambda column: column.measure is not Measure.SHORT)
