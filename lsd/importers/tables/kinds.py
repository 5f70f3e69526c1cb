"""Recognises square tables that are something other than they were taken for, and says what to do instead."""

import numpy as np

from lsd.importers.tables import words
from lsd.importers.tables.accounts import Accounts
from lsd.importers.tables.figures import Figures
from lsd.importers.tables.ledger import Ledger
from lsd.importers.tables.ranges import range_of
from lsd.importers.tables.reading import AS_FLOWS, Cure, Reading, Refusal
from lsd.support.arrays import Floats

# A rate on the diagonal is below 1, and a Leontief inverse is seldom above this there. Larger cells are flows.
_LARGEST_OWN_USE = 2
# Rows that all add up to more than this hold amounts of money, not rates.
_LARGEST_SUM_OF_RATES = 2
# In a supply table, most industries make more than this share of their output as their own product.
_OWN_PRODUCT_SHARE = 0.5
# The rounded digits of an inverse make some rates negative, but not more than this share of them all, by size.
_NEGATIVE_SHARE = 0.1


def refuse_other_kinds(figures: Figures, reading: Reading) -> None:
    """Raises Refusal if the table is plainly not of the kind that `reading` takes it for."""
    place = figures.block.place
    if _is_social_accounting_matrix(figures):
        raise Refusal(
            f"{place}: this looks like a social accounting matrix. Labour, households and the like are accounts "
            "beside the sectors, and each spends all that it receives, so nothing is left as final demand. Their "
            "purchases can be the sectors' final demand.",
            _cures_for_social_accounts(figures, reading),
        )
    if _is_supply_table(figures):
        raise Refusal(
            f"{place}: this looks like a supply table, which says who makes each product and not who uses it. Import "
            "the agency's symmetric table, or its use table."
        )
    if _is_transposed(figures) and not reading.demand_range:
        raise Refusal(
            f"{place}: value added stands where final demand should, and final demand in its place.",
            [Cure("read it the other way round", {"transpose": not reading.transpose})],
        )
    if not reading.inverse and looks_like_inverse(figures):
        changes = {"inverse": True, "flows": False} if reading.flows else {"inverse": True}
        raise Refusal(
            f"{place}: this looks like a Leontief inverse, a table of total requirements. Every sector needs at "
            "least 1 of itself, which rates cannot.",
            [Cure("recover the rates from it", changes)],
        )
    if _is_identity_less_rates(figures.matrix):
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
    """Whether the rows add up to a total, or the diagonal is large.

    Other large cells say nothing, since a rate between two different units can have any size.
    """
    has_large_diagonal = bool(figures.matrix.diagonal().max() > _LARGEST_OWN_USE)
    return Accounts(figures).rows_add_up() or (has_large_diagonal and not looks_like_inverse(figures))


def looks_like_inverse(figures: Figures) -> bool:
    """Whether the diagonal is a little above 1, and the rates that the block would stand for are nearly all positive."""
    diagonal = figures.matrix.diagonal()
    diagonal_fits = diagonal.min() >= 1 and np.median(diagonal) < _LARGEST_OWN_USE
    are_whole_numbers = figures.last_digit == 1
    if not diagonal_fits or are_whole_numbers or Accounts(figures).rows_add_up():
        return False
    rates = rates_behind(figures.matrix)
    if rates is None:
        return False
    negative_part = -np.minimum(rates, 0).sum()
    return bool(negative_part <= _NEGATIVE_SHARE * np.abs(rates).sum())


def rates_behind(inverse: Floats) -> Floats | None:
    """The rates d = I - L^-1 whose Leontief inverse is L, or None if L cannot be inverted."""
    try:
        rates = np.eye(len(inverse)) - np.linalg.inv(inverse)
    except np.linalg.LinAlgError:
        return None
    return rates if np.isfinite(rates).all() else None


