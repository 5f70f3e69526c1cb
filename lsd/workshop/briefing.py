"""What teams are told before they plan: the story, the uncertainty and the prices, but nothing of the answer."""

from lsd.files.models.packed import pack
from lsd.model import Driver, Effect, Model, Subsystem, sources_of
from lsd.model.driver import chances_of
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.support.formatting import counted, listing, named, number, percent, quantity
from lsd.wording.model import coupling_sentence
from lsd.workshop import analyses
from lsd.workshop.controls import control_for
from lsd.workshop.records import Game, Refused, Setup
from lsd.workshop.surprises import Surprise

_MOST_COUPLINGS = 30
# A description's first paragraph opens the story, unless it is too long to be meant for that.
_LONGEST_OPENING = 500
_MOVED = {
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
    news, model = surprise.news(model), surprise.applied_to(model)
    clusters = () if game == "whole" else checked_partition(clusters, model.names)
    if len(clusters) == 1:
        raise Refused("The ministries game needs two ministries or more. Split the subsystems.")
    useful, choices = analyses.useful_capacities(model), analyses.open_choices(model)
    controls = tuple(
        control_for(model, subsystem, source, useful[source.name])
        for subsystem in model.subsystems
        for source in sources_of(subsystem)
        if source.name in choices
    )
    for cluster in clusters or (model.names,):
        if not any(control.subsystem in cluster for control in controls):
            raise Refused(
                f"A team would have nothing to decide about {listing(cluster)}. Give it something that can be built."
            )
    rivals, standing = analyses.rivals_for(model, clusters)
    return Setup(
        game=game,
        packed_model=pack(model.to_dict()),
        surprises=news,
        story=_story(model),
        uncertainty=_uncertainty(model),
        workings=_workings(model),
        controls=controls,
        rivals=rivals,
        standing=standing,
        clusters=clusters,
        budget_shares=analyses.budget_shares(model, clusters),
    )


def _story(model: Model) -> tuple[str, ...]:
    opening = model.description.strip().partition("\n\n")[0]
    lines = [opening] if 0 < len(opening) <= _LONGEST_OPENING else []
    lines.append(
        "Decide what to build now. Then the future arrives, and you pay for whatever is missing. "
        "Aim for the lowest total bill on average."
    )
    if model.budget is not None:
        lines.append(f"At most {quantity(model.budget, model.currency)} may be spent now.")
    return tuple(lines)


def _workings(model: Model) -> tuple[str, ...]:
    choices = analyses.open_choices(model)
    lines = [coupling_sentence(model, coupling) for coupling in model.couplings[:_MOST_COUPLINGS]]
    if len(model.couplings) > _MOST_COUPLINGS:
        lines.append(f"There are {counted(len(model.couplings) - _MOST_COUPLINGS, 'more such link')}.")
    if model.couplings and model.today_draws_on == "capacity":
        lines.append("Whatever is built draws on its suppliers today as if it ran in full.")
    lines += [
        f"{named(source.name)} is limited to {quantity(source.max_capacity, s.unit)}, now and later."
        for s in model.subsystems
        for source in sources_of(s)
        if source.name not in choices and source.max_capacity is not None
    ]
    lines += [
        f"Importing {named(s.name)}, or going short, costs {quantity(s.import_price, model.currency)} a unit."
        for s in model.subsystems
        if s.import_price is not None
    ]
    return tuple(lines)


def _uncertainty(model: Model) -> tuple[str, ...]:
    wanted = (s for s in model.subsystems if s.stage1_demand or s.stage2_demand.discretize().values.any())
    return (*map(_demand_sentence, wanted), *map(_driver_sentence, model.drivers))


def _demand_sentence(subsystem: Subsystem) -> str:
    later = subsystem.stage2_demand.discretize()
    low, high = number(later.values[0]), number(later.values[-1])
    spread = low if low == high else f"{low} to {high}, on average {number(later.mean)}"
    today = quantity(subsystem.stage1_demand, subsystem.unit)
    return f"Demand for {named(subsystem.name)} is {today} today. Later it will be {spread}."


def _driver_sentence(driver: Driver) -> str:
    states = []
    for at, chance in chances_of(driver).items():
        changes = [_change(effect, at) for effect in driver.effects if effect.factors[at] != 1]
        odds = f"{percent(chance)} likely" if chance < 1 else "certain"
        states.append(f"{driver.states[at]} ({odds}){': ' if changes else ''}{listing(changes)}.")
    return f"{driver.name}. {' '.join(states)}"


def _change(effect: Effect, state: int) -> str:
    what = _MOVED[effect.input].format(of=named(effect.of), supplier=named(effect.supplier or ""))
    factor = effect.factors[state]
    return f"{what} {'up' if factor > 1 else 'down'} {percent(abs(factor - 1), 3)}"
