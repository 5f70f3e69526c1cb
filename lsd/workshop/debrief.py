"""The sentence that leads the debrief on the projector."""

import statistics
from collections.abc import Sequence

from lsd.support.formatting import counted, listing, percent
from lsd.workshop.ranking import Placing, players
from lsd.workshop.records import LSD_APART, Round


def round_apart(rounds: Sequence[Round], played: Round) -> Round | None:
    """For a round after talking, the one in which the same governments planned apart."""
    if played.setup.game != "talk":
        return None
    return next(r for r in reversed(rounds[: played.number - 1]) if r.setup.game == "apart")


def luck_and_judgement(ranking: Sequence[Placing]) -> str:
    lucky = [s.name for s in ranking if s.place_in_future == 1]
    wise = [s.name for s in ranking if s.place_overall == 1]
    if not wise:
        return "No team handed in a plan."
    if set(lucky) == set(wise):
        return f"{listing(wise, 3)} did best, both in this future and over all futures."
    return f"{listing(lucky, 3)} did best in this future. Over all futures, {listing(wise, 3)} did."


def cost_of_planning_apart(apart: Sequence[Placing], talked: Sequence[Placing] | None) -> str:
    """The governments' mean gap to the best plan, beside the gap that LSD predicts for their partition."""
    (predicted,) = (s.entrant for s in apart if s.entrant.rival == LSD_APART)
    mended = ", once mended" if predicted.fault else ""
    after = "" if talked is None else f" After talking: {_mean_gap(talked)}."
    return (
        f"Planning apart: {_mean_gap(apart)}.{after} "
        f"The predicted gap for this split is {percent(predicted.score.gap)}{mended}."
    )


def _mean_gap(ranking: Sequence[Placing]) -> str:
    entrants = [placing.entrant for placing in players(ranking)]
    if not entrants:
        return "no plans"
    text = f"{percent(statistics.fmean(e.score.gap for e in entrants))} above the best plan"
    if len(entrants) > 1:
        text += " on average"
    if mended := sum(bool(e.fault) for e in entrants):
        text += f", with {counted(mended, 'plan')} that had to be mended"
    return text
