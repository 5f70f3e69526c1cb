"""A round's plans on the scorecard: which of its columns a screen has room for, and the places on each."""

import math
from collections.abc import Sequence

from lsd.analysis.decision.scorecard import COST_NOW, EXPECTED_COST, REGRET, Column, Measure, columns_of
from lsd.model import Model
from lsd.workshop.ranking import Placing, places_by

# Beside the columns of money, a projector or a phone has room for so many shortages and caps.
_MOST_SUBJECTS = 4


def columns_to_rank_by(model: Model) -> list[Column]:
    """The scorecard's columns, without the regret, which would rank as the expected cost does."""
    return [column for column in columns_of(model) if column != REGRET]


def figure_of(placing: Placing, column: Column) -> float:
    """NaN while it is still being worked out."""
    score = placing.entrant.score
    known_first = {COST_NOW.key: placing.bill.now, EXPECTED_COST.key: score.expected_cost}
    return (score.figures | known_first).get(column.key, math.nan)


def is_known(ranking: Sequence[Placing], column: Column) -> bool:
    return not any(math.isnan(figure_of(placing, column)) for placing in ranking)


def ranked_by(ranking: Sequence[Placing], column: Column) -> list[tuple[int | None, Placing]]:
    """Each plan with its place on a column that is known, the best first. Plans that tie keep the ranking's order."""
    return places_by(ranking, lambda placing: figure_of(placing, column))


def columns_shown(model: Model, ranking: Sequence[Placing], chosen: Column = EXPECTED_COST) -> list[Column]:
    """The columns of money, the `chosen` one, and the shortages and caps on which the plans differ most."""
    columns = columns_to_rank_by(model)
    with_subject = [column for column in columns if column.subject]
    most_telling = sorted(with_subject, key=lambda column: (column != chosen, -_spread(ranking, column)))
    left_out = most_telling[_MOST_SUBJECTS:]
    return [column for column in columns if column not in left_out]


def _spread(ranking: Sequence[Placing], column: Column) -> float:
    """How far apart the plans lie: as a share of the time, or of the highest use."""
    if not is_known(ranking, column):
        return 0.0
    figures = [figure_of(placing, column) for placing in ranking]
    whole = 1.0 if column.measure is Measure.SHORT else max(figures)
    return (max(figures) - min(figures)) / whole if whole else 0.0
