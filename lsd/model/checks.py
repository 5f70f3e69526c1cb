"""What makes a model invalid as a whole: its size, and numbers that are each valid but cannot hold together."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.assembly import Places
from lsd.model.calendar import Calendar
from lsd.model.complaints import field_of
from lsd.model.conditions import undominated
from lsd.model.driver import Driver, count_joint_states, recurring, settling
from lsd.model.fields import declarations
from lsd.model.network import leontief_inverse, workable_sources, worst_loop
from lsd.model.period import Period
from lsd.model.subsystem import Source, Subsystem, sources_of
from lsd.support import limits
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import Location, LoopError, ModelError, located
from lsd.support.formatting import number

# Rates whose spectral radius is below this have no impossible loop. If they still cannot be inverted, they overflowed.
_HARMLESS_RADIUS = 0.99
# A loop that takes back all but this share of its output takes it all, as far as a message's digits show.
_WHOLE_OUTPUT_TOLERANCE = 1e-6
# A level that is below zero by less than this share of the terms that add up to it is rounding error.
_LEVEL_ROUNDING = 1e-12


def entries_of(document: object, key: str) -> Sequence[object]:
    """The list under `key`, or an empty one if a document that is not yet checked has anything else there."""
    entries = field_of(document, key)
    return entries if isinstance(entries, list | tuple) else ()


def check_size(document: object) -> None:
    """Refuse what is too large before any of it is read."""
    subsystems = entries_of(document, "subsystems")
    sources = sum(len(entries_of(subsystem, "sources")) or 1 for subsystem in subsystems)
    for what, count, limit in (
        ("subsystems", len(subsystems), limits.SUBSYSTEMS),
        ("sources", sources, limits.SOURCES),
        ("couplings", len(entries_of(document, "couplings")), limits.SUBSYSTEMS**2),
        ("drivers", len(entries_of(document, "drivers")), limits.DRIVERS),
    ):
        if count > limit:
            raise ModelError(f"The model has {count:,} {what}; the limit is {limit:,}. Merge similar ones.")


def check_states(drivers: Sequence[Driver], subsystems: Sequence[Subsystem]) -> None:
    """Refuse too many joint states before any is made. Each holds a rate for every subsystem and source."""
    sources = sum(len(sources_of(subsystem)) for subsystem in subsystems)
    that_fit = max(limits.STATE_CELLS // (len(subsystems) * sources), 1)
    states = count_joint_states(settling(drivers))
    conditions = count_joint_states(recurring(drivers))
    which = "drivers that settle" if recurring(drivers) else "drivers"
    each = "joint states, one for each combination of theirs"
    together = (
        f"Each of the {number(states)} joint states of the drivers that settle passes through the "
        f"{number(conditions)} of those that keep varying, which makes {number(states * conditions)}"
    )
    fewer = "Merge similar states, or remove a driver."
    or_recur = f"{fewer} One whose states come and go, as hours do, can have more if it keeps varying."
    for what, count, most, cure in (
        (f"The {which} have {number(states)} {each}", states, limits.STATES, or_recur),
        (
            f"The drivers that keep varying have {number(conditions)} {each}",
            conditions,
            limits.CONDITIONS,
            fewer,
        ),
        (together, states * conditions, limits.STATES_TIMES_CONDITIONS, fewer),
    ):
        if count > that_fit and that_fit < most:
            text = f"{what}; the limit for a model of this size is {that_fit:,}. {fewer}"
            raise ModelError(located(text, "drivers"))
        if count > most:
            raise ModelError(located(f"{what}; the limit is {most:,}. {cure}", "drivers"))


def plant_problems(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """Whole plants in a model with curved costs, for which no engine here proves anything."""
    sources = [source for subsystem in subsystems for source in sources_of(subsystem)]
    curved = [source.name for source in sources if source.scale_exponent != 1]
    if not curved:
        return
    for location, source in _located_sources(subsystems):
        if source.plant_size is not None:
            text = (
                f"{source.name}: a plant_size needs every scale_exponent to be 1, and that of {curved[0]} is "
                "not. Set it to 1, or remove the plant_size."
            )
            yield located(text, *location, "plant_size")


def undated_problems(subsystems: Sequence[Subsystem], calendar: Calendar | None) -> Iterator[str]:
    """Fields that are stated although they mean nothing without a calendar."""
    if calendar is not None:
        return
    fields = declarations(Source)
    defaults = {key: Source.model_fields[key].default for key in fields if fields[key].needs_calendar}
    for location, source in _located_sources(subsystems):
        for key, default in defaults.items():
            if getattr(source, key) != default:
                text = (
                    f"{source.name}: its {key} needs a calendar. Add dates to the model, or remove the {key}."
                )
                yield located(text, *location, key)


def _located_sources(subsystems: Sequence[Subsystem]) -> Iterator[tuple[Location, Source | Subsystem]]:
    """Each source, and each subsystem that has none, with where it lies in the model's document."""
    for at, subsystem in enumerate(subsystems):
        for source_at, source in enumerate(sources_of(subsystem)):
            within: Location = ("sources", source_at) if subsystem.sources else ()
            yield ("subsystems", at, *within), source


