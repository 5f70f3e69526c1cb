"""A model's numbers as arrays, which is how everything inside the package takes them.

There are N subsystems and M sources. A subsystem that lists no sources counts as its own one source. Ceilings and
import prices are infinite where there is none. Rates are indexed [supplier subsystem, consumer source].
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np

from lsd.model.conditions import Conditions, undominated
from lsd.model.driver import Driver
from lsd.model.fields import Over
from lsd.model.network import least_levels, solvable_inverse, workable_sources
from lsd.model.period import Period, declared_arrays
from lsd.model.subsystem import fields_over
from lsd.support.arrays import Flags, Floats, Ints

# The names of the arrays that drivers move.
_DRIVEN = (*fields_over(Over.STATES), "availability", "rates")
# Sizes follow what sources draw for only so many steps, because a loop might raise them without end. Further up,
# only a subsystem that still has no size is given one.
_STEPS_UPSTREAM = 2


@dataclass(frozen=True, eq=False)
class Budget:
    """The most that the `sources` may cost now, together."""

    sources: Ints
    amount: float


@dataclass(frozen=True, eq=False)
class Arrays:
    """What can be built, and the periods that it has to serve.

    Those are `today`, and later in each of `states`, the joint states of the `settling_drivers`. A model without any has
    one state. With a calendar there is also one period `before` the later decision, and without it there is none.

    `owner` gives each source's subsystem, and is ascending. A `plant_size` of 0 allows any amount. A model
    has at most one of `budgets`; there are more once it has been shared among clusters. The sources at the places
    in `held` cannot be built now, though they may be added to later.
    """

    names: tuple[str, ...]
    source_names: tuple[str, ...]
    owner: Ints
    stage1_cost: Floats
    exponent: Floats
    existing: Floats
    ceiling: Floats
    can_expand: Flags
    plant_size: Floats
    upkeep: Floats
    lifetime: Floats
    draws_on_use: bool
    budgets: tuple[Budget, ...]
    settling_drivers: tuple[Driver, ...]
    today: Period
    before: tuple[Period, ...]
    states: tuple[Period, ...]
    held: tuple[int, ...] = ()

    @cached_property
    def ceiling_now(self) -> Floats:
        """The most capacity that each source may have after Stage 1."""
        return np.where(np.isin(np.arange(len(self.owner)), self.held), self.existing, self.ceiling)

    @property
    def stage1_demand(self) -> Floats:
        """Today's demand, which is certain."""
        return self.today.highest

    @property
    def conditions(self) -> Conditions:
        """The conditions that every state passes through."""
        return self.states[0].conditions

    @property
    def has_conditions(self) -> bool:
        """Whether any driver recurs."""
        return bool(self.conditions.drivers)

    @cached_property
    def is_linear(self) -> bool:
        return bool((self.exponent == 1).all())

    @property
    def has_economies_of_scale(self) -> bool:
        return bool((self.exponent < 1).any())

    @property
    def has_several_sources(self) -> bool:
        """Whether any subsystem has more than one source."""
        return len(self.owner) > len(self.names)

    @cached_property
    def in_whole_plants(self) -> Flags:
        """The sources that can be built now only in whole plants."""
        return self.plant_size > 0

    @property
    def has_whole_plants(self) -> bool:
        return bool(self.in_whole_plants.any())

    @cached_property
    def importers(self) -> Flags:
        """The subsystems that can import later."""
        return self.states[0].can_import

    @cached_property
    def is_free(self) -> Flags:
        """The sources whose capacity costs nothing, now or later."""
        dearest_later = np.max([state.stage2_cost for state in self.states], axis=0)
        is_free_later = (dearest_later == 0) | ~self.can_expand
        return np.asarray((self.stage1_cost == 0) & (self.upkeep == 0) & is_free_later)

    @cached_property
    def is_cap(self) -> Flags:
        """The sources that stand for a limit, as on CO2: free, with a ceiling, and only there to be drawn on."""
        has_demand = np.any([period.highest for period in (self.today, *self.states)], axis=0)
        has_one_source = np.bincount(self.owner) == 1
        is_only_drawn_on = has_one_source & ~has_demand & self.today.rates.any(axis=1)
        draws_nothing = ~self.today.rates.any(axis=0)
        return np.asarray(
            self.is_free & np.isfinite(self.ceiling) & is_only_drawn_on[self.owner] & draws_nothing
        )

    @cached_property
    def chances(self) -> Floats:
        return np.array([state.chance for state in self.states])

    def by_subsystem(self, amounts: Floats) -> Floats:
        """The sources' amounts, along the last axis, added up for each subsystem."""
        return np.add.reduceat(amounts, self._first_sources, axis=-1)

    def highest_by_subsystem(self, amounts: Floats) -> Floats:
        """Likewise, the highest among each subsystem's sources."""
        return np.maximum.reduceat(amounts, self._first_sources, axis=-1)

    @property
    def _first_sources(self) -> Ints:
        return self.owner.searchsorted(np.arange(len(self.names)))

    def net(self, rates: Floats) -> Floats:
        """What one unit of each source makes of each subsystem, less what it draws from it: I - d."""
        makes = self.owner == np.arange(len(self.names))[:, None]
        return np.asarray(makes - rates, dtype=float)

    @cached_property
    def leontief(self) -> Floats:
        """Today's L, with one source for each subsystem, chosen so that no loop consumes more than it makes."""
        rates = self.today.rates
        return solvable_inverse(rates[:, workable_sources(rates, self.owner)])

    def largest_needs(self, periods: Sequence[Period]) -> Floats:
        """Roughly the most that the periods' demands ask of each subsystem."""
        by_period = [
            np.maximum(period.highest_by_condition, -period.lowest_by_condition).max(axis=0)
            for period in periods
        ]
        return np.asarray(self.leontief @ np.max(by_period, axis=0))

    @cached_property
    def sizes(self) -> Floats:
        """A typical amount of each subsystem, above 0. Solvers count in multiples of it."""
        return self.sizes_for((*self.before, *self.states))

    def sizes_for(self, periods: Sequence[Period]) -> Floats:
        """A typical amount of each subsystem, for a program about these periods and what is built now."""
        sizes = self.largest_needs(periods)
        if self.has_several_sources:
            to_build_for_today = self.leontief @ self.stage1_demand - self.by_subsystem(self.existing)
            sizes = self._with_draws_of_every_source(np.maximum(sizes, to_build_for_today))
        else:
            to_build_for_today = self.least_plan(self.existing) - self.existing
            sizes = np.maximum(sizes, to_build_for_today)
        # One that nothing is asked of gets 1, or less if that would dwarf what it draws on.
        is_used = sizes > 0
        strain: Floats = (self.leontief[is_used] / sizes[is_used, None]).max(axis=0, initial=1.0)
        return np.where(is_used, sizes, 1 / strain)

    def _with_draws_of_every_source(self, sizes: Floats) -> Floats:
        """The sizes raised to what any source would draw, since `leontief` follows only one source of each subsystem."""
        for step in range(len(sizes)):
            drawn = (self.today.rates * sizes[self.owner]).max(axis=1)
            if step < _STEPS_UPSTREAM:
                sizes = np.maximum(sizes, drawn)
            elif (drawn[sizes == 0] > 0).any():
                sizes = np.where(sizes > 0, sizes, drawn)
            else:
                break
        return sizes

    def least_plan(self, floor: Floats) -> Floats:
        """The least capacities at or above `floor` that serve today. Each subsystem must have one source."""
        if self.draws_on_use:
            use = least_levels(self.today.rates, self.stage1_demand, np.zeros(len(floor)))
            return np.maximum(floor, use)
        return least_levels(self.today.rates, self.stage1_demand, floor)

    @cached_property
    def hardest_states(self) -> list[int]:
        """The places of the states whose highest demands decide whether every future can be served.

        Each of the others asks no more, has no less available and draws no more than one of these.
        """
        # Most states share one array of rates, so each array is looked at once.
        distinct_rates = {id(state.rates): state.rates for state in self.states}.values()
        varies = np.logical_or.reduce([rates != self.states[0].rates for rates in distinct_rates])
        strain = [
            np.concatenate((state.highest, -state.availability, state.rates[varies])) for state in self.states
        ]
        if self.conditions.loads is not None:
            loads = [np.ravel(state.conditions.demands(0 * state.highest)) for state in self.states]
            strain = list(np.hstack((strain, loads)))
        return [int(at) for at in undominated(np.array(strain))]

    def hardest_conditions(self, period: Period) -> Ints:
        """The places of the conditions that decide whether a period can be served, in the sense of `hardest_states`."""
        count = len(period.conditions)
        if count == 1:
            return np.zeros(1, dtype=np.int64)
        available = period.availability_by_condition
        strain = [period.highest_by_condition, -available]
        if "rate" in period.conditions.factors:
            strain.append(period.rates_by_condition.reshape(count, -1))
        if not self.has_several_sources:
            # A sole source needs no capacity while it is out altogether. So a condition in which it is out must not
            # stand in for one in which it is only scarce.
            strain.append(np.sign(available))
        return undominated(np.hstack(strain))

    @cached_property
    def hardest_periods(self) -> list[Period]:
        """The hardest states, each with only its hardest conditions. Who serves their highest demands serves all."""
        states = [self.states[at] for at in self.hardest_states]
        return [state.among(self.hardest_conditions(state)) for state in states]

    @cached_property
    def hardest_before(self) -> list[Period]:
        """The years before later in their hardest conditions, unless whatever serves today serves those years too."""
        return [
            period.among(self.hardest_conditions(period))
            for period in self.before
            if period.conditions.drivers or (period.highest > self.today.highest).any()
        ]

    @cached_property
    def deciding_periods(self) -> list[Period]:
        """The hardest periods that some plans can serve and others cannot, though they all serve today."""
        # Where every source can expand, what is built now does not decide whether a future can be served.
        return self.hardest_before + ([] if self.can_expand.all() else self.hardest_periods)

    @cached_property
    def years_before(self) -> Self:
        """The years before later as the only future, in which nothing can be added. There must be a calendar."""
        can_expand = np.zeros_like(self.can_expand)
        return replace(self, before=(), states=self.before, settling_drivers=(), can_expand=can_expand)

    def with_each_period(self, change: Callable[[Period], Period]) -> Self:
        """The same arrays, with the change made to today and to every other period."""
        before = tuple(map(change, self.before))
        return replace(self, today=change(self.today), before=before, states=tuple(map(change, self.states)))

    def only(self, members: Sequence[int]) -> Self:
        """These subsystems, in ascending order, as if nothing else existed. They have no budget."""
        if len(members) == len(self.names):
            return replace(self, budgets=())
        subsystems = list(members)
        sources = np.flatnonzero(np.isin(self.owner, members))
        return replace(
            self.with_each_period(lambda period: period.only(subsystems, sources)),
            names=tuple(self.names[at] for at in subsystems),
            source_names=tuple(self.source_names[at] for at in sources),
            owner=np.searchsorted(subsystems, self.owner[sources]),
            budgets=(),
            held=tuple(np.flatnonzero(np.isin(sources, self.held)).tolist()),
            **declared_arrays(self, subsystems, sources),
        )

    def at_worst(self) -> Self:
        """The same model with one certain future, in which every input is at its worst. It keeps the conditions."""
        worst = {key: reduce(np.maximum, self._in_each_state(key)) for key in _DRIVEN}
        worst["availability"] = reduce(np.minimum, self._in_each_state("availability"))
        return self._with_one_future(reduce(np.maximum, self._in_each_state("highest")), worst)

    def at_mean(self) -> Self:
        """The same model with one certain future, in which every input is at its mean. It keeps the conditions."""

        def mean_of(key: str) -> Floats:
            return np.asarray(sum(state.chance * getattr(state, key) for state in self.states))

        return self._with_one_future(mean_of("mean"), {key: mean_of(key) for key in _DRIVEN})

    def _in_each_state(self, key: str) -> list[Floats]:
        return [getattr(state, key) for state in self.states]

    def _with_one_future(self, demand: Floats, inputs: dict[str, Any]) -> Self:
        return self.with_states([replace(self.states[0].knowing(demand), name="", **inputs)])

    def with_states(self, states: Sequence[Period]) -> Self:
        """The same Stage 1 before other states, whose chances are scaled to sum to 1."""
        total = sum(state.chance for state in states)
        return replace(self, states=tuple(replace(state, chance=state.chance / total) for state in states))
