"""How often the forecast's 80 % band holds, and how it scores against the textbook fit.

    python -m benchmarks.histories FILE [--calibrate]

FILE is the World Bank's "Electric power consumption (kWh per capita)", or any file of many series. Series are
sorted by name. Every second one is for calibration, and the figures are for the others unless a row says "all".
"""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri
from threadpoolctl import threadpool_limits

from lsd.files.disk import read_file
from lsd.forecast import growth
from lsd.forecast.history import FEWEST_VALUES, History
from lsd.importers.histories import Selection, Unclear, find_tables, read_history
from lsd.support.arrays import Floats
from lsd.support.errors import ModelError

EDGE = float(ndtri(0.9))
# A little over 80 %, because a band holds less often on series that it was not fitted to.
HELD_IN_CALIBRATION = 0.82
# The World Bank's regions and income groups, which contain the countries that are held out.
GROUPS = """AFE AFW ARB CEB CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD IBT IDA IDB IDX LAC LCN LDC LMC LMY LTE
MEA MIC MNA NAC OED PRE PST SAS SSA SSF TEA TEC TLA TMN TSA TSS UMC WLD""".split()  # noqa: SIM905


@dataclass(frozen=True)
class View:
    """What a forecast is shown of the years up to a cut."""

    name: str
    years: int = 1000
    step: int = 1


WHOLE, SHORT, STEPS = View("whole history"), View("last 5 years", years=5), View("every fifth year", step=5)
# For each spacing of known years, a row for each trial: its past, and then the change that followed.
Trials = dict[tuple[float, ...], Floats]


def read_all(path: str) -> tuple[list[History], list[History]]:
    """The series that stand alone, by name, and those of groups of countries."""
    tables = find_tables(read_file(path))
    try:
        return [read_history(tables, Selection())], []
    except Unclear as unclear:
        question = unclear.questions[0]
    codes = tables[0].columns.get("Country Code", [])
    groups = {tables[0].columns[question.column][at] for at, code in enumerate(codes) if code in GROUPS}
    found = {}
    for name in sorted(question.options):
        try:
            found[name] = read_history(tables, Selection(where=((question.column, name),)))
            found[name].usable()
        except ModelError:
            found.pop(name, None)
    return [found[name] for name in found if name not in groups], [found[n] for n in found if n in groups]


def trials(histories: Sequence[History], horizon: int, view: View = WHOLE, every: int = 0) -> Trials:
    """Each history cut `horizon` years before its end and, with `every`, at that interval before."""
    rows = defaultdict(list)
    for history in histories:
        years, values = history.usable()
        actual = dict(zip(years, values, strict=True))
        last = history.years[-1] - horizon
        for cut in range(last, history.years[0], -every) if every else [last]:
            shown = (years <= cut) & (years > cut - view.years) & ((cut - years) % view.step == 0)
            if cut in actual and cut + horizon in actual and shown.sum() >= FEWEST_VALUES:
                ago, past = growth.recent(years[shown], values[shown])
                rows[tuple(ago)].append([*past, math.log(actual[cut + horizon] / actual[cut])])
    return {ago: np.array(found) for ago, found in rows.items()}


def explained(cases: Trials, horizon: int) -> Iterator[growth.Explanations]:
    for ago, rows in cases.items():
        yield growth.explain(np.array(ago), rows[:, :-1], np.array([float(horizon)]))


def outcomes(cases: Trials) -> Floats:
    return np.concatenate([rows[:, -1] for rows in cases.values()])


def ours(found: Sequence[growth.Explanations], calibration: growth.Calibration = growth.CALIBRATED) -> Floats:
    """A row of means and a row of standard deviations."""
    return np.hstack([np.array(growth.blend(each, calibration))[..., 0] for each in found])


