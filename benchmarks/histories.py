"""How often the forecast's 80 % band holds, and how it scores against the textbook fit.

    python -m benchmarks.histories FILE [--calibrate]

FILE is the World Bank's "Electric power consumption (kWh per capita)", or any file of many series. Series are
sorted by name. Every second one is for calibration, and the figures are for the others unless a row says "all".

A trial cuts a history at some year, forecasts from what came before, and compares that with what followed.
"""

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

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

# The 80 % band reaches this many standard deviations to each side.
HALF_WIDTH = float(ndtri(0.9))
# The interval score's charge for each unit by which the band is missed: 2 / (1 - 80 %).
MISS_PENALTY = 10
# A little over 80 %, because a band holds less often on series that it was not fitted to.
HELD_IN_CALIBRATION = 0.82
# The fit stops once a step gains less than this share of the loss. The constants are kept to three digits.
FIT_TOLERANCE = 1e-5
TEXTBOOK_YEARS = 20
# The World Bank's regions and income groups, which contain the countries that are held out.
GROUPS = """AFE AFW ARB CEB CSS EAP EAR EAS ECA ECS EMU EUU FCS HIC HPC IBD IBT IDA IDB IDX LAC LCN LDC LMC LMY LTE
MEA MIC MNA NAC OED PRE PST SAS SSA SSF TEA TEC TLA TMN TSA TSS UMC WLD""".split()  # noqa: SIM905


@dataclass(frozen=True)
class View:
    """What a forecast is shown of a history: every `step`th of the last `years` years up to the cut."""

    name: str
    years: float = math.inf
    step: int = 1


WHOLE = View("whole history")
SHORT = View("last 5 years", years=5)
TWELVE_YEARS = View("last 12 years", years=12)
STEPS = View("every fifth year", step=5)


class Bands(NamedTuple):
    """For each trial, the mean and the standard deviation that were forecast for the logarithm's change."""

    mean: Floats
    spread: Floats


@dataclass(frozen=True)
class Trials:
    """Trials at one horizon. Those whose known years are spaced alike are grouped, to be forecast together."""

    horizon: int
    # For each spacing, given as years before the cut, a row of past changes for each trial.
    pasts: dict[tuple[float, ...], Floats]
    # The change that followed in each trial, in the same order.
    outcomes: Floats

    def mix_forecasts(self) -> list[growth.MixForecasts]:
        years_ahead = np.array([float(self.horizon)])
        return [
            growth.forecast_each_mix(np.array(years_ago), past_changes, years_ahead)
            for years_ago, past_changes in self.pasts.items()
        ]


def read_all(path: str) -> tuple[list[History], list[History]]:
    """The file's usable series in the order of their names: those that stand alone, and groups of countries."""
    tables = find_tables(read_file(path))
    try:
        return [read_history(tables, Selection())], []
    except Unclear as unclear:
        question = unclear.questions[0]
    columns = tables[0].columns
    codes = columns.get("Country Code", [])
    group_names = {columns[question.column][record] for record, code in enumerate(codes) if code in GROUPS}

    singles = []
    groups = []
    for name in sorted(question.options):
        as_published = Selection(where=((question.column, name),), figures="amounts", last_year="keep")
        try:
            history = read_history(tables, as_published)
            history.usable()
        except ModelError:
            continue
        if name in group_names:
            groups.append(history)
        else:
            singles.append(history)
    return singles, groups


def make_trials(
    histories: Sequence[History], horizon: int, view: View = WHOLE, every: int | None = None
) -> Trials:
    """Cuts each history `horizon` years before its end and, with `every`, again at that interval before."""
    pasts = defaultdict(list)
    outcomes = defaultdict(list)
    for history in histories:
        years, values = history.usable()
        value_in = dict(zip(years, values, strict=True))
        last_cut = history.years[-1] - horizon
        cuts = range(last_cut, history.years[0], -every) if every else [last_cut]
        for cut in cuts:
            age = cut - years
            is_shown = (age >= 0) & (age < view.years) & (age % view.step == 0)
            if cut in value_in and cut + horizon in value_in and is_shown.sum() >= FEWEST_VALUES:
                years_ago, past_changes = growth.recent_changes(years[is_shown], values[is_shown])
                spacing = tuple(years_ago)
                pasts[spacing].append(past_changes)
                outcomes[spacing].append(math.log(value_in[cut + horizon] / value_in[cut]))
    return Trials(
        horizon,
        pasts={spacing: np.array(rows) for spacing, rows in pasts.items()},
        outcomes=np.array([outcome for group in outcomes.values() for outcome in group]),
    )


def our_bands(
    mix_forecasts: Sequence[growth.MixForecasts], calibration: growth.Calibration = growth.CALIBRATED
) -> Bands:
    means, spreads = zip(*(growth.blend(group, calibration) for group in mix_forecasts), strict=True)
    return Bands(np.concatenate(means).ravel(), np.concatenate(spreads).ravel())