def _is_identity_less_rates(matrix: Floats) -> bool:
    off_diagonal = matrix[~np.eye(len(matrix), dtype=bool)]
    others_are_negative = (off_diagonal <= 0).all() and (off_diagonal < 0).any()
    return bool(others_are_negative and (matrix.diagonal() > 0).all())


def _is_supply_table(figures: Figures) -> bool:
    """Whether large figures lie mostly on the diagonal, and either add up to output or have only imports beside them."""
    diagonal = figures.matrix.diagonal()
    is_mostly_own = diagonal > _OWN_PRODUCT_SHARE * figures.inputs.block_sums
    if is_mostly_own.mean() <= 0.5 or np.median(diagonal) <= _LARGEST_OWN_USE:
        return False
    if any(words.is_output(line.labels) for line in figures.uses.block_totals + figures.inputs.block_totals):
        return True
    labels = [line.labels for line in figures.lines]
    has_supply = any(words.is_supply(each) or words.is_imports(each) for each in labels)
    has_use = any(
        words.is_spending(each) or words.is_demand(each) or words.is_value_added(each) for each in labels
    )
    return has_supply and not has_use


def _is_social_accounting_matrix(figures: Figures) -> bool:
    """Whether labour or households are in the block, all of which spends what it receives and leaves no final demand."""
    uses = figures.uses
    block = figures.block
    receipts = uses.block_sums
    spends_what_it_receives = uses.agrees(receipts, figures.inputs.block_sums).all()
    # The rows and columns of any symmetric matrix have equal sums, which then prove nothing.
    is_symmetric = np.allclose(figures.matrix, figures.matrix.T)
    if len(block.rows) <= 2 or not spends_what_it_receives or is_symmetric:
        return False
    zero = np.zeros_like(receipts)
    if any(any(line.labels) and not uses.agrees(line.values, zero).all() for line in uses.items):
        return False
    names_institutions = any(words.is_institution(block.row_side.labels(row)) for row in block.rows)
    are_amounts = receipts.min() > _LARGEST_SUM_OF_RATES
    has_factor = are_amounts and _first_factor(figures.matrix) is not None
    return bool(names_institutions or has_factor)


def _first_factor(matrix: Floats) -> int | None:
    """The first account, after two sectors or more, that they pay and that buys nothing from them, as labour does."""
    for account in range(2, len(matrix)):
        is_paid = matrix[account, :account].any()
        buys = matrix[: account + 1, account].any()
        if is_paid and not buys:
            return account
    return None


def _cures_for_social_accounts(figures: Figures, reading: Reading) -> list[Cure]:
    """Proposes the first unbroken run of sectors as the block, if there is one."""
    block = figures.block
    labels = [block.row_side.labels(row) for row in block.rows]
    is_sector = [not (words.is_institution(each) or words.is_account(each)) for each in labels]
    if not any(is_sector):
        return []
    first = is_sector.index(True)
    factor = _first_factor(figures.matrix)
    end = first + 1
    while end < len(labels) and is_sector[end] and end != factor:
        end += 1
    cells = range_of(block.rows[first:end], block.columns[first:end])
    changes = {"range": cells} if reading.flows else {"range": cells, "flows": True}
    return [Cure("take only its sectors", changes)]


def _is_transposed(figures: Figures) -> bool:
    """Whether the lines beside the block sound like value added, or those below it like final demand."""
    beside = _leaning_to_demand(figures.uses)
    below = _leaning_to_demand(figures.inputs)
    value_added_is_beside = beside < 0 and below >= 0
    demand_is_only_below = below > 0 and not figures.uses.items
    return value_added_is_beside or demand_is_only_below


def _leaning_to_demand(ledger: Ledger) -> int:
    """How many more of the lines sound like final demand than like value added."""
    leaning = 0
    for line in ledger.lines:
        if words.is_intermediate(line.labels):
            continue
        if words.is_primary_input(line.labels):
            leaning -= 1
        elif words.is_spending(line.labels):
            leaning += 1
    return leaning
