"""Prepares a round: what the teams are told before they plan, and the computer's plans that they are not."""

from lsd.files.models.packed import pack
from lsd.model import Driver, Effect, Model, Subsystem, sources_of
from lsd.model.driver import chances_of, has_many_states
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.support.formatting import counted, listing, named, number, percent, quantity
from lsd.wording.calendar import now
from lsd.wording.futures import how_much_of_the_time
from lsd.wording.model import coupling_sentence
from lsd.workshop import analyses
from lsd.workshop.controls import Control, control_for
from lsd.workshop.dates import each_year, from_later
from lsd.workshop.records import Game, Refused, Setup
from lsd.workshop.surprises import Surprise

_MOST_COUPLINGS = 30
# A description's first paragraph opens the story, unless it is too long to be meant for that.
_LONGEST_OPENING = 500
# What each input that a driver can move is called in a sentence.
_INPUT_WORDS = {
    "demand": "demand for {of}",
    "import_price": "the import price of {of}",
    "availability": "the yield of {of}",
    "running_cost": "the running cost of {of}",
    "stage2_cost": "the later cost of {of}",
    "rate": "{supplier} needed for {of}",
}


def setup_for(
    model: Model, game: Game = "whole", clusters: Clusters = (), surprise: Surprise | None = None
) -> Setup:
    """Prepare a round. Raises ModelError if it could not be played, as when a budget allows no plan."""
    surprise = surprise or Surprise()
    news = surprise.news(model)
    model = surprise.applied_to(model)
    clusters = () if game == "whole" else checked_partition(clusters, model.names)
    if len(clusters) == 1:
        raise Refused("The ministries game needs two ministries or more. Split the subsystems.")
    controls = _controls(model)
    for cluster in clusters or (model.names,):
        if not any(control.subsystem in cluster for control in controls):
            raise Refused(
                f"A team would have nothing to decide about {listing(cluster)}. Give it something that can be built."
            )
    reference_plans, optimum_note = analyses.reference_plans(model, clusters)
    return Setup(
        game=game,
        packed_model=pack(model.to_dict()),
        surprises=news,
        story=_story(model),
        uncertainty=_uncertainty(model),
        workings=_workings(model),
        controls=controls,
        reference_plans=reference_plans,
        optimum_note=optimum_note,
        clusters=clusters,
        budget_shares=analyses.budget_shares(model, clusters),
    )


def _controls(model: Model) -> tuple[Control, ...]:
    most = analyses.useful_capacities(model)
    choices = analyses.open_choices(model)
    controls = []
    for subsystem in model.subsystems:
        for source in sources_of(subsystem):
            if source.name in choices:
                controls.append(control_for(model, subsystem, source, most[source.name]))
    return tuple(controls)


def _story(model: Model) -> tuple[str, ...]:
    """The paragraphs that set the scene and the aim."""
    opening = model.description.strip().partition("\n\n")[0]
    lines = [opening] if 0 < len(opening) <= _LONGEST_OPENING else []
    if calendar := model.calendar:
        lines.append(
            f"Decide what to build in {calendar.today}. You live with that until {calendar.later}, when the future "
            f"arrives and more can be added. Aim for the lowest total bill until {calendar.until}, on average."
        )
    else:
        lines.append(
            "Decide what to build now. Then the future arrives, and you pay for whatever is missing. "
            "Aim for the lowest total bill on average."
        )
    if model.budget is not None:
        lines.append(f"At most {quantity(model.budget, model.currency)} may be spent {now(model)}.")
    return tuple(lines)


def _workings(model: Model) -> tuple[str, ...]:
    """Sentences on what no control shows: the couplings, the limits that teams do not set, and import prices."""
    lines = [coupling_sentence(model, coupling) for coupling in model.couplings[:_MOST_COUPLINGS]]
    if left_out := model.couplings[_MOST_COUPLINGS:]:
        lines.append(f"There are {counted(len(left_out), 'more such link')}.")
    if model.couplings and model.today_draws_on == "capacity":
        lines.append("Whatever is built draws on its suppliers today as if it ran in full.")
    choices = analyses.open_choices(model)
    for subsystem in model.subsystems:
        for source in sources_of(subsystem):
            if source.name not in choices and source.max_capacity is not None:
                limit = quantity(source.max_capacity, subsystem.unit)
                lines.append(f"{named(source.name)} is limited to {limit}, now and later.")
    for subsystem in model.subsystems:
        if subsystem.import_price is not None:
            price = quantity(subsystem.import_price, model.currency)
            lines.append(
                f"Importing {named(subsystem.name)}, or going short, costs {price} a unit{each_year(model)}."
            )
    return tuple(lines)


def _uncertainty(model: Model) -> tuple[str, ...]:
    """A sentence on each demand, and one on each driver."""
    demands = [_demand_sentence(model, subsystem) for subsystem in model.subsystems if _has_demand(subsystem)]
    drivers = [_driver_sentence(model, driver) for driver in model.drivers]
    return (*demands, *drivers)


def _has_demand(subsystem: Subsystem) -> bool:
    return bool(subsystem.stage1_demand or subsystem.stage2_demand.discretize().values.any())


def _demand_sentence(model: Model, subsystem: Subsystem) -> str:
    later = subsystem.stage2_demand.discretize()
    low = number(later.values[0])
    high = number(later.values[-1])
    spread = low if low == high else f"{low} to {high}, on average {number(later.mean)}"
    today = quantity(subsystem.stage1_demand, subsystem.unit)
    opening = f"Demand for {named(subsystem.name)} is {today}"
    if model.calendar:
        return f"{opening} until {model.calendar.later}. Then it will be {spread}."
    return f"{opening} today. Later it will be {spread}."


def _driver_sentence(model: Model, driver: Driver) -> str:
    """Such as 'Tourism. Steady (60 % likely). Boom (40 % likely): demand for Water up 30 %.'"""
    if has_many_states(driver):
        return (
            f"{driver.name} keeps varying, through {len(driver.states):,} states. You have to serve them all."
        )
    if not driver.recurs:
        parts = [f"{driver.name}{from_later(model)}."]
    elif len(chances_of(driver)) > 1:
        parts = [f"{driver.name} keeps varying, and you have to serve every state."]
    else:
        parts = [f"{driver.name}."]
    for state, chance in chances_of(driver).items():
        opening = f"{driver.states[state]} ({_odds(driver, chance)})"
        changes = [_effect_in_words(effect, state) for effect in driver.effects if effect.factors[state] != 1]
        parts.append(f"{opening}: {listing(changes)}." if changes else f"{opening}.")
    return " ".join(parts)


def _odds(driver: Driver, chance: float) -> str:
    if driver.recurs:
        return how_much_of_the_time(chance)
    return f"{percent(chance)} likely" if chance < 1 else "certain"


def _effect_in_words(effect: Effect, state: int) -> str:
    what = _INPUT_WORDS[effect.input].format(of=named(effect.of), supplier=named(effect.supplier or ""))
    factor = effect.factors[state]
    direction = "up" if factor > 1 else "down"
    return f"{what} {direction} {percent(abs(factor - 1), 3)}"
