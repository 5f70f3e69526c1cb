"""Recognises square tables that are something other than they were taken for, and says what to do instead."""

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.accounts import Accounts
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.ledger import Ledger
from lsd.importers.tables.ranges import range_of
from lsd.importers.tables.reading import Cure, Reading, Refusal
from lsd.support.arrays import Floats

AS_FLOWS = Cure("read the cells as flows", {"flows": True})


def refuse_other_kinds(figures: Figures, reading: Reading) -> None:
    place = f"{figures.sheet.place()}, cells {figures.block.range}"
    if _is_social_accounts(figures):
        raise _social_accounts_refusal(figures, reading, place)
    if _is_turned(figures) and not reading.demand_range:
        turn = Cure("read it the other way round", {"transpose": not reading.transpose})
        raise Refusal(
            f"{place}: value added stands where final demand should, and final demand in its place.", [turn]
        )
    if not reading.inverse and looks_like_inverse(figures):
        changes = {"inverse": True} | ({"flows": False} if reading.flows else {})
        raise Refusal(
            f"{place}: this looks like a Leontief inverse, a table of total requirements. Every sector needs at "
            "least 1 of itself, which rates cannot.",
            [Cure("recover the rates from it", changes)],
        )
    others = figures.matrix[~np.eye(len(figures.matrix), dtype=bool)]
    if (others < 0).any() and (others <= 0).all() and (figures.matrix.diagonal() > 0).all():
        raise Refusal(
            f"{place}: this looks like the matrix I − A, since only its diagonal is positive. Import the table of "
            "rates or flows that it was made from."
        )
    if not reading.flows and Accounts(figures).rows_add_up():
        raise Refusal(
            f"{place}: the cells are flows, not rates: with final demand they add up to the table's totals.",
            [AS_FLOWS],
        )


def looks_like_flows(figures: Figures) -> bool:
    """Rates between different units can be large too, but not on the diagonal, nor so that rows add up to a total."""
    is_large = bool(figures.matrix.diagonal().max() > 2)
    return Accounts(figures).rows_add_up() or (is_large and not looks_like_inverse(figures))


def looks_like_inverse(figures: Figures) -> bool:
    matrix, diagonal = figures.matrix, figures.matrix.diagonal()
    if (
        not (1 <= diagonal.min() <= np.median(diagonal) < 2)
        or figures.uses.last_digit == 1
        or Accounts(figures).rows_add_up()
    ):
        return False
    rates = rates_behind(matrix)
    return rates is not None and bool(np.minimum(rates, 0).sum() >= -0.1 * np.abs(rates).sum())


def rates_behind(inverse: Floats) -> Floats | None:
    """d = I - L^-1, or None if L has no inverse."""
    try:
        rates = np.eye(len(inverse)) - np.linalg.inv(inverse)
    except np.linalg.LinAlgError:
        return None
    return rates if np.isfinite(rates).all() else None


def _is_social_accounts(figures: Figures) -> bool:
    """Every account spends what it receives, and nothing is left to be final demand."""
    uses, block = figures.uses, figures.block
    is_balanced = bool(uses.agrees(uses.block_sums, figures.inputs.block_sums).all())
    has_people = any(words.is_institution(block.row_side.labels(row)) for row in block.rows)
    has_empty_corner = bool(_first_factor(figures) and uses.block_sums.min() > 2)
    has_demand = any(
        any(line.labels) and not uses.agrees(line.values, 0 * line.values).all() for line in uses.items
    )
    is_one_way = not np.allclose(figures.matrix, figures.matrix.T)
    return (
        len(block.rows) > 2
        and is_balanced
        and is_one_way
        and not has_demand
        and (has_people or has_empty_corner)
    )


def _first_factor(figures: Figures) -> int:
    """The first account that sectors pay and that buys nothing from them, as labour does. 0 if there is none."""
    matrix = figures.matrix
    fitting = (at for at in range(2, len(matrix)) if matrix[at, :at].any() and not matrix[: at + 1, at].any())
    return next(fitting, 0)


def _social_accounts_refusal(figures: Figures, reading: Reading, place: str) -> Refusal:
    block = figures.block
    labels = list(map(block.row_side.labels, block.rows))
    others = [at for at, each in enumerate(labels) if words.is_institution(each) or words.is_account(each)]
    first = next(at for at in range(len(labels) + 1) if at not in others)
    end = min([at for at in (*others, _first_factor(figures)) if at > first], default=len(labels))
    cures = []
    if end > first:
        cells = range_of(block.rows[first:end], block.columns[first:end])
        changes = {"range": cells} | ({} if reading.flows else {"flows": True})
        cures.append(Cure("take only its sectors", changes))
    return Refusal(
        f"{place}: this looks like a social accounting matrix. Labour, households and the like are accounts "
        "beside the sectors, and each spends all that it receives, so nothing is left as final demand. Their "
        "purchases can be the sectors' final demand.",
        cures,
    )


def _is_turned(figures: Figures) -> bool:
    def leaning(ledger: Ledger) -> int:
        """Above 0 if more of the lines sound like final demand than like value added."""
        labels = [line.labels for line in ledger.lines if not words.is_intermediate(line.labels)]
        is_cost = [words.is_value_added(each) or words.is_income(each) for each in labels]
        return sum(
            -1 if cost else words.is_spending(each) for each, cost in zip(labels, is_cost, strict=True)
        )

    uses, inputs = leaning(figures.uses), leaning(figures.inputs)
    return (uses < 0 <= inputs) or (inputs > 0 and not figures.uses.items)
