"""What makes a model invalid as a whole: its size, its names, and loops that consume more than they make."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from lsd.model.arrays import Arrays
from lsd.model.assembly import Places
from lsd.model.complaints import field_of
from lsd.model.driver import Driver, chances_of
from lsd.model.network import leontief_inverse, workable_sources, worst_loop
from lsd.model.subsystem import Subsystem, sources_of
from lsd.support import limits
from lsd.support.arrays import Floats
from lsd.support.errors import Location, LoopError, ModelError, located
from lsd.support.formatting import number


def check_size(document: object) -> None:
    """Refuse what is too large before any of it is read."""
    subsystems = entries_of(document, "subsystems")
    sources = sum(len(entries_of(entry, "sources")) or 1 for entry in subsystems)
    for what, count, limit in (
        ("subsystems", len(subsystems), limits.SUBSYSTEMS),
        ("sources", sources, limits.SOURCES),
        ("couplings", len(entries_of(document, "couplings")), limits.SUBSYSTEMS**2),
        ("drivers", len(entries_of(document, "drivers")), limits.DRIVERS),
    ):
        if count > limit:
            raise ModelError(f"The model has {count:,} {what}; the limit is {limit:,}. Merge similar ones.")


def check_states(drivers: Sequence[Driver], cells: int) -> None:
    """Refuse too many joint states, each of which holds `cells` rates, before any is made."""
    count = math.prod(len(chances_of(driver)) for driver in drivers)
    limit = min(limits.STATES, max(limits.STATE_CELLS // cells, 1))
    if count > limit:
        size = "" if limit == limits.STATES else " for a model of this size"
        text = (
            f"The drivers have {number(count)} joint states, one for each combination of theirs; the limit{size} "
            f"is {limit:,}. Merge similar states, or remove a driver."
        )
        raise ModelError(located(text, "drivers"))


def plant_problems(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """No engine here proves anything for whole plants beside curved costs."""
    curved = [s.name for subsystem in subsystems for s in sources_of(subsystem) if s.scale_exponent != 1]
    for at, subsystem in enumerate(subsystems if curved else ()):
        for k, source in enumerate(sources_of(subsystem)):
            if source.plant_size is not None:
                place: Location = (
                    ("subsystems", at, "sources", k) if subsystem.sources else ("subsystems", at)
                )
                yield located(
                    f"{source.name}: a plant_size needs every scale_exponent to be 1, and that of {curved[0]} is "
                    "not. Set it to 1, or remove the plant_size.",
                    *place,
                    "plant_size",
                )


def check_loops(places: Places | Arrays, rates: Floats, state: str = "") -> None:
    """Raise LoopError if, whichever sources are chosen, a loop consumes at least as much as it makes."""
    chosen = workable_sources(rates, places.owner)
    rates, names, where = rates[:, chosen], places.names, f"In the state “{state}”: " if state else ""
    inverse = leontief_inverse(rates)
    if inverse is not None and inverse.max() <= limits.MAGNITUDE**2:
        return
    if inverse is not None or np.abs(np.linalg.eigvals(rates)).max() < 0.99:
        raise LoopError(
            f"{where}The rates multiply along a chain to more than can be computed. Check their units."
        )
    loop = worst_loop(rates)
    steps = list(zip(loop, [*loop[1:], loop[0]], strict=True))
    gain, first = math.prod(float(rates[step]) for step in steps), names[loop[0]]
    path = " → ".join(names[member] for member in [*loop, loop[0]])
    how = (
        f"making 1 unit of {first} takes {number(gain)} of {first} itself"
        if gain >= 1 - 1e-6
        else f"it takes back {number(gain)} of each unit of {first}, and the loops it touches take the rest"
    )
    no_way_round = " No choice of sources avoids it." if len(places.owner) > len(names) else ""
    # A coupling may end on the subsystem or on its source.
    ends = [(names[i], end) for i, j in steps for end in (names[j], places.source_names[chosen[j]])]
    raise LoopError(
        f"{where}The loop {path} consumes at least as much as it makes: {how}.{no_way_round} Lower a rate on it, or "
        "check its units.",
        loop=dict.fromkeys(ends),
    )


def check_arrays(arrays: Arrays) -> None:
    """Loops, and demands that would drive a level below zero, today and in every state."""
    check_loops(arrays, arrays.today.rates)
    for at in arrays.hardest_states:
        if (state := arrays.states[at]).rates is not arrays.today.rates:
            check_loops(arrays, state.rates, state.name)
    problems: dict[int, str] = {}
    firsts = arrays.owner.searchsorted(np.arange(len(arrays.names)))
    for state in arrays.states:
        lowest = state.lowest
        # Among sources, the level counts as negative only if it is even with those that draw most.
        if (
            lowest.min() >= 0
            or (reach := leontief_inverse(np.maximum.reduceat(state.rates, firsts, axis=1))) is None
        ):
            continue
        levels, where = reach @ lowest, f" in the state “{state.name}”" if state.name else ""
        for at in np.flatnonzero((levels < -1e-12 * (reach @ np.abs(lowest))) & (lowest < 0)).tolist():
            text = (
                f"{arrays.names[at]}: its lowest stage2_demand ({number(lowest[at])}){where} would have it run at "
                f"{number(levels[at])}, below zero. Raise that demand or narrow its spread."
            )
            problems.setdefault(at, located(text, "subsystems", at, "stage2_demand"))
    if problems:
        raise ModelError(*problems.values())


def entries_of(document: object, key: str) -> Sequence[object]:
    entries = field_of(document, key)
    return entries if isinstance(entries, list | tuple) else ()
