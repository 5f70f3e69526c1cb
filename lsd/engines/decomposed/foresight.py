"""Costs each future of a linear model as if it had been known before anything was built."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lsd.formulation.linear import LinearProblem, Stage1
from lsd.formulation.period_program import PeriodProgram
from lsd.formulation.plans import NO_PLAN, plan_of_last_resort
from lsd.model.arrays import Arrays
from lsd.scenarios.futures import Futures
from lsd.solvers.bunching import Bunching, scaled_costs
from lsd.solvers.highs import TOLERANCE, LinearProgram
from lsd.solvers.whole import WholeSearch
from lsd.support import progress
from lsd.support.arrays import Floats
from lsd.support.errors import Infeasible


@dataclass(frozen=True, eq=False)
class _BothStages:
    """One program that builds and runs: minimise cost @ z, with 0 <= z <= upper.

    matrix @ z is Stage 2's right-hand side, followed by `fixed_rhs`.
    The columns are Stage 1's, then Stage 2's, and then a slack for each row that is not Stage 2's.
    """

    cost: Floats
    upper: Floats
    matrix: Floats
    fixed_rhs: Floats


class Foresight(NamedTuple):
    """The least total cost that was found in each of the futures. `is_proven`: none could be less."""

    futures: Futures
    costs: Floats
    is_proven: bool


def with_foresight(arrays: Arrays, futures: Futures) -> Foresight:
    problem = LinearProblem(arrays)
    stage1 = problem.stage1()
    for period in arrays.before:
        stage1 = _with_years_before(stage1, PeriodProgram(problem, period))
    costs = np.empty(len(futures.demands))
    is_proven = True
    for at, rows in futures.by_state:
        stage2 = PeriodProgram(problem, arrays.states[at])
        both = _both_stages(stage1, stage2)
        demands = stage2.rhs(futures.demands[rows])
        rhs = np.hstack((demands, np.tile(both.fixed_rhs, (len(demands), 1))))
        scaled = scaled_costs(both.cost, both.matrix, both.upper, rhs)
        if len(problem.whole):
            points, are_best = _one_by_one(both, scaled, rhs, problem)
            is_proven &= are_best
        else:
            points = Bunching(scaled, both.matrix).solve(both.upper, rhs, points=True).points
        costs[rows] = points @ both.cost
    return Foresight(futures, costs + problem.fixed_cost, is_proven)


def _with_years_before(stage1: Stage1, before: PeriodProgram) -> Stage1:
    """Those years are the same in every future, so their columns and rows join what is decided now."""
    links = before.links
    sources = len(before.problem.units)
    balances = sparse.csr_array(before.matrix).toarray()
    links_to_plan = np.zeros((len(links.lower), len(stage1.cost)))
    links_to_plan[:, :sources] = links.matrix[:, :sources].toarray()
    rows = [
        [stage1.matrix, np.zeros((len(stage1.lower), len(before.cost)))],
        [links_to_plan, links.matrix[:, sources:].toarray()],
        [np.zeros((len(balances), len(stage1.cost))), balances],
    ]
    return Stage1(
        cost=np.append(stage1.cost, before.cost),
        upper=np.append(stage1.upper, links.upper),
        matrix=np.block(rows),
        lower=np.concatenate((stage1.lower, links.lower, before.rhs(before.period.highest))),
    )


def _both_stages(stage1: Stage1, stage2: PeriodProgram) -> _BothStages:
    links = stage2.links
    sources = len(stage2.problem.units)
    later_rows = stage2.matrix.shape[0]
    fixed_rhs = np.append(stage1.lower, links.lower)
    # The rows are Stage 2's, then Stage 1's, and then the links between the stages.
    height = later_rows + len(fixed_rhs)
    stage1_rows = slice(later_rows, later_rows + len(stage1.lower))
    link_rows = slice(stage1_rows.stop, height)

    now = np.zeros((height, len(stage1.cost)))
    now[stage1_rows] = stage1.matrix
    now[link_rows, :sources] = links.matrix[:, :sources].toarray()
    later = np.zeros((height, len(stage2.cost)))
    later[:later_rows] = sparse.csr_array(stage2.matrix).toarray()
    later[link_rows] = links.matrix[:, sources:].toarray()
    slacks = -np.eye(height, len(fixed_rhs), -later_rows)
    return _BothStages(
        cost=np.concatenate((stage1.cost, stage2.cost, np.zeros(len(fixed_rhs)))),
        upper=np.concatenate((stage1.upper, links.upper, np.full(len(fixed_rhs), np.inf))),
        matrix=np.hstack((now, later, slacks)),
        fixed_rhs=fixed_rhs,
    )


def _one_by_one(both: _BothStages, cost: Floats, rhs: Floats, problem: LinearProblem) -> tuple[Floats, bool]:
    """A point in whole plants for each row of `rhs`, which bunching cannot give, and whether all are proven best."""
    program = LinearProgram()
    program.add_equalities(both.matrix, program.add_columns(cost, both.upper), rhs[0])
    search = WholeSearch(program, problem.plant_groups)
    points = []
    is_proven = True
    for done, row in enumerate(rhs):
        program.set_rhs(row)
        with progress.step(done, len(rhs), "Solving each future with foresight"):
            point = search.run()
        points.append(_around_cheapest_plan(program, problem) if point is None else point)
        is_proven &= search.is_proven
    return np.where(np.array(points) > TOLERANCE, points, 0.0), is_proven


def _around_cheapest_plan(program: LinearProgram, problem: LinearProblem) -> Floats:
    """Under a tight budget, rounding may find no plants for a future. Those of the cheapest plan serve every one."""
    plants = problem.in_whole_plants(problem.built(plan_of_last_resort(problem)))[problem.whole]
    program.set_bounds(problem.whole, plants, plants)
    if not program.solve():
        raise Infeasible(NO_PLAN)
    return program.values
