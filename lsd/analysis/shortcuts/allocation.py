"""Dynamic couplings and the scenarios that they earn, arranged for people to read."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lsd.methods import Plannable, check_problem, dynamics_of, source_shares
from lsd.model import Model, arrays_of
from lsd.model.driver import chances_of
from lsd.scenarios.couplings import Allocation, Dynamics, allocate, variable_count
from lsd.scenarios.grids import Grid, reading
from lsd.support.arrays import Floats
from lsd.support.formatting import counted, listing, named, number, percent


@dataclass(frozen=True, eq=False)
class Couplings:
    """A problem's dynamics with one mapping's scenario counts."""

    dynamics: Dynamics
    allocation: Allocation
    mapping: str

    @property
    def joint_scenarios(self) -> int:
        return self.dynamics.states * math.prod(map(len, self.dynamics.demands))

    @property
    def variables(self) -> tuple[int, int]:
        """The paper's count for LSD, and for fully flexible."""
        sigma = list(self.allocation.sigma.values())
        return variable_count(sigma), variable_count([self.joint_scenarios] * len(sigma))

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """Each (supplier, consumer) that is coupled or earns scenarios, strongest first."""
        followed = (self.allocation.wanted > 1) & ~np.eye(len(self.dynamics.names), dtype=bool)
        found = np.argwhere(self.dynamics.linked | followed)
        order = np.argsort(-self.dynamics.delta[found[:, 0], found[:, 1]], kind="stable")
        return [(i, j) for i, j in found[order].tolist()]

    def table(self) -> pd.DataFrame:
        names, allocation = self.dynamics.names, self.allocation
        matrices = (self.dynamics.delta, allocation.counts, allocation.wanted, self.dynamics.basis)
        rows = [(names[i], names[j], *(matrix[i, j].item() for matrix in matrices)) for i, j in self.pairs]
        table = pd.DataFrame(rows, columns=["supplier", "consumer", "delta", "scenarios", "wanted", "basis"])
        return table.replace({"basis": {"": "indirect"}})


def couplings_of(problem: Plannable, mapping: str = "paper", max_scenarios: int | None = None) -> Couplings:
    check_problem(problem)
    dynamics = dynamics_of(problem)
    return Couplings(dynamics, allocate(dynamics, mapping, max_scenarios)[0], mapping)


def dynamic_couplings(
    model: Plannable, mapping: str = "paper", *, max_scenarios: int | None = None
) -> pd.DataFrame:
    """A row for each coupling, strongest first: `delta` (Eq. 9, or Eq. 5 for a System) and its `scenarios`.

    `wanted` is the count before `max_scenarios`, and `basis` says how delta was found.

    >>> import lsd
    >>> lsd.dynamic_couplings(lsd.example("paper-two"))[["supplier", "scenarios"]].values.tolist()
    [['A', 6], ['B', 1]]
    """
    return couplings_of(model, mapping, max_scenarios).table()


def headline(couplings: Couplings) -> str:
    """The strongest coupling, and what LSD makes of them all."""
    names, (local, full) = couplings.dynamics.names, couplings.variables
    saving = f"LSD needs {number(local)} variables where the fully flexible method needs {number(full)}."
    if trimmed := len(couplings.allocation.trimmed):
        saving += f" A cap on scenarios left {counted(trimmed, 'coupling')} with fewer than wanted."
    if not couplings.pairs:
        return f"No subsystem draws on another, so each follows only its own demand. {saving}"
    # A supplier with no demand of its own, such as a cap on CO2, is all drawn on, which says nothing.
    with_demand = [(i, j) for i, j in couplings.pairs if couplings.dynamics.demands[i].values[-1]]
    i, j = (with_demand or couplings.pairs)[0]
    load = percent(float(couplings.dynamics.delta[i, j]))
    among = "" if (i, j) == couplings.pairs[0] else "Where a supplier has a demand of its own, "
    return (
        f"{among}{named(names[j])} matters most, to {named(names[i])}: at its highest it draws {load} of that "
        f"subsystem's {'own demand' if with_demand else 'highest level'}. {saving}"
    )


def drivers_in_counts(model: Model) -> str:
    """How the drivers enter the scenario counts; empty if they do not."""
    counts = {driver.name: count for driver in model.drivers if (count := len(chances_of(driver))) > 1}
    if not counts:
        return ""
    states = math.prod(counts.values())
    if len(counts) == 1:
        made = f"{named(*counts)} has {states} states"
    else:
        product = " × ".join(map(str, counts.values()))
        made = f"{listing(list(map(named, counts)))} make {product} = {number(states)} joint states"
    return (
        f"{made}. A driver can move every subsystem at once, so each subsystem keeps all {number(states)}, and LSD "
        "thins only the demands' own scenarios within each state. A subsystem's total is the states, times the "
        "scenarios of its own demand, times those that it keeps of others' demands. The dynamic couplings are worked "
        "out on the mean over the states."
    )


