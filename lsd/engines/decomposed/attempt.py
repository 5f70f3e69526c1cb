"""One attempt to solve a task by the L-shaped method, at one scale of costs: on every future, or on samples."""

import math
from dataclasses import replace

from lsd.engines.decomposed import sampling
from lsd.engines.decomposed.lshaped import CheckedPlan, LShaped
from lsd.engines.decomposed.recourse import TYPICAL_COST, Recourse, Underpriced
from lsd.engines.decomposed.rounding import rounded_plan
from lsd.engines.intervals import WITHHELD, is_withheld
from lsd.engines.plan import Status
from lsd.engines.solution import Solution
from lsd.engines.task import Task
from lsd.formulation.costs import saving_from_trimming
from lsd.formulation.plans import nearest, without_unused
from lsd.formulation.samples import latin_hypercube
from lsd.formulation.tolerances import SOLVER_NOISE
from lsd.scenarios.futures import Futures, count_futures
from lsd.solvers.deadline import Deadline
from lsd.solvers.highs import OutOfTime
from lsd.solvers.whole import seeks_proof
from lsd.support import limits, progress
from lsd.support.arrays import Floats
from lsd.support.errors import SolveError
from lsd.support.formatting import counted, number

# How near the optimum each search goes, as a share of its cost: the proof, and those that only find a place to start.
_PROOF_GAP = 1e-9
_GAP_BEFORE_PROOF = 1e-5
_GAP_BEFORE_SAMPLES = 1e-3
# A proof that rounding has stopped further off than this share is refused. A cost near 0 counts as _LEAST_COST.
_WIDEST_GAP = 1e-4
_LEAST_COST = 1e-3 * TYPICAL_COST
# Beyond this many futures, it pays to start from the optimum of a sample of at least so many.
_FEW_FUTURES = 2_000
_LEAST_STARTING_SAMPLE = 300
# A search for whole plants that need not end in a proof makes this many splits, over the square of their sources.
_BRANCHING_WORK = 100_000
# Among many plants, the optimum with parts of plants is first found to within this share.
_RELAXED_GAP = 1e-3
_CUT_SHORT = "There are too many choices of whole plants to try them all. A time limit lets the search go on."