def textbook_bands(trials: Trials) -> Bands:
    """A random walk with drift in the logarithm, fitted to the last 20 years, with the drift's own error."""
    horizon = trials.horizon
    means = []
    spreads = []
    for years_ago, past_changes in trials.pasts.items():
        step_count = max(sum(years < TEXTBOOK_YEARS for years in years_ago), 2)
        gaps = -np.diff(years_ago[-step_count:], append=0)
        steps = np.diff(past_changes[:, -step_count:], append=0)
        drift = steps.sum(axis=1) / gaps.sum()
        residuals = steps - drift[:, None] * gaps
        yearly_variance = (residuals**2 / gaps).sum(axis=1) / (step_count - 1)
        means.append(drift * horizon)
        spreads.append(np.sqrt(yearly_variance * (horizon + horizon**2 / gaps.sum())))
    return Bands(np.concatenate(means), np.concatenate(spreads))


def share_inside(bands: Bands, outcomes: Floats) -> float:
    return float(np.mean(_misses(bands, outcomes) == 0))


def interval_score(bands: Bands, outcomes: Floats) -> float:
    """The band's width plus a charge for each miss (Gneiting and Raftery, 2007). Lower is better."""
    width = 2 * HALF_WIDTH * bands.spread
    return float(np.mean(width + MISS_PENALTY * _misses(bands, outcomes)))


def _misses(bands: Bands, outcomes: Floats) -> Floats:
    """How far each outcome lies outside its band."""
    return np.maximum(np.abs(outcomes - bands.mean) - HALF_WIDTH * bands.spread, 0)


def calibrate(histories: Sequence[History]) -> growth.Calibration:
    """The constants with the best log score, widened until the band holds enough of the latest outcomes."""
    latest = [make_trials(histories, horizon) for horizon in (10, 15)]
    earlier = [
        make_trials(histories, horizon, view, every=5)
        for view in (WHOLE, SHORT, STEPS)
        for horizon in (2, 5, 10, 15, 20)
    ]
    best = _best_fit(earlier + latest)

    mix_forecasts, outcomes = _pooled(latest)
    bands = our_bands(mix_forecasts, best)
    errors = np.abs(outcomes - bands.mean) / bands.spread
    factor = float(np.quantile(errors, HELD_IN_CALIBRATION)) / HALF_WIDTH
    return replace(best, widening=best.widening * factor, shortness=best.shortness * factor)


def _best_fit(trial_sets: Sequence[Trials]) -> growth.Calibration:
    """The constants with the best log score. The search is over their logarithms, which keeps them above 0."""
    mix_forecasts, outcomes = _pooled(trial_sets)

    def calibration_of(logs: Floats) -> growth.Calibration:
        noise, shock, rate, trust, widening, shortness = np.exp(logs).tolist()
        return growth.Calibration((noise, shock, rate), trust, widening, shortness)

    def loss(logs: Floats) -> float:
        """Minus the log score, under Student's t with 4 degrees of freedom lest a war or two decide the fit."""
        bands = our_bands(mix_forecasts, calibration_of(logs))
        errors = np.abs(outcomes - bands.mean) / bands.spread
        return float(np.mean(np.log(bands.spread) + 2.5 * np.log1p(errors**2 / 4)))

    start = np.log([0.01, 0.015, 0.025, 0.2, 0.6, 1])
    # Whole countries show almost no passing noise, but a town's weather does, so its size is not fitted.
    bounds = [(start[0], start[0])] + [(None, None)] * 5
    result = minimize(loss, start, method="L-BFGS-B", bounds=bounds, options={"ftol": FIT_TOLERANCE})
    return calibration_of(result.x)


def _pooled(trial_sets: Sequence[Trials]) -> tuple[list[growth.MixForecasts], Floats]:
    """The forecasts of each mix, and the outcomes, of several sets of trials as one."""
    mix_forecasts = [group for trials in trial_sets for group in trials.mix_forecasts()]
    return mix_forecasts, np.concatenate([trials.outcomes for trials in trial_sets])


def print_table(singles: list[History], groups: list[History], calibration: growth.Calibration) -> None:
    series = {"held out": singles[1::2], "all": singles + groups}

    def print_row(name: str, horizon: int, view: View = WHOLE, every: int | None = None) -> None:
        trials = make_trials(series[name], horizon, view, every)
        if not trials.pasts:
            return
        cells = [name, "every year" if every else "latest", view.name, horizon, len(trials.outcomes)]
        for bands in (our_bands(trials.mix_forecasts(), calibration), textbook_bands(trials)):
            cells.append(f"{100 * share_inside(bands, trials.outcomes):.0f} %")
            cells.append(f"{interval_score(bands, trials.outcomes):.2f}")
        print(f"| {' | '.join(map(str, cells))} |")

    print("| Series | Cut | Shown | Years ahead | Trials | Inside | Score | Textbook: inside | Score |")
    for horizon in (10, 15):
        print_row("held out", horizon)
    for horizon in (5, 10, 15):
        print_row("all", horizon)
    for horizon in (1, 5, 10, 20, 30):
        print_row("held out", horizon, every=1)
    for view in (SHORT, TWELVE_YEARS, STEPS):
        print_row("held out", 10, view, every=1)


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    threadpool_limits(1)
    singles, groups = read_all(sys.argv[1])
    calibration = calibrate(singles[::2]) if "--calibrate" in sys.argv else growth.CALIBRATED
    print(calibration)
    print_table(singles, groups, calibration)


if __name__ == "__main__":
    main()