def mixed_rate(model: Model, i: int, j: int) -> str:
    """Where consumer j's one rate on supplier i comes from, if it is not simply one that was typed."""
    arrays = arrays_of(model)
    sources = np.flatnonzero(arrays.owner == j)
    rates = np.array([state.rates[i, sources] for state in arrays.states])
    if not np.ptp(rates):
        return ""
    shares = source_shares(model)[:, sources]
    parts, mix = arrays.chances @ (rates * shares), arrays.chances @ shares
    supplier, consumer, total = named(model.names[i]), named(model.names[j]), number(float(parts.sum()))
    if len(sources) == 1:
        return f"The drivers move what {consumer} draws on {supplier}. On average over their states, the rate is {total}."
    own = np.divide(parts, mix, out=arrays.chances @ rates, where=mix > 0)
    terms = [
        f"{percent(share, 3)} × {number(rate)} ({model.source_names[at]})"
        for at, share, rate in zip(sources, mix.tolist(), own.tolist(), strict=True)
    ]
    terms = terms if len(terms) <= 6 else [*terms[:5], f"{len(terms) - 5} more"]
    averaged = ", on average over the drivers' states" if len(arrays.states) > 1 else ""
    return (
        f"The sources of {consumer} are mixed as the best plan for the highest demands runs them{averaged}. "
        f"Rate on {supplier} = {' + '.join(terms)} = {total}"
    )


def worked_formula(model: Model, couplings: Couplings, i: int, j: int) -> list[str]:
    """How supplier i's count for consumer j comes about, a step a line, with the numbers filled in."""
    dynamics = couplings.dynamics
    supplier, consumer = named(model.names[i]), named(model.names[j])
    own, theirs = len(dynamics.demands[i]), len(dynamics.demands[j])
    wanted, count = int(couplings.allocation.wanted[i, j]), int(couplings.allocation.counts[i, j])
    size, size_name = abs(dynamics.demands[i].values[-1]), "highest demand"
    if size == 0:
        size, size_name = dynamics.levels[i], "highest level"
    delta = number(dynamics.delta[i, j])
    steps = [
        f"δ = rate × highest level of {consumer} ÷ {size_name} of {supplier} = "
        f"{number(dynamics.rates[i, j])} × {number(dynamics.levels[j])} ÷ {number(size)} = {delta}"
    ]
    if couplings.mapping == "aligned":
        swings = dynamics.swings[i]
        steps += [
            f"Through every path, demand for {consumer} moves {supplier} by {number(swings[j])} (one standard "
            f"deviation). The largest such swing, from {model.names[int(swings.argmax())]}, is {number(swings.max())}.",
            f"Scenarios = {theirs} × {number(swings[j])} ÷ {number(swings.max())}, rounded up and at least 1 = {wanted}",
        ]
    elif own == 1:
        steps.append(
            f"Demand for {supplier} is certain, so it follows every scenario of {consumer}: {wanted}"
        )
    else:
        steps.append(
            f"Scenarios = {own} × {delta}, rounded up and kept between 1 and {min(own, theirs)} = {wanted}"
        )
    if count < wanted:
        steps.append(f"The cap on scenarios lowers that to {count}.")
    if dynamics.states > 1:
        steps.append(f"That count holds within each of the drivers' {number(dynamics.states)} states.")
    return list(filter(None, [mixed_rate(model, i, j), *steps]))


def mapping_shares(model: Model, mapping: str, i: int, j: int) -> Floats | None:
    """P(consumer j's demand scenario that is read | supplier i's scenario of j's demand); None if too large."""
    couplings = couplings_of(model, mapping)
    demands, counts = couplings.dynamics.demands, couplings.allocation.counts
    supplier, consumer = Grid.of(demands, counts[i]), Grid.of(demands, counts[j])
    if max(supplier.size, consumer.size) > 200_000 or len(demands[j]) > 200:
        return None
    read = reading(supplier, consumer, couplings.mapping)
    own_demand = np.eye(len(demands[j]))[consumer.positions(j)]
    shares = np.zeros((counts[i, j], len(demands[j])))
    np.add.at(
        shares,
        supplier.positions(j),
        (read.weights @ own_demand)[read.rows] * supplier.probabilities[:, None],
    )
    return np.asarray(shares / shares.sum(axis=1, keepdims=True), dtype=float)
