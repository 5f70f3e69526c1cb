"""Solves futures whose many conditions share an addition, by merging the conditions that need not be told apart.

This is the adaptive partition method of Song and Luedtke. Conditions with the same costs and rates are merged into
*cells*, each with their mean demand and availability. The cost of running is convex in those, so merging can only lower
it, and the small program gives a lower bound. With its additions fixed, the true conditions come apart and are quick to
solve, which gives an upper bound. Each cell is then split by the dual vertices that its conditions turned out to have.
Where they all have the same one, the cost is linear over the cell. So once no cell splits, the bounds have met.

A mean hides a peak. So each of the conditions that are hardest to serve is a cell by itself, and whatever serves the
cells then serves every condition.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from lsd.engines.decomposed.pieces import groups_apart, solve_period
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.costs import cost_of_owning
from lsd.formulation.linear import LinearProblem
from lsd.formulation.outcomes import outcomes_of
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import NO_PLAN, without_unused
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.model.arrays import Arrays
from lsd.model.period import Period
from lsd.scenarios.futures import Futures, count_futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.support import progress
from lsd.support.arrays import Floats, Ints
from lsd.support.errors import Infeasible, SolveError

# Up to so many conditions, the rounds of splitting take longer than to give each a cell from the start.
_MOST_UNMERGED = 300
# With fewer conditions than this for each future, the L-shaped method is quicker.
_CONDITIONS_PER_FUTURE = 50
# Bounds within this share of each other have met.
_PROOF_GAP = 1e-9
# About so many rounds are usual. It only sets the pace of the progress bar.
_USUAL_ROUNDS = 10


def pays_in_one_future(arrays: Arrays) -> bool:
    """Whether very many conditions share an addition, and would come apart without it."""
    has_many = len(arrays.conditions) > _MOST_UNMERGED
    return bool(has_many and arrays.can_expand.any() and groups_apart(arrays.conditions))


def suits(arrays: Arrays) -> bool:
    """Whether `solve` is quicker than the L-shaped method, which learns little from each of a few large futures."""
    conditions = len(arrays.conditions)
    if conditions < _CONDITIONS_PER_FUTURE * count_futures(arrays.states):
        return False
    if conditions <= _MOST_UNMERGED:  # They are written out as they are.
        return bool(arrays.can_expand.any())
    return pays_in_one_future(arrays)


class MergedFuture:
    """One future, with its conditions in cells. `points` has each condition's own columns, as last played."""

    def __init__(self, problem: LinearProblem, state: Period, demand: Floats) -> None:
        self.problem = problem
        self._future = state.knowing(demand)
        self._running = PeriodProgram(problem, replace(self._future, can_add=False))
        self._cells = np.arange(len(state.conditions))
        if len(state.conditions) > _MOST_UNMERGED:
            for cell, alike in enumerate(groups_apart(state.conditions)):
                self._cells[alike] = cell
            hardest = problem.arrays.hardest_conditions(self._future)
            own_cells = np.zeros_like(self._cells)
            own_cells[hardest] = 1 + hardest
            self._split(own_cells)
        self.points = np.zeros(0)

    @property
    def period(self) -> Period:
        """The future with a condition for each cell."""
        return replace(self._future, conditions=self._future.conditions.merged(self._cells))

    @property
    def capacity_used(self) -> Floats:
        """How much of each source the `points` need."""
        return self._future.capacity_for(self.problem.runs(self.points))

    def play(self, capacity: Floats) -> bool:
        """Serve every condition with the additions that suit the cells. Returns whether that is proven best."""
        demands = self._future.highest[None]
        merged = PeriodProgram(self.problem, self.period, capacity)
        (merged_points,), _ = solve_period(merged, capacity, demands)
        needed = merged.period.capacity_for(self.problem.runs(merged_points))
        can_add = self.problem.arrays.can_expand & self._future.can_add
        with_additions = np.where(can_add, np.maximum(capacity, needed), capacity)
        (self.points,), (vertices,) = solve_period(self._running, with_additions, demands)
        return not self._split(vertices)

    def best_points(self, capacity: Floats) -> Floats:
        """The `points` of the cheapest way to serve this future."""
        is_best = False
        while not is_best:
            is_best = self.play(capacity)
        return self.points

    def _split(self, labels: Ints) -> bool:
        """Split each cell by these labels of its conditions. Returns whether any was split."""
        cells_before = self._cells.max()
        _, self._cells = np.unique(self._cells * (labels.max() + 1) + labels, return_inverse=True)
        return bool(self._cells.max() > cells_before)


