"""The sentences that draw a debrief's lesson, for the room and for one government."""

import statistics
from collections.abc import Sequence

from lsd.analysis.decision.scorecard import Column
from lsd.model import Model
from lsd.support.formatting import counted, listing, number, percent
from lsd.wording.decision.scorecard import extremes
from lsd.workshop.ranking import Placing, placing_of, players
from lsd.workshop.records import LSD_APART, Score
from lsd.workshop.scorecards import figure_of

_NO_PLANS = "No team handed in a plan."


def luck_and_judgement(ranking: Sequence[Placing]) -> str:
    """Who did best in the revealed future, and who over all futures."""
    lucky = [placing.name for placing in ranking if placing.place_in_future == 1]
    wise = [placing.name for placing in ranking if placing.place_overall == 1]
    if not wise:
        return _NO_PLANS
    if set(lucky) == set(wise):
        return f"{listing(wise, 3)} did best, both in this future and over all futures."
    return f"{listing(lucky, 3)} did best in this future. Over all futures, {listing(wise, 3)} did."


def spread_of_teams(model: Model, ranking: Sequence[Placing], column: Column) -> str:
    """Which teams do best and worst on a column of the scorecard."""
    figures = {placing.name: figure_of(placing, column) for placing in players(ranking)}
    return extremes(model, column, figures) if figures else _NO_PLANS


def cost_of_planning_apart(apart: Sequence[Placing], talked: Sequence[Placing] | None) -> str:
    """The governments' mean gap to the best plan, before and after any talking, beside the gap that LSD predicts."""
    return " ".join(_gaps(apart, talked, _prediction(apart)))


def cost_to_a_government(apart: Sequence[Placing], talked: Sequence[Placing] | None, team: int) -> list[str]:
    """The same for the government of one team, with a sentence on each line."""

    def own(ranking: Sequence[Placing]) -> list[Placing]:
        placing = placing_of(ranking, team)
        return [placing] if placing else []

    return _gaps(own(apart), None if talked is None else own(talked), _prediction(apart))


def _gaps(apart: Sequence[Placing], talked: Sequence[Placing] | None, prediction: str) -> list[str]:
    sentences = [f"Planning apart: {_mean_gap(apart)}."]
    if talked is not None:
        sentences.append(f"After talking: {_mean_gap(talked)}.")
    return [*sentences, prediction]


def _prediction(apart: Sequence[Placing]) -> str:
    predicted = next(placing.entrant for placing in apart if placing.entrant.reference == LSD_APART)
    mended = ", once mended" if predicted.fault else ""
    return f"The predicted gap for this split is {_mean_excess([predicted.score])}{mended}."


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
