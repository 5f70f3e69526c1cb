"""The four methods. Each chooses scenarios, hands them to an engine, and returns a Plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lsd.engines import structured
from lsd.engines.linear.serving import check_ceilings
from lsd.engines.plan import Plan
from lsd.engines.solution import Deadline, Solution
from lsd.engines.structured.curves import cost_now
from lsd.model import Model, arrays_of, format_of
from lsd.model.demand import Scenarios
from lsd.model.network import least_levels, shortfalls
from lsd.model.schema import Floats
from lsd.model.system import System
from lsd.scenarios.clusters import Clusters, checked_partition
from lsd.scenarios.couplings import Allocation, Dynamics, allocate, variable_count
from lsd.scenarios.grids import MAPPINGS
from lsd.scenarios.layout import Layout, every_combination
from lsd.support import limits, progress
from lsd.support.errors import ModelError, SolveError, check_choice
from lsd.support.formatting import counted, listing, number

METHODS = ("deterministic", "fully-flexible", "lsd", "partitioned")
ENGINES = ("auto", "structured", "extensive")

Plannable = Model | System


def solve(
    model: Plannable,
    method: str = "lsd",
    mapping: str = "paper",
    engine: str = "auto",
    *,
    partition: Iterable[Iterable[str]] | None = None,
    max_scenarios: int | None = None,
    time_limit: float | None = None,
) -> Plan:
    """Decide what to build now.

    `method` is one of METHODS; "partitioned" also needs `partition`, such as [["A", "B"], ["C"]].
    `mapping` is "paper" or "aligned". `engine="auto"` takes the structured engine whenever it applies.
    `max_scenarios` caps each subsystem's local scenarios, and `time_limit` is in seconds.
    Raises ModelError for bad input, and its subclass SolveError when no plan comes back.

    >>> import lsd
    >>> round(lsd.solve(lsd.example("nexus")).stage1_capacity["Water"], 4)
    2061.8483
    """
    check_choice("engine", engine, ENGINES)
    deadline = Deadline(time_limit)
    scheme = Scheme.of(model, method, mapping, partition, max_scenarios, deadline)
    if engine == "auto" and (plan := scheme.solve_past_ceilings(deadline)):
        return plan
    engine, notes = _choose_engine(model, engine)
    if isinstance(model, Model) and engine == "structured":
        solution = scheme.solve_structured(model, deadline)
    else:
        solution = solve_extensive(model, scheme.layout(deadline), deadline)
    return scheme.plan(solution, engine, notes, deadline)


@dataclass(frozen=True, eq=False)
class Scheme:
    """A method's choice of scenarios. Plain LSD is the case of one cluster."""

    problem: Plannable
    method: str
    mapping: str
    clusters: Clusters
    allocations: Sequence[Allocation]

    @classmethod
    def of(
        cls,
        problem: Plannable,
        method: str,
        mapping: str = "paper",
        partition: Iterable[Iterable[str]] | None = None,
        max_scenarios: int | None = None,
        deadline: Deadline | None = None,
    ) -> "Scheme":
        check_problem(problem)
        check_choice("method", method, METHODS)
        check_choice("mapping", mapping, MAPPINGS)
        if partition is not None and method != "partitioned":
            raise ModelError(f"A partition was given, but the method is '{method}'. Choose 'partitioned'.")
        if method in ("deterministic", "fully-flexible"):
            return cls(problem, method, mapping, (), ())
        names = problem.names
        clusters = checked_partition(partition, names) if method == "partitioned" else (names,)
        dynamics = dynamics_of(problem, deadline)
        members = [[names.index(name) for name in cluster] for cluster in clusters]
        return cls(problem, method, mapping, clusters, allocate(dynamics, mapping, max_scenarios, members))

    @property
    def sigma(self) -> dict[str, int]:
        """Each subsystem's number of scenarios."""
        local = {name: count for allocation in self.allocations for name, count in allocation.sigma.items()}
        shared = math.prod(map(len, demands_of(self.problem))) if self.method == "fully-flexible" else 1
        return {name: local.get(name, shared) for name in self.problem.names}

    @property
    def variables(self) -> int:
        return variable_count(list(self.sigma.values()))

    def solve_structured(self, model: Model, deadline: Deadline) -> Solution:
        arrays = arrays_of(model)
        if self.method == "deterministic":
            return structured.solve_certain(arrays, arrays.worst_demand, deadline)
        if self.method == "fully-flexible":
            return structured.solve_fully_flexible(arrays, deadline)
        return structured.solve_clusters(arrays, self.allocations, self.mapping, deadline)

    def solve_past_ceilings(self, deadline: Deadline) -> Plan | None:
        """Without imports, the optimum that ignores the ceilings is the optimum, provided that it fits under them.

        None also where HiGHS would soon prove as much.
        """
        model = self.problem
        if not isinstance(model, Model) or not model.has_choices or model.has_imports:
            return None
        if model.is_linear and self.variables <= limits.REFERENCE_VARIABLES:
            return None
        solution = self.solve_structured(model, deadline)
        if not arrays_of(model).fits(solution.capacity):
            return None
        note = "The ceilings do not bind, so the structured engine applies."
        return self.plan(solution, "structured", [note], deadline)

    def plan(self, solution: Solution, engine: str, notes: list[str], deadline: Deadline) -> Plan:
        """An engine's solution as the caller sees it."""
        model, notes = self.problem, list(notes)
        trimmed = tuple(pair for allocation in self.allocations for pair in allocation.trimmed)
        if trimmed:
            pairs = listing([f"{supplier} → {consumer}" for supplier, consumer in trimmed], most=3)
            notes.append(
                f"max_scenarios left {counted(len(trimmed), 'coupling')} with fewer scenarios: {pairs}."
            )
        status = solution.status
        if isinstance(model, Model) and (short := unmet_today(model, solution.capacity)):
            status = "infeasible"
            missing = listing([f"{name} by {number(amount)}" for name, amount in short.items()])
            notes.append(f"Put together, the clusters' plans fall short today: {missing}.")
        return Plan(
            stage1_capacity=dict(zip(model.names, solution.capacity.tolist(), strict=True)),
            objective=solution.objective,
            variables=self.variables,
            status=status,
            error_bound=solution.error_bound,
            method=self.method,
            mapping=self.mapping if self.allocations else None,
            engine=engine,
            seconds=deadline.elapsed,
            scenarios=self.sigma,
            partition=self.clusters if self.method == "partitioned" else None,
            trimmed=trimmed,
            notes=(*notes, *solution.notes),
            stage1_values=solution.stage1_values if isinstance(model, System) else {},
        )

    def layout(self, deadline: Deadline) -> Layout:
        """The scenarios for the extensive engine. Refused from their number, before any is listed."""
        if self.variables > limits.EXTENSIVE_VARIABLES:
            cure = "Lower max_scenarios" if self.allocations else "Use the lsd method or fewer scenarios"
            raise SolveError(
                f"The extensive form would have {number(self.variables)} variables; the limit is "
                f"{number(limits.EXTENSIVE_VARIABLES)}. {cure}"
                f"{', or use the structured engine' if is_structured(self.problem) else ''}."
            )
        demands = demands_of(self.problem)
        if self.method == "deterministic":
            return Layout.worst_case(demands)
        if self.method == "fully-flexible":
            return Layout.shared(*every_combination(demands))
        counts = np.ones((len(demands), len(demands)), dtype=np.int64)
        for allocation in self.allocations:
            counts[np.ix_(allocation.members, allocation.members)] = allocation.counts
        return replace(Layout.local(demands, counts, self.mapping), held=self._cut_loads(deadline))

    def _cut_loads(self, deadline: Deadline) -> dict[tuple[str, str], tuple[float, float]]:
        """The deterministic loads of the couplings between clusters."""
        if len(self.clusters) == 1:
            return {}
        problem = self.problem
        if isinstance(problem, Model) and is_structured(problem):
            arrays, names = arrays_of(problem), problem.names
            now = arrays.rates * structured.solve_certain(arrays, arrays.worst_demand, deadline).capacity
            later = arrays.rates * arrays.worst_levels
            loads = {
                (names[i], names[j]): (float(now[i, j]), float(later[i, j]))
                for i, j in np.argwhere(arrays.rates)
            }
        else:
            progress.slow_step()
            from lsd.engines.extensive import parts_of, sensitivity

            loads = sensitivity.deterministic_loads(parts_of(problem), deadline)
            if isinstance(problem, Model):  # Capacity that costs nothing may have been overbuilt.
                arrays, place = arrays_of(problem), problem.names.index
                most = arrays.rates * arrays.most_useful(arrays.worst_demand)
                loads = {
                    (i, j): (min(x, float(most[place(i), place(j)])), y) for (i, j), (x, y) in loads.items()
                }
        home = {name: at for at, cluster in enumerate(self.clusters) for name in cluster}
        return {pair: load for pair, load in loads.items() if home[pair[0]] != home[pair[1]]}