def solve(task: Task, deadline: Deadline, l_shaped: Callable[[Task], Solution]) -> Solution:
    """The optimum over every future. `l_shaped` solves the merged problem where that is no plain linear program."""
    arrays = task.arrays
    problem = LinearProblem(arrays)
    futures = Futures.every(arrays.states)
    merged = [
        MergedFuture(problem, replace(arrays.states[state], chance=chance), demand)
        for state, demand, chance in zip(futures.states, futures.demands, futures.probabilities, strict=True)
    ]
    before = [MergedFuture(problem, period, period.highest) for period in arrays.before]
    latest = None
    for done in count():
        progress.report(min(done / _USUAL_ROUNDS, 1), "Closing in on the optimum")
        in_cells = arrays.with_states([each.period for each in merged])
        in_cells = replace(in_cells, before=tuple(each.period for each in before))
        try:
            relaxed = _solve_merged(replace(task, problem=in_cells), problem, deadline, l_shaped)
        except SolveError:
            if latest is None or not deadline.passed:
                raise
            return latest
        with progress.listen(None):
            are_best = [each.play(relaxed.capacity) for each in (*merged, *before)]
        latest = _as_played(task, problem, futures, merged, before, relaxed)
        has_met = all(are_best) or latest.objective - relaxed.objective <= _PROOF_GAP * latest.objective
        if has_met or relaxed.status != "optimal":
            break
    assert latest is not None
    return replace(latest, status=relaxed.status)


def _solve_merged(
    task: Task,
    problem: LinearProblem,
    deadline: Deadline,
    l_shaped: Callable[[Task], Solution],
) -> Solution:
    """The optimum of a task whose states are the merged futures. So few are quickest to solve as one linear program."""
    arrays = task.arrays
    if task.caution.weight or arrays.has_whole_plants:
        with progress.listen(None):
            return l_shaped(task)
    program = problem.plans()
    for period in (*arrays.states, *arrays.before):
        problem.add_future(program, PeriodProgram(problem, period), period.highest, period.chance)
    try:
        scale = program.solve_rescaling(deadline)
    except OutOfTime:
        raise deadline.error("before the solver reached a feasible point") from None
    if scale is None:
        raise Infeasible(NO_PLAN)
    capacity = problem.capacity(program.values[: len(problem.units)])
    return Solution(capacity, program.objective * scale.unit + problem.fixed_cost, "optimal", error_bound=0.0)


def _as_played(
    task: Task,
    problem: LinearProblem,
    futures: Futures,
    merged: list[MergedFuture],
    before: list[MergedFuture],
    relaxed: Solution,
) -> Solution:
    """The merged problem's plan at what it has just cost in the true conditions, as it stands if time runs out."""
    arrays = task.arrays
    costs = _costs_as_played(arrays, futures, merged, relaxed.capacity)
    cost = float(task.caution.weights(costs, futures.probabilities) @ costs)
    if before:
        cost += _costs_as_played(
            arrays.years_before, Futures.every(arrays.before), before, relaxed.capacity
        ).sum()
    peaks = np.max([each.capacity_used for each in (*merged, *before)], axis=0)
    capacity = without_unused(arrays, relaxed.capacity, peaks)
    cost += float(cost_of_owning(arrays, capacity).sum())
    lower_bound = relaxed.objective - (relaxed.error_bound or 0)
    return Solution(capacity, cost, "time limit", max(cost - lower_bound, 0) + SOLVER_NOISE * cost)


def _costs_as_played(
    arrays: Arrays, futures: Futures, merged: list[MergedFuture], capacity: Floats
) -> Floats:
    """What each of the futures has just cost."""
    problem = merged[0].problem
    points = np.array([each.points for each in merged])
    return outcomes_of(arrays, capacity, futures, problem.runs(points), problem.imports(points)).cost