def check_arrays(arrays: Arrays) -> None:
    """Refuse impossible loops, today and later, and demands that would drive a level below zero."""
    check_loops(arrays, arrays.today.rates)
    check_later_loops(arrays)
    _check_levels(arrays)


def check_later_loops(arrays: Arrays) -> None:
    """Raise LoopError if the drivers make a loop impossible in some state and condition."""
    factors = arrays.conditions.factors.get("rate")
    for state in (*arrays.before, *(arrays.states[at] for at in arrays.hardest_states)):
        if factors is not None:
            for condition in undominated(factors.reshape(len(factors), -1)).tolist():
                check_loops(arrays, state.rates * factors[condition], state.name_in(condition))
        elif state.rates is not arrays.today.rates:
            check_loops(arrays, state.rates, state.name)


def check_loops(places: Places | Arrays, rates: Floats, state: str = "") -> None:
    """Raise LoopError if, whichever sources are chosen, a loop consumes at least as much as it makes.

    `state` is the name of the drivers' joint state in which these rates hold, for the message.
    """
    chosen = workable_sources(rates, places.owner)
    chosen_rates = rates[:, chosen]
    inverse = leontief_inverse(chosen_rates)
    if inverse is not None and inverse.max() <= limits.MAGNITUDE**2:
        return
    where = f"In the state “{state}”: " if state else ""
    if inverse is not None or _spectral_radius(chosen_rates) < _HARMLESS_RADIUS:
        raise LoopError(
            f"{where}The rates multiply along a chain to more than can be computed. Check their units."
        )
    raise _loop_error(places, chosen_rates, chosen, where)


def _spectral_radius(rates: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(rates)).max())


def _loop_error(places: Places | Arrays, rates: Floats, chosen: Ints, where: str) -> LoopError:
    """The error that names the worst loop. `rates` are those of the source `chosen` for each subsystem."""
    names = places.names
    loop = worst_loop(rates)
    steps = list(zip(loop, [*loop[1:], loop[0]], strict=True))
    first = names[loop[0]]
    path = " → ".join(names[member] for member in [*loop, loop[0]])

    taken_back = math.prod(float(rates[step]) for step in steps)
    if taken_back >= 1 - _WHOLE_OUTPUT_TOLERANCE:
        how = f"making 1 unit of {first} takes {number(taken_back)} of {first} itself"
    else:
        how = f"it takes back {number(taken_back)} of each unit of {first}, and the loops it touches take the rest"
    has_several_sources = len(places.owner) > len(names)
    no_way_round = " No choice of sources avoids it." if has_several_sources else ""

    couplings = []
    for supplier, consumer in steps:
        # The coupling may end on the subsystem or on its source.
        couplings.append((names[supplier], names[consumer]))
        couplings.append((names[supplier], places.source_names[chosen[consumer]]))
    return LoopError(
        f"{where}The loop {path} consumes at least as much as it makes: {how}.{no_way_round} Lower a rate on it, or "
        "check its units.",
        loop=dict.fromkeys(couplings),
    )


def _check_levels(arrays: Arrays) -> None:
    """Refuse demands so far below zero that a subsystem would run backwards. Each is named once."""
    problems: dict[int, str] = {}
    for state in arrays.states:
        for condition, at, level in _negative_levels(arrays, state):
            name = state.name_in(condition)
            where = f" in the state “{name}”" if name else ""
            lowest = state.lowest_by_condition[condition, at]
            text = (
                f"{arrays.names[at]}: its lowest stage2_demand ({number(lowest)}){where} would have it run at "
                f"{number(level)}, below zero. Raise that demand or narrow its spread."
            )
            problems.setdefault(at, located(text, "subsystems", at, "stage2_demand"))
    if problems:
        raise ModelError(*problems.values())


def _negative_levels(arrays: Arrays, state: Period) -> Iterator[tuple[int, int, float]]:
    """Each subsystem that a negative demand of its own takes below zero: a condition, its place, and its level then."""
    if state.lowest.min() >= 0:
        return
    rates = state.rates_by_condition
    for conditions in state.conditions.alike_in("rate"):
        # Where there is a choice of sources, a level counts as negative only if it is so with those that draw most.
        inverse = leontief_inverse(arrays.highest_by_subsystem(rates[conditions[0]]))
        if inverse is None:
            continue
        lowest = state.lowest_by_condition[conditions]
        levels = lowest @ inverse.T
        rounding = _LEVEL_ROUNDING * (np.abs(lowest) @ inverse.T)
        is_negative = (levels < -rounding) & (lowest < 0)
        for at in np.flatnonzero(is_negative.any(axis=0)).tolist():
            row = int(is_negative[:, at].argmax())
            yield int(conditions[row]), at, float(levels[row, at])