def solve_extensive(problem: Plannable, layout: Layout, deadline: Deadline) -> Solution:
    """Solve on the extensive engine, which is imported only now because Pyomo is slow to load."""
    progress.slow_step()
    from lsd.engines import extensive

    solution = extensive.solve(problem, layout, deadline)
    return solution if isinstance(problem, System) else _trimmed(problem, layout, solution)


def _trimmed(model: Model, layout: Layout, solution: Solution) -> Solution:
    """Without capacity that no scenario uses, and meeting today's demand exactly, whatever the solver's tolerance."""
    arrays = arrays_of(model)
    rates, today, highest = arrays.rates.copy(), arrays.stage1_demand.copy(), layout.highest
    for ends, (now, later) in layout.held.items():
        i, j = map(model.names.index, ends)
        rates[i, j], today[i], highest[i] = 0, today[i] + now, highest[i] + later
    used = np.minimum(solution.capacity, least_levels(rates, highest, np.zeros(len(today))))
    capacity = least_levels(rates, today, np.maximum(used, arrays.existing))
    saved = cost_now(arrays, solution.capacity) - cost_now(arrays, np.minimum(capacity, solution.capacity))
    return replace(solution, capacity=capacity, objective=solution.objective - float(saved.sum()))


def solve_known(model: Model, demand: Floats, time_limit: float | None = None) -> Solution:
    """The optimum if Stage-2 demand were known to be `demand`."""
    if not model.has_imports:
        solution = structured.solve_certain(arrays_of(model), demand, Deadline(time_limit))
        if arrays_of(model).fits(solution.capacity):
            return solution
    return solve_extensive(model, Layout.shared(demand[None], np.ones(1)), Deadline(time_limit))


