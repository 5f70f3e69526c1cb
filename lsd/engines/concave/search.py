"""The search for the best plan with economies of scale, which keeps its best plan and the bound that it has proved.

Every candidate is improved by descent, and then costed by the evaluator that `lsd.evaluate` uses, so the two agree.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from lsd.engines import extensive
from lsd.engines.concave.broken_lines import BrokenLines
from lsd.engines.concave.program import CurvedProgram, Descent
from lsd.engines.concave.starts import for_mean_demand, simple_starts
from lsd.engines.intervals import margin_of_cost
from lsd.engines.plan import Status
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.faults import faults_of
from lsd.formulation.limits_on_building import is_within_limits
from lsd.formulation.outcomes import Outcomes
from lsd.formulation.plans import without_unused
from lsd.formulation.samples import latin_hypercube
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.scenarios.futures import Futures, runs_in_a_future
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, SolveError

# A plan counts as the optimum once it is proven to be within this share of it. The search aims a little nearer.
_PROVEN_GAP = 1e-3
_AIMED_GAP = 0.7 * _PROVEN_GAP
# How near each mixed-integer program is solved, and the least that a line must miss by to be broken, as shares of cost.
_RELAXED_GAP = _PROVEN_GAP / 10
_LEAST_MISS = 1e-7
# A search that cannot end in a proof has so many rounds of so many nodes.
_BRIEF_ROUNDS = 6
_BRIEF_NODES = 50
# A solve that only serves an analysis seeks a proof among at most so many curved costs.
_FEW_COSTS = 40
# The few futures that stand for many have about so many runs in all.
_REPRESENTATIVE_RUNS = 48
# Plans that agree to so many decimal places of a subsystem's size are the same plan.
_SAME_PLAN_DECIMALS = 10


@dataclass(frozen=True, eq=False)
class _Candidate:
    capacity: Floats
    cost: float
    outcomes: Outcomes


class Search:
    """`best` is the cheapest feasible plan so far. No plan costs less than `bound`."""

    def __init__(self, task: Task, deadline: Deadline) -> None:
        assert task.evaluator is not None
        self.task = task
        self.arrays = task.arrays
        self.evaluator = task.evaluator
        self.futures = task.evaluator.futures
        self.deadline = deadline
        self.best: _Candidate | None = None
        self.bound = -math.inf
        self._is_out_of_time = False
        self._tried: dict[bytes, _Candidate | None] = {}
        self._typical_cost = 1.0
        self._descent: Descent | None = None

    def run(self) -> Solution:
        arrays = self.arrays
        with progress.step(0, 10, "Finding a first plan"):
            first = self._judge(for_mean_demand(arrays))
        self._typical_cost = first.cost if first else 1.0
        is_concave = bool((arrays.exponent <= 1).all())
        runs = len(self.futures.demands) * runs_in_a_future(arrays)
        try:
            if is_concave and runs <= limits.CURVED_WRITTEN_RUNS and not self.futures.is_sample:
                self._descent = Descent(self._program(self.futures))
                self._descend(first)
                self._raise_bound()
            if not self._is_within(_PROVEN_GAP):
                self._try_other_starts(is_concave)
        except OutOfTime:
            self._is_out_of_time = True
        return self._solution()

    # Plans

    def _judge(self, capacity: Floats) -> _Candidate | None:
        """Cost a plan, and keep it if it is feasible and the best. None if it cannot even serve every future."""
        key = (capacity / self.arrays.sizes[self.arrays.owner]).round(_SAME_PLAN_DECIMALS).tobytes()
        if key not in self._tried:
            self._tried[key] = self._costed(capacity)
        candidate = self._tried[key]
        is_better = candidate and (self.best is None or candidate.cost < self.best.cost)
        if is_better and is_within_limits(self.arrays, capacity) and not faults_of(self.arrays, capacity):
            self.best = candidate
        return candidate

    def _costed(self, capacity: Floats) -> _Candidate | None:
        try:
            with progress.listen(None):
                outcomes = self.evaluator.play(capacity, self.futures)
                certain = self.evaluator.commitment(capacity).cost
        except Infeasible:
            return None
        later = self.task.caution.weights(outcomes.cost, self.futures.probabilities) @ outcomes.cost
        return _Candidate(capacity, certain + float(later), outcomes)

    def _try(self, capacity: Floats) -> None:
        if self.deadline.passed:
            raise OutOfTime
        self._descend(self._judge(capacity))

    def _descend(self, start: _Candidate | None) -> None:
        """Improve the plan while what it does later keeps its pattern, then find the best pattern for that, and so on."""
        while start and self._descent:
            values = self._descent.curved.values_for(start.capacity, start.outcomes.additions)
            capacity = self._descent.starting_at(values, self.deadline)
            found = None if capacity is None else self._judge(capacity)
            start = found if found and found.cost < start.cost * (1 - _LEAST_MISS) else None

    def _try_other_starts(self, is_concave: bool) -> None:
        with progress.step(6, 10, "Trying other plans to start from"):
            for capacity in simple_starts(self.arrays, self.deadline):
                self._try(capacity)
            if is_concave:
                self._try_representative()
        with progress.step(8, 10, "Trying Ipopt"):
            try:
                self._try(extensive.solve(self.task, self.deadline).capacity)
            except SolveError:
                if self.best is None:
                    raise
                self._is_out_of_time |= self.deadline.passed

    def _try_representative(self) -> None:
        """The best plan for a few futures, whose additions can be costed as closely as what is built now."""
        count = _REPRESENTATIVE_RUNS // runs_in_a_future(self.arrays)
        if self.best is None or not 1 < count < len(self.futures.demands):
            return
        few = latin_hypercube(self.arrays, count, (0,))
        lines = BrokenLines(self._program(few).most(self.best.cost))
        capacity = None
        for _ in range(_BRIEF_ROUNDS):
            curved = self._program(few)
            relaxed = lines.solve(curved, _RELAXED_GAP, _BRIEF_NODES, self.deadline)
            if relaxed.values is None:
                break
            capacity = relaxed.capacity
            if not self._refine(lines, curved, relaxed.values, is_brief=False):
                break
        if capacity is not None:
            self._try(capacity)

    # The bound

    def _program(self, futures: Futures) -> CurvedProgram:
        return CurvedProgram(self.arrays, futures, self.task.caution, self._typical_cost)

    def _raise_bound(self) -> None:
        """Solve ever closer broken lines, until the plan is proven. With many powers, only briefly."""
        assert self._descent is not None
        most = self._descent.curved.most(self.best.cost if self.best else math.inf)
        if np.isinf(most).any():
            return
        lines = BrokenLines(most)
        provable = _FEW_COSTS if self.task.is_aside else limits.PROVEN_CURVED_COSTS
        is_brief = int(np.count_nonzero(most)) > provable
        deadline = self.deadline if is_brief else self.deadline.for_search(limits.CURVED_SEARCH_SECONDS)
        rounds = 0
        try:
            while not (self._is_within(_AIMED_GAP) or (is_brief and rounds == _BRIEF_ROUNDS)):
                rounds += 1
                progress.report(0.6 * rounds / (rounds + _BRIEF_ROUNDS), "Closing in on the optimum")
                curved = self._program(self.futures)
                cutoff = self.best.cost * (1 - _AIMED_GAP) if self.best else math.inf
                relaxed = lines.solve(
                    curved, _RELAXED_GAP, _BRIEF_NODES if is_brief else None, deadline, cutoff
                )
                self.bound = max(self.bound, relaxed.bound)
                if relaxed.capacity is None or relaxed.values is None:
                    return
                self._try(relaxed.capacity)
                if not self._refine(lines, curved, relaxed.values, is_brief):
                    return
        except OutOfTime:
            # The default limit is only on the proof, so the other starts are still tried.
            self._is_out_of_time = True

    def _refine(self, lines: BrokenLines, curved: CurvedProgram, values: Floats, is_brief: bool) -> bool:
        """Break the lines that miss at these values; if brief, only those of building. Returns whether any was."""
        powers = curved.powers
        missed = curved.chances * powers.prices * lines.missed(values, powers.exponents)
        is_wanted = missed > _LEAST_MISS * self._typical_cost
        return lines.add_breaks(values, is_wanted & curved.is_built_now if is_brief else is_wanted)

    def _is_within(self, gap: float) -> bool:
        return self.best is not None and self.bound >= self.best.cost * (1 - gap)

    # The answer

    def _solution(self) -> Solution:
        if self.best is None:
            raise self.deadline.error("before the solver reached a feasible point")
        best = self._trimmed(self.best)
        # A bound above a feasible plan's cost, by more than rounding, shows only that the solver has failed.
        has_bound = -math.inf < self.bound <= best.cost * (1 + _RELAXED_GAP)
        error_bound = max(best.cost - self.bound, 0) + SOLVER_NOISE * best.cost if has_bound else None
        status: Status = "time limit" if self._is_out_of_time else "local optimum"
        if has_bound and self._is_within(_PROVEN_GAP):
            status = "optimal"
        solution = Solution(best.capacity, best.cost, status, error_bound)
        if self.futures.is_sample:
            note = f"The plans that were found were compared and costed on a sample of {self.futures.samples:,} futures."
            return replace(solution, notes=(note,), margin=margin_of_cost(self.futures, self._totals(best)))
        return solution

    def _totals(self, plan: _Candidate) -> Floats:
        return self.evaluator.commitment(plan.capacity).cost + plan.outcomes.cost

    def _trimmed(self, plan: _Candidate) -> _Candidate:
        """The plan without capacity that nothing uses."""
        arrays = self.arrays
        runs = plan.outcomes.runs_by_condition
        used = [
            arrays.states[state].capacity_for(runs[rows]).max(axis=0) for state, rows in self.futures.by_state
        ]
        if before := self.evaluator.commitment(plan.capacity).before:
            used.append(arrays.before[0].capacity_for(before.runs_by_condition[0]))
        trimmed = self._judge(without_unused(arrays, plan.capacity, np.max(used, axis=0)))
        return trimmed if trimmed and trimmed.cost <= plan.cost * (1 + SOLVER_NOISE) else plan