class Attempt:
    """`latest` is the plan that the last finished search found. Its cost is in the recourse's unit."""

    def __init__(
        self, task: Task, recourse: Recourse, deadline: Deadline, seed: int, is_listed: bool
    ) -> None:
        self.task = task
        self.recourse = recourse
        self.seed = seed
        self.is_listed = is_listed
        self.problem = recourse.problem
        self.arrays = recourse.problem.arrays
        plants = len(self.problem.whole)
        self._has_many_plants = plants > limits.FEW_PLANT_SOURCES
        wants_proof = is_listed and not task.is_aside and seeks_proof(plants, deadline)
        self._splits = math.inf if wants_proof else _affordable_splits(plants)
        self.deadline = deadline.for_search() if plants and wants_proof else deadline
        self.latest: CheckedPlan
        # The first plan, and among many plants the latest with parts of them.
        self._start: Floats
        self._relaxed: Floats
        self._searches: list[LShaped] = []
        self._tested: Solution | None = None

    def solve(self, start: Floats) -> Solution:
        """From the steps built `start`, which are feasible. Raises Underpriced if the plan pays a price that was capped."""
        if self._has_many_plants:
            start = rounded_plan(self.recourse, self.task.caution, self.deadline)
        self._start = start
        self._relaxed = start
        try:
            return self._on_every_future(start) if self.is_listed else self._on_samples(start)
        except OutOfTime:
            return self._tested or self._best_so_far()

    def _on_every_future(self, start: Floats) -> Solution:
        count = count_futures(self.arrays.states)
        if count > _FEW_FUTURES:
            size = max(int(4 * math.sqrt(count)), _LEAST_STARTING_SAMPLE)
            with progress.step(0, 4, "Solving on a sample of futures"):
                self._search(self._starting_sample(size), start, _GAP_BEFORE_PROOF)
            start = self.latest.built
        search = self._search(Futures.every(self.arrays.states), start, _PROOF_GAP)
        lower_bound = search.master.lower_bound
        if search.is_cut_short:
            return replace(self._solution(self.latest, "local optimum", lower_bound), notes=(_CUT_SHORT,))
        if self.latest.cost - lower_bound > _WIDEST_GAP * max(self.latest.cost, _LEAST_COST):
            raise SolveError(
                "Rounding kept the decomposed engine from proving its plan, so it was not used. Choose units that "
                "make the numbers more alike in size, or the engine 'extensive'."
            )
        return self._solution(self.latest, "optimal", lower_bound)

    def _on_samples(self, start: Floats) -> Solution:
        """Fit a plan to ever larger samples, until the bound on its regret is tight enough."""
        sizes = sampling.sample_sizes(self.arrays, self.task.caution)
        with progress.step(0, 10, "Solving on a sample of futures"):
            self._search(self._starting_sample(sizes[0] // 2), start, _GAP_BEFORE_SAMPLES)
        for size in sizes:
            solution = self._fit_and_test(size)
            self._tested = solution
            bound = solution.regret_bound
            is_tight = bound is not None and bound <= sampling.TARGET * solution.objective
            # No larger sample closes a gap that whole plants leave open.
            if is_tight or self._searches[-1].is_cut_short:
                break
        return solution

    def _fit_and_test(self, size: int) -> Solution:
        """Fit a plan to one sample, and bound its regret on others that have `size` futures each."""
        with progress.step(1, 4, "Solving on a sample of futures"):
            sample = sampling.fitting_sample(self.arrays, size, self.seed)
            search = self._search(sample, self.latest.built, sampling.FITTING_GAP)
        capacity = self._trimmed(self.latest)
        built = self.problem.in_whole_plants(self.problem.built(capacity))
        estimate = sampling.estimate(search, built, size, self.seed, self._splits, self.task.executor)
        unit = self.recourse.unit
        how = (
            f"There are {number(count_futures(self.arrays.states))} futures, too many to list. The plan was fitted "
            f"to a sample of {sample.samples:,}, and its cost and regret were measured on "
            f"{counted(estimate.tested_on, 'other')}."
        )
        margin = estimate.margin * unit
        if is_withheld(margin):
            note = f"{how} {WITHHELD}"
            regret_bound = None
        else:
            note = f"{how} That cost is known to ± {number(margin, 2)} (95 % confidence)."
            regret_bound = estimate.regret_bound * unit
        cost = estimate.cost * unit
        return Solution(capacity, cost, "sampled", None, (note,), regret_bound=regret_bound, margin=margin)

    def _starting_sample(self, size: int) -> Futures:
        return latin_hypercube(self.arrays, size, (self.seed,))

    def _search(self, futures: Futures, start: Floats, gap: float) -> LShaped:
        """Run the L-shaped method on these futures, and make its plan the latest."""
        search = LShaped(self.recourse, futures, self.task.caution, self.deadline)
        self._searches.append(search)
        if self.arrays.has_whole_plants:
            # The first rounding is always costed, so that there is a plan however early the time runs out.
            search.check(self._start, Deadline() if len(self._searches) == 1 else None)
        if self._has_many_plants:
            self._relaxed = search.relax(self._relaxed, _RELAXED_GAP).built
            search.check(self._rounded_up(self._relaxed))
        self.latest = search.run(start, gap, self._splits)
        if search.is_underpriced(self.latest):
            raise Underpriced
        return search

    def _rounded_up(self, relaxed: Floats) -> Floats:
        """The plants that cover a plan with parts of them. Unlike the first rounding, that knows of rare futures."""
        capacity = nearest(self.arrays, self.problem.capacity(relaxed))
        return self.problem.in_whole_plants(self.problem.built(capacity))

    def _best_so_far(self) -> Solution:
        """When time has run out: the incumbent of the last search that has one whose cost can be trusted."""
        for search in reversed(self._searches):
            if search.incumbent and not search.is_underpriced(search.incumbent):
                lower_bound = None if search.futures.is_sample else search.master.lower_bound
                return self._solution(search.incumbent, "time limit", lower_bound)
        if (
            self.arrays.has_whole_plants
        ):  # The first rounding was costed, so its cost is what cannot be trusted.
            self.latest = self._searches[0].check(self._start, Deadline())
            raise Underpriced
        raise self.deadline.error("before the solver reached a feasible point")

    def _trimmed(self, plan: CheckedPlan) -> Floats:
        """The plan's capacities, less any that nothing uses."""
        return without_unused(self.arrays, self.problem.capacity(plan.built), plan.response.peaks)

    def _solution(self, plan: CheckedPlan, status: Status, lower_bound: float | None) -> Solution:
        """The plan in the model's own units. Without a `lower_bound`, it was checked only on a sample."""
        unit = self.recourse.unit
        capacity = self._trimmed(plan)
        saving = saving_from_trimming(self.arrays, self.problem.capacity(plan.built), capacity)
        cost = max(plan.cost * unit - saving, 0.0)
        if lower_bound is None:
            return Solution(capacity, cost, status, None, ("Its cost is that on a small sample of futures.",))
        return Solution(capacity, cost, status, max(cost - lower_bound * unit, 0) + SOLVER_NOISE * cost)


def _affordable_splits(plant_sources: int) -> float:
    """How often a search that need not end in a proof may branch. Among very many plants, that gains next to nothing."""
    if plant_sources > limits.PROVABLE_PLANT_SOURCES:
        return 0
    return _BRANCHING_WORK // plant_sources**2 if plant_sources else math.inf