def formulation_text(
    problem: Plannable,
    file_format: str,
    method: str = "lsd",
    mapping: str = "paper",
    partition: Iterable[Iterable[str]] | None = None,
    max_scenarios: int | None = None,
) -> str:
    """The method's extensive form as the text of an 'lp' or an 'nl' file."""
    check_choice("file format for a formulation", file_format, ("lp", "nl"))
    layout = Scheme.of(problem, method, mapping, partition, max_scenarios).layout(Deadline())
    from lsd.engines import extensive

    return extensive.text(problem, layout, file_format)


def check_problem(problem: object) -> None:
    """Raise ModelError unless this is a model or a system that can be planned."""
    if not isinstance(problem, Model | System):
        raise ModelError(f"A model is needed, not a {type(problem).__name__}. Use lsd.load or lsd.example.")
    if isinstance(problem, Model):
        if format_of(problem) > 1:
            raise SolveError("No engine takes sources, running costs, budgets or drivers yet.")
        check_ceilings(problem)


def is_structured(problem: Plannable) -> bool:
    """Whether Stage 2 has a closed form, so that the structured engine applies."""
    return isinstance(problem, Model) and not problem.has_choices


def demands_of(problem: Plannable) -> Sequence[Scenarios]:
    if isinstance(problem, Model):
        return arrays_of(problem).scenarios
    return [part.demand.discretize() for part in problem.subsystems]


def dynamics_of(problem: Plannable, deadline: Deadline | None = None) -> Dynamics:
    """By Eq. 9 for a model, whatever its imports and ceilings, and by Eq. 5 for a system."""
    if isinstance(problem, Model):
        return Dynamics.of(problem.names, arrays_of(problem))
    from lsd.engines.extensive.sensitivity import system_dynamics

    return system_dynamics(problem.subsystems, deadline or Deadline())


def unmet_today(model: Model, capacity: Floats) -> dict[str, float]:
    """How far each subsystem falls short of today's need or of what is already built, where it does."""
    arrays = arrays_of(model)
    short = shortfalls(arrays.rates, arrays.stage1_demand, arrays.existing, capacity)
    # A loop that keeps almost nothing multiplies what the tolerance lets through.
    if not short.any():
        short = np.where(capacity < arrays.today * (1 - 1e-4), arrays.today - capacity, 0.0)
    return {model.names[at]: float(short[at]) for at in np.flatnonzero(short)}


def _choose_engine(problem: Plannable, engine: str) -> tuple[str, list[str]]:
    if is_structured(problem):
        return ("structured" if engine == "auto" else engine), []
    if isinstance(problem, Model):
        users = [
            s.name for s in problem.subsystems if s.max_capacity is not None or s.import_price is not None
        ]
        reason = f"a ceiling or an import price ({listing(users)}) gives Stage 2 real choices"
    else:
        reason = "the subsystems write their own Stage 2"
    if engine == "structured":
        raise ModelError(
            f"The structured engine does not apply: {reason}. Use the engine 'auto' or 'extensive'."
        )
    return "extensive", [f"The extensive engine was used because {reason}."] * (engine == "auto")