def textbook(cases: Trials, horizon: int) -> Floats:
    """A random walk with drift in the logarithm, fitted to the last 20 years, with the drift's own error."""
    bands = []
    for ago, rows in cases.items():
        kept = max(sum(years < 20 for years in ago), 2)
        gaps = -np.diff([*ago[-kept:], 0])
        changes = np.diff(rows[:, -1 - kept : -1], append=0)
        drift = changes.sum(axis=1) / gaps.sum()
        variance = ((changes - drift[:, None] * gaps) ** 2 / gaps).sum(axis=1) / (kept - 1)
        bands.append([drift * horizon, np.sqrt(variance * (horizon + horizon**2 / gaps.sum()))])
    return np.hstack(bands)


def record(bands: Floats, actual: Floats) -> tuple[float, float]:
    """The share inside the 80 % band, and the interval score (Gneiting and Raftery, 2007): lower is better."""
    mean, spread = bands
    miss = np.maximum(np.abs(actual - mean) - EDGE * spread, 0)
    return float(np.mean(miss == 0)), float(np.mean(2 * EDGE * spread + 10 * miss))


def calibrate(histories: Sequence[History]) -> growth.Calibration:
    """The best log score, then the widening at which the band holds enough of the latest outcomes."""
    kinds = [(horizon, view, 5) for view in (WHOLE, SHORT, STEPS) for horizon in (2, 5, 10, 15, 20)]
    sets = []
    for horizon, view, every in [*kinds, (10, WHOLE, 0), (15, WHOLE, 0)]:
        cases = trials(histories, horizon, view, every)
        sets.append((list(explained(cases, horizon)), outcomes(cases)))

    def calibration(logs: Floats) -> growth.Calibration:
        sizes = np.exp(logs).tolist()
        return growth.Calibration(tuple(sizes[:3]), *sizes[3:])

    def errors(tried: growth.Calibration) -> Iterator[tuple[Floats, Floats]]:
        for found, actual in sets:
            mean, spread = ours(found, tried)
            yield np.abs(actual - mean) / spread, spread

    def loss(logs: Floats) -> float:
        """Under Student's t with 4 degrees of freedom, so that a war or two does not decide the fit."""
        scores = [
            np.log(spread) + 2.5 * np.log1p(error**2 / 4) for error, spread in errors(calibration(logs))
        ]
        return float(np.concatenate(scores).mean())

    start = np.log([0.01, 0.015, 0.025, 0.2, 0.6, 1])
    # Whole countries show almost no passing noise, but a town's weather does, so its size is not fitted.
    bounds = [(start[0], start[0])] + [(None, None)] * 5
    best = calibration(minimize(loss, start, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-5}).x)
    latest = [error for error, _ in errors(best)][len(kinds) :]
    factor = float(np.quantile(np.concatenate(latest), HELD_IN_CALIBRATION)) / EDGE
    return replace(best, widening=best.widening * factor, shortness=best.shortness * factor)


def run(path: str, refit: bool) -> None:
    single, groups = read_all(path)
    held_out = single[1::2]
    calibration = calibrate(single[::2]) if refit else growth.CALIBRATED
    print(calibration)
    print("| Series | Cut | Shown | Years ahead | Trials | Inside | Score | Textbook: inside | Score |")
    rows = [
        *(("held out", held_out, 0, WHOLE, horizon) for horizon in (10, 15)),
        *(("all", single + groups, 0, WHOLE, horizon) for horizon in (5, 10, 15)),
        *(("held out", held_out, 1, WHOLE, horizon) for horizon in (1, 5, 10, 20, 30)),
        *(("held out", held_out, 1, view, 10) for view in (SHORT, STEPS)),
    ]
    for name, histories, every, view, horizon in rows:
        if cases := trials(histories, horizon, view, every):
            cells = [name, "every year" if every else "latest", view.name, horizon, len(outcomes(cases))]
            for bands in (ours(list(explained(cases, horizon)), calibration), textbook(cases, horizon)):
                inside, score = record(bands, outcomes(cases))
                cells += [f"{100 * inside:.0f} %", f"{score:.2f}"]
            print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    threadpool_limits(1)
    run(sys.argv[1], refit="--calibrate" in sys.argv)
