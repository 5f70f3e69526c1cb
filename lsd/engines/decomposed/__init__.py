"""The decomposed engine: the fully flexible optimum of any linear model, by the L-shaped method.

`recourse` solves Stage 2 and keeps what it learns, `master` chooses plans, `lshaped` runs the two on a list of
futures, and `sampling` bounds a plan's regret where they are too many to list. `judge` plays a plan out.
"""

import math

import numpy as np

from lsd.engines.decomposed import sampling
from lsd.engines.decomposed.lshaped import Checked, LShaped
from lsd.engines.decomposed.recourse import Recourse
from lsd.engines.plan import Status
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.costs import cost_now
from lsd.formulation.linear import LinearProblem, PeriodProgram
from lsd.formulation.plans import NO_PLAN, without_unused
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures, count_futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible, SolveError
from lsd.support.formatting import counted, number

NAME = "decomposed"
_PROVEN = 1e-9
# The optimum is about this many of the unit that costs are counted in, and no price more than _DEAREST of it.
_SCALE = 100.0
_DEAREST = 1e7
# Beyond this many futures, a sample's optimum is the place to start.
_FEW = 2_000


def objection(task: Task) -> str:
    """Why this engine cannot take the task; empty if it can."""
    if not isinstance(task.problem, Arrays):
        return "the subsystems write their own Stage 2"
    if not task.problem.is_linear:
        return "a scale exponent other than 1 makes the costs nonlinear"
    return "LSD gives each subsystem scenarios of its own" if task.allocations else ""


def solve(task: Task, deadline: Deadline, most_listed: int | None = None, seed: int = 0) -> Solution:
    """`most_listed` overrides how many futures are listed before a sample, drawn with `seed`, takes their place."""
    arrays = task.problem
    assert isinstance(arrays, Arrays)
    most_listed = limits.LISTED_DEMANDS // len(arrays.owner) if most_listed is None else most_listed
    problem = LinearProblem(arrays)
    try:
        start, cost = _first_guess(problem, deadline)
    except OutOfTime:
        raise deadline.error("before the solver reached a feasible point") from None
    unit, top_price = cost / _SCALE, _DEAREST * cost / _SCALE
    is_listed, may_shrink = count_futures(arrays.states) <= most_listed, True
    # A prohibitive price would drown the real costs, so it is cut. That is exact if nothing is bought at it.
    while True:
        run = _Run(task, Recourse(problem, unit, top_price / unit), deadline, seed)
        try:
            solution = run.solve(start, is_listed)
        except sampling.Underpriced:
            unit = max(unit, unit * run.found.cost / _SCALE, 1e-8 * top_price)
            top_price, may_shrink = 1e3 * top_price, False
            continue
        # Where the first guess was far too high, the optimum was lost among HiGHS's tolerances.
        is_lost = 1e-12 * cost < solution.objective < 1e-3 * _SCALE * unit
        if not (is_lost and may_shrink) or solution.status == "time limit":
            return solution
        unit = solution.objective / _SCALE
        top_price = _DEAREST * unit


def _first_guess(problem: LinearProblem, deadline: Deadline) -> tuple[Floats, float]:
    """The best plan for one hard future, and its cost, which tells the size of the optimum's."""
    program, state = problem.plans(), max(problem.hardest_states, key=lambda state: state.chance)
    problem.add_future(program, PeriodProgram(problem, state), state.highest, 1)
    if not (priced := program.solve_rescaling(deadline)):
        raise Infeasible(NO_PLAN)
    prices = program.cost[program.cost > 0]
    cost = program.objective * priced.unit
    least = float(prices.min()) if len(prices) else 1.0
    return np.maximum(program.values[: len(problem.units)], 0), cost if cost > 1e-9 * least else least


