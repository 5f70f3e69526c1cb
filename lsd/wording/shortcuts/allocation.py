"""The dynamic couplings, and how the counts of scenarios follow from them."""

import math

from lsd.analysis.shortcuts.allocation import Couplings
from lsd.analysis.shortcuts.derivation import Derivation, SourceRate
from lsd.model import Model
from lsd.model.driver import chances_of, count_joint_states, recurring, settling
from lsd.support.formatting import counted, listing, named, number, percent
from lsd.wording.uncertainty.operation import keep_varying

# A longer sum is cut short.
_MOST_TERMS = 6
# Nobody says 3,500 %.
_SAID_AS_A_MULTIPLE = 2


def couplings_headline(couplings: Couplings) -> str:
    """The strongest coupling, and what LSD makes of them all."""
    local, full = couplings.variables
    saving = (
        f"With the {couplings.mapping} mapping, LSD needs {number(local)} variables where the fully flexible method "
        f"needs {number(full)}."
    )
    trimmed = couplings.allocation.trimmed
    if trimmed:
        saving += f" A cap on scenarios left {counted(len(trimmed), 'coupling')} with fewer than wanted."

    strongest = couplings.strongest
    if strongest is None:
        return f"No subsystem draws on another, so each follows only its own demand. {saving}"
    passed_over = listing([named(name) for name in strongest.passed_over], most=3)
    aside = f"Leaving aside {passed_over}, " if passed_over else ""
    delta = strongest.delta
    share = f"{number(delta, 2)} times" if delta >= _SAID_AS_A_MULTIPLE else f"{percent(delta)} of"
    measure = "own demand" if strongest.supplier_has_demand else "highest level"
    return (
        f"{aside}{named(strongest.consumer)} matters most, to {named(strongest.supplier)}: at its highest it draws "
        f"{share} that subsystem's {measure}. {saving}"
    )


def drivers_in_counts(model: Model) -> str:
    """How the drivers enter the scenario counts; empty if they do not."""
    return " ".join(filter(None, (_settling_in_counts(model), _recurring_in_counts(model))))


def _recurring_in_counts(model: Model) -> str:
    conditions = count_joint_states(recurring(model.drivers))
    if conditions == 1:
        return ""
    return (
        f"{keep_varying(model)}, which adds no scenario. But each scenario has a level in each of the "
        f"{number(conditions)} states, and the dynamic couplings are worked out on the mean over those."
    )


def _settling_in_counts(model: Model) -> str:
    uncertain = [driver for driver in settling(model.drivers) if len(chances_of(driver)) > 1]
    if not uncertain:
        return ""
    names = listing([named(driver.name) for driver in uncertain])
    counts = [len(chances_of(driver)) for driver in uncertain]
    states = math.prod(counts)
    if len(uncertain) == 1:
        opening = f"{names} has {states} states"
    else:
        product = " × ".join(map(str, counts))
        opening = f"{names} make {product} = {number(states)} joint states"
    return (
        f"{opening}. A driver can move every subsystem at once, so each subsystem keeps all {number(states)}, and LSD "
        "thins only the demands' own scenarios within each state. A subsystem's total is the states, times the "
        "scenarios of its own demand, times those that it keeps of others' demands. The dynamic couplings are worked "
        "out on the mean over the states."
    )


def worked_formula(derivation: Derivation) -> list[str]:
    """How a supplier's count for a consumer comes about, a step a line, with the numbers filled in."""
    steps = [_mixed_rate(derivation, derivation.mixed)] if derivation.mixed else []
    steps.append(_delta(derivation))
    steps += _scenarios_wanted(derivation)
    if derivation.count < derivation.wanted:
        steps.append(f"The cap on scenarios lowers that to {derivation.count}.")
    if derivation.states > 1:
        steps.append("That count holds in every state of the drivers.")
    return steps


def _mixed_rate(derivation: Derivation, sources: list[SourceRate]) -> str:
    supplier = named(derivation.supplier)
    consumer = named(derivation.consumer)
    rate = number(derivation.rate)
    if len(sources) == 1:
        return f"The drivers move what {consumer} draws on {supplier}. On average over their states, the rate is {rate}."

    terms = [f"{percent(part.share, 3)} × {number(part.rate)} ({part.source})" for part in sources]
    if len(terms) > _MOST_TERMS:
        shown = terms[: _MOST_TERMS - 1]
        terms = [*shown, f"{len(terms) - len(shown)} more"]
    averaged = ", on average over the drivers' states" if derivation.states > 1 else ""
    return (
        f"The sources of {consumer} are mixed as the best plan for the highest demands runs them{averaged}. "
        f"Rate on {supplier} = {' + '.join(terms)} = {rate}"
    )


def _delta(derivation: Derivation) -> str:
    size = "highest demand" if derivation.supplier_has_demand else "highest level"
    formula = f"rate × highest level of {named(derivation.consumer)} ÷ {size} of {named(derivation.supplier)}"
    figures = f"{number(derivation.rate)} × {number(derivation.consumer_level)} ÷ {number(derivation.supplier_size)}"
    return f"δ = {formula} = {figures} = {number(derivation.delta)}"


def _scenarios_wanted(derivation: Derivation) -> list[str]:
    supplier = named(derivation.supplier)
    consumer = named(derivation.consumer)
    own = derivation.supplier_scenarios
    theirs = derivation.consumer_scenarios
    wanted = derivation.wanted
    if derivation.swings:
        swing = number(derivation.swings.consumer)
        largest = number(derivation.swings.largest)
        return [
            f"Through every path, demand for {consumer} moves {supplier} by {swing} (one standard deviation). "
            f"The largest such swing, from {derivation.swings.largest_from}, is {largest}.",
            f"Scenarios = {theirs} × {swing} ÷ {largest}, rounded up and at least 1 = {wanted}",
        ]
    if own == 1:
        return [f"Demand for {supplier} is certain, so it follows every scenario of {consumer}: {wanted}"]
    delta = number(derivation.delta)
    return [f"Scenarios = {own} × {delta}, rounded up and kept between 1 and {min(own, theirs)} = {wanted}"]
