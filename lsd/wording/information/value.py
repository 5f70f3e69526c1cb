"""What the best plan saves against simple plans, and what foresight would save."""

from lsd.analysis.information.value import Strategy, Value, WorstCase
from lsd.analysis.simple_plans import SimplePlan
from lsd.analysis.sources import has_limits_on_building
from lsd.model import Model
from lsd.model.driver import recurring, settling
from lsd.support.formatting import listing, named, number, percent, quantity
from lsd.wording.optimum import title_of
from lsd.wording.uncertainty.operation import keep_varying

FORESIGHT = "Perfect foresight"
# A saving below this share of the optimum's cost is rounding, or a sample's noise.
_NEGLIGIBLE_SAVING = 1e-7


def saving_sentence(worst_case: WorstCase, currency: str) -> str:
    """What the best plan saves against building for the worst case."""
    strategy = worst_case.strategy
    against = "building for the worst case"
    if worst_case.is_held_back:
        against += ", as far as the limits allow"
    if strategy.verdict.regret > 0:
        about = "about " if strategy.verdict.evaluation.samples else ""
        return f"On average this plan saves {about}{_saving(strategy, currency)} against {against}."
    return f"Here waiting saves nothing against {against}."


def findings(model: Model, value: Value) -> list[str]:
    """What the best plan saves against each simple plan, and then what a perfect forecast would save."""

    def saved(kind: SimplePlan) -> str:
        strategy = value.strategies[kind]
        if strategy.verdict.regret > _NEGLIGIBLE_SAVING * value.optimum.cost:
            return _saving(strategy, model.currency)
        return "nothing"

    mean = "mean demand and the drivers' mean effects" if settling(model.drivers) else "mean demand"
    lines = [
        f"The {title_of(value.optimum)} saves {saved(SimplePlan.WORST_CASE)} against building for the worst case, and "
        f"{saved(SimplePlan.TODAY_ONLY)} against building for today only.",
        f"Allowing for uncertainty saves {saved(SimplePlan.BEST_FOR_MEAN)} against the best plan for {mean}. That is "
        "the value of the stochastic solution (VSS).",
    ]
    if SimplePlan.UNCOUPLED in value.strategies:
        lines.append(
            f"Allowing for the couplings saves {saved(SimplePlan.UNCOUPLED)} against each subsystem planning on its "
            "own demand."
        )
    return [*lines, _foresight(model, value)]


def value_terms(model: Model) -> str:
    """What the strategies mean for this model."""
    sentences = [
        "A saving is a share of the dearer strategy's cost, and a gap is a share of the best plan's. Building for mean "
        "demand covers it now; optimising for it takes it as certain, and waits where that is cheaper."
    ]
    if settling(model.drivers):
        which = " that settle" if recurring(model.drivers) else ""
        sentences.append(
            f"The mean takes in the effects of the drivers{which}, and the worst case covers each of their states."
        )
    if recurring(model.drivers):
        sentences.append(f"{keep_varying(model)} under every strategy, even with perfect foresight.")
    if has_limits_on_building(model):
        sentences.append(
            "Each strategy is changed as little as it takes to keep within the limits on building and to serve every "
            "future, so it may build more or less than its name says."
        )
    return " ".join(sentences)


def _saving(strategy: Strategy, currency: str) -> str:
    """Such as '439 USD (7.1 %)'."""
    return f"{quantity(strategy.verdict.regret, currency)} ({percent(strategy.saving)})"


def _foresight(model: Model, value: Value) -> str:
    drivers = [named(driver.name) for driver in settling(model.drivers)]
    unknowns = listing([*drivers, "demand"], 4)
    saving = f"another {quantity(value.evpi, model.currency)}" if value.evpi else "nothing more"
    if value.samples:
        saving += f" (± {number(value.evpi_margin, 2)}, from a seeded sample of {value.samples:,} futures)"
    if value.is_foresight_proven:
        meaning = "No study is worth more than this expected value of perfect information (EVPI)."
    else:
        meaning = (
            "This expected value of perfect information (EVPI) may be somewhat higher, since the plans for each "
            "future are not proven best."
        )
    return f"A perfect forecast of {unknowns} would save {saving}. {meaning}"