class _Run:
    """One attempt, at one scale of costs. `found` is the latest plan, for when time runs out."""

    def __init__(self, task: Task, recourse: Recourse, deadline: Deadline, seed: int) -> None:
        self.task, self.recourse, self.deadline, self.seed = task, recourse, deadline, seed
        self.problem, self.arrays, self.unit = recourse.problem, recourse.problem.arrays, recourse.unit
        self.found: Checked
        self._searches: list[LShaped] = []
        self._bounded: Solution | None = None

    def solve(self, start: Floats, is_listed: bool) -> Solution:
        try:
            return self._listed(start) if is_listed else self._sampled(start)
        except OutOfTime:
            return self._bounded or self._stopped()

    def _search(self, futures: Futures, start: Floats, gap: float) -> LShaped:
        self._searches.append(search := LShaped(self.recourse, futures, self.task.caution, self.deadline))
        self.found = search.run(start, gap)
        if search.is_underpriced(self.found):
            raise sampling.Underpriced
        return search

    def _listed(self, start: Floats) -> Solution:
        if (count := count_futures(self.arrays.states)) > _FEW:
            with progress.step(0, 4, "Solving on a sample of futures"):
                sample = Futures.stratified(
                    self.arrays.states, max(int(4 * math.sqrt(count)), 300), (self.seed,)
                )
                self._search(sample, start, 1e-5)
            start = self.found.built
        search = self._search(Futures.every(self.arrays.states), start, _PROVEN)
        if self.found.cost - search.master.lower > 1e-4 * max(self.found.cost, 1e-3 * _SCALE):
            raise SolveError(
                "Rounding kept the decomposed engine from proving its plan, so it was not used. Choose units that "
                "make the numbers more alike in size, or the engine 'extensive'."
            )
        return self._solution(self.found, "optimal", search.master.lower)

    def _sampled(self, start: Floats) -> Solution:
        sizes = sampling.sample_sizes(self.arrays, self.task.caution)
        with progress.step(0, 10, "Solving on a sample of futures"):
            self._search(Futures.stratified(self.arrays.states, sizes[0] // 2, (self.seed,)), start, 1e-3)
        for size in sizes:
            with progress.step(1, 4, "Solving on a sample of futures"):
                sample = sampling.fitting_sample(self.arrays, size, self.seed)
                search = self._search(sample, self.found.built, sampling.GAP)
            capacity = self._capacity(self.found)
            built = self.problem.in_whole_plants(self.problem.built(capacity))
            found = sampling.estimate(search, built, size, self.seed, self.task.executor)
            note = (
                f"There are {number(count_futures(self.arrays.states))} futures, too many to list. The plan was fitted "
                f"to a sample of {len(sample.demands):,}, and its cost and regret were measured on "
                f"{counted(found.tested_on, 'other')}. That cost is known to ± {number(found.margin * self.unit, 2)} "
                "(95 % confidence)."
            )
            cost, bound = found.cost * self.unit, found.regret_bound * self.unit
            self._bounded = Solution(capacity, cost, "sampled", None, (note,), regret_bound=bound)
            if bound <= sampling.TARGET * cost:
                break
        assert self._bounded is not None
        return self._bounded

    def _stopped(self) -> Solution:
        for search in reversed(self._searches):
            if search.best and not search.is_underpriced(search.best):
                return self._solution(
                    search.best, "time limit", None if search.futures.is_sample else search.master.lower
                )
        raise self.deadline.error("before the solver reached a feasible point")

    def _capacity(self, plan: Checked) -> Floats:
        return without_unused(self.arrays, self.problem.capacity(plan.built), plan.response.peaks)

    def _solution(self, plan: Checked, status: Status, lower: float | None) -> Solution:
        capacity, untrimmed = self._capacity(plan), self.problem.capacity(plan.built)
        saved = cost_now(self.arrays, untrimmed) - cost_now(self.arrays, np.minimum(capacity, untrimmed))
        cost = max(plan.cost * self.unit - float(saved.sum()), 0.0)
        if lower is None:
            return Solution(capacity, cost, status, None, ("Its cost is that on a small sample of futures.",))
        return Solution(capacity, cost, status, max(cost - lower * self.unit, 0) + 1e-8 * cost)
