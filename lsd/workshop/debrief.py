"""The sentence that leads the debrief on the projector."""

import statistics
from collections.abc import Sequence

from lsd.support.formatting import counted, listing, number, percent
from lsd.workshop.ranking import Placing, players
from lsd.workshop.records import LSD_APART, Round, Score


def luck_and_judgement(ranking: Sequence[Placing]) -> str:
    """Who did best in the revealed future, and who over all futures."""
    lucky = [placing.name for placing in ranking if placing.place_in_future == 1]
    wise = [placing.name for placing in ranking if placing.place_overall == 1]
    if not wise:
        return "No team handed in a plan."
    if set(lucky) == set(wise):
        return f"{listing(wise, 3)} did best, both in this future and over all futures."
    return f"{listing(lucky, 3)} did best in this future. Over all futures, {listing(wise, 3)} did."


def round_apart(rounds: Sequence[Round], played: Round) -> Round | None:
    """For a round after talking, the one in which the same governments planned apart."""
    if played.setup.game != "talk":
        return None
    earlier_rounds = rounds[: played.number - 1]
    return next(earlier for earlier in reversed(earlier_rounds) if earlier.setup.game == "apart")


def cost_of_planning_apart(apart: Sequence[Placing], talked: Sequence[Placing] | None) -> str:
    """The governments' mean gap to the best plan, before and after any talking, beside the gap that LSD predicts."""
    predicted = next(placing.entrant for placing in apart if placing.entrant.reference == LSD_APART)
    mended = ", once mended" if predicted.fault else ""
    sentences = [f"Planning apart: {_mean_gap(apart)}."]
    if talked is not None:
        sentences.append(f"After talking: {_mean_gap(talked)}.")
    sentences.append(f"The predicted gap for this split is {_mean_excess([predicted.score])}{mended}.")
    return " ".join(sentences)


def _mean_gap(ranking: Sequence[Placing]) -> str:
    """Such as '4 % above the best plan on average'."""
    entrants = [placing.entrant for placing in players(ranking)]
    if not entrants:
        return "no plans"
    text = f"{_mean_excess([entrant.score for entrant in entrants])} above the best plan"
    if len(entrants) > 1:
        text += " on average"
    if mended := [entrant for entrant in entrants if entrant.fault]:
        text += f", with {counted(len(mended), 'plan')} that had to be mended"
    return text


def _mean_excess(scores: Sequence[Score]) -> str:
    """The mean gap or, where there is none, the mean regret."""
    if all(score.has_gap for score in scores):
        return percent(statistics.fmean(score.gap for score in scores))
    return number(statistics.fmean(score.regret for score in scores))
