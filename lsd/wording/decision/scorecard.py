"""The scorecard's columns in words: their titles, their figures, and what they mean."""

from collections.abc import Iterable, Mapping

from lsd.analysis.decision.scorecard import Column, Measure
from lsd.analysis.roles import caps
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.support.formatting import likelihood, listing, named, number, quantity
from lsd.wording.calendar import now
from lsd.wording.futures import futures_used

_MOST_NAMED = 3


def title_of(model: Model, column: Column) -> str:
    """Such as 'Spent in 2026', 'Water short' or 'CO2 used'."""
    subject = named(column.subject)
    match column.measure:
        case Measure.COST_NOW:
            return f"Spent {now(model)}"
        case Measure.EXPECTED_COST:
            return "Expected cost"
        case Measure.REGRET:
            return "Regret"
        case Measure.WORST_TENTH:
            return "Worst tenth"
        case Measure.SHORT:
            capped = {model.subsystem(cap).name for cap in caps(model)}
            return f"{subject} over its cap" if column.subject in capped else f"{subject} short"
        case Measure.USE:
            return f"{subject} used"


def unit_of(model: Model, column: Column, in_full: bool = False) -> str:
    """What follows a figure of the column, or nothing. `in_full` is for a download, where a share has no % sign."""
    match column.measure:
        case Measure.SHORT:
            whole = "of the time" if recurring(model.drivers) else "of futures"
            return f"share {whole}" if in_full else whole
        case Measure.USE:
            return model.subsystem(column.subject).unit
    return model.currency


def figure_text(column: Column, figure: float) -> str:
    """The figure as a table shows it, without its unit."""
    return likelihood(figure) if column.measure is Measure.SHORT else number(figure)


def figure_with_unit(model: Model, column: Column, figure: float) -> str:
    """Such as '12 % of the time' or '480 kt/yr'."""
    if column.measure is Measure.SHORT:
        return f"{likelihood(figure)} {unit_of(model, column)}"
    return quantity(figure, unit_of(model, column))


def instead_of(model: Model, column: Column, figure: float, usual: float) -> str:
    """A clause such as 'Water short 2.5 % of the time, not 5 %'."""
    amount = figure_with_unit(model, column, figure)
    subject = named(column.subject)
    match column.measure:
        case Measure.COST_NOW:
            clause = f"it spends {amount} {now(model)}"
        case Measure.SHORT:
            link = "" if recurring(model.drivers) else "in "
            clause = f"{title_of(model, column)} {link}{amount}"
        case Measure.USE:
            clause = f"it uses {amount} of {subject}"
        case _:
            clause = f"its {title_of(model, column).lower()} is {amount}"
    return f"{clause}, not {figure_text(column, usual)}"


def meanings(model: Model, columns: Iterable[Column]) -> str:
    """A sentence on each kind of column whose title does not say it all."""
    when = f"from {model.calendar.later}" if model.calendar else "later"
    sentences = {
        Measure.WORST_TENTH: "The worst tenth is the mean cost of the costliest tenth of futures.",
        Measure.SHORT: f"Short means importing or going without, {when}.",
        Measure.USE: f"What is used of something with a cap is the mean {when}.",
    }
    shown = {column.measure for column in columns}
    return " ".join(sentence for measure, sentence in sentences.items() if measure in shown)


def basis_of_worst_tenth(samples: int | None) -> str:
    """A sentence for where the worst tenth is only an estimate, and otherwise nothing."""
    return f"The worst tenth is estimated from {futures_used(samples)}." if samples else ""


def extremes(model: Model, column: Column, figures: Mapping[str, float]) -> str:
    """Which plans do best and worst on the column. `figures` go by the plans' names, and there is at least one."""
    title = title_of(model, column)
    lowest = figure_with_unit(model, column, min(figures.values()))
    highest = figure_with_unit(model, column, max(figures.values()))
    if lowest == highest:
        return f"{title}: {lowest} for {'every plan' if len(figures) > 1 else next(iter(figures))}."

    def plans_at(text: str) -> str:
        names = [name for name, figure in figures.items() if figure_with_unit(model, column, figure) == text]
        return listing(names, _MOST_NAMED)

    return f"{title}: from {lowest} ({plans_at(lowest)}) to {highest} ({plans_at(highest)})."
