"""The debrief's scorecard, as HTML for the projector and as a table to download. Every name is escaped here."""

import math
from collections.abc import Sequence
from html import escape

from lsd.analysis.decision.scorecard import EXPECTED_COST, Column
from lsd.charts.tables import Cell, Table, money_title, with_unit
from lsd.model import Model
from lsd.support.formatting import as_html, number, percent
from lsd.wording.decision.scorecard import figure_text, title_of, unit_of
from lsd.workshop.ranking import Placing
from lsd.workshop.scorecards import columns_to_rank_by, figure_of

# A plan with its place on the column that is ranked by. A reference plan has none.
Row = tuple[int | None, Placing]

# So many rows can still be read on a projector that is 720 pixels high.
_MOST_ROWS = 27


def pages_of(rows: Sequence[Row]) -> list[Sequence[Row]]:
    """The rows in as few pages as will fit, of about equal length."""
    pages = math.ceil(len(rows) / _MOST_ROWS)
    length = math.ceil(len(rows) / pages)
    return [rows[start : start + length] for start in range(0, len(rows), length)]


def scoreboard(model: Model, rows: Sequence[Row], columns: Sequence[Column], chosen: Column) -> str:
    """Each plan's bill in the revealed future, beside its figures over all futures."""
    body = "".join(_row(place, placing, columns, chosen) for place, placing in rows)
    table = f"<table><thead>{_header(model, columns, chosen)}</thead><tbody>{body}</tbody></table>"
    frame = (
        f'class="ws-scorecard" style="--rows:{len(rows)}" tabindex="0" role="group" aria-label="Scorecard"'
    )
    return f"<div {frame}>{table}</div>"


def scorecard_table(model: Model, rows: Sequence[Row]) -> Table:
    """Every column, also those for which the projector has no room."""
    columns = columns_to_rank_by(model)
    titles = [with_unit(title_of(model, column), unit_of(model, column, in_full=True)) for column in columns]
    cells: list[list[Cell]] = []
    for place, placing in rows:
        figures = [figure_of(placing, column) for column in columns]
        cells.append([place or "", placing.name, placing.bill.total, *figures])
    return Table(["Place", "Plan", money_title("Bill in this future", model), *titles], cells)


def _header(model: Model, columns: Sequence[Column], chosen: Column) -> str:
    titles = [_title("Place"), _title("Bill", model.currency, "last-of-future")]
    for column in columns:
        titles.append(_title(title_of(model, column), unit_of(model, column), _mark(column, chosen)))
        if column == EXPECTED_COST:
            titles.append(_title("Gap", kind="unchosen"))
    groups = (
        '<th colspan="2" rowspan="2" class="name">Plan</th><th colspan="2">In this future</th>'
        f'<th colspan="{len(columns) + 1}">Over all futures</th>'
    )
    return f'<tr class="groups">{groups}</tr><tr>{"".join(titles)}</tr>'


def _title(words: str, unit: str = "", kind: str = "") -> str:
    return f'<th class="{kind}">{as_html(words)}<small>{escape(unit)}&nbsp;</small></th>'


def _row(place: int | None, placing: Placing, columns: Sequence[Column], chosen: Column) -> str:
    entrant = placing.entrant
    note = "<small>mended</small> " if entrant.fault else ""
    name = escape(placing.name)
    cells = [
        f'<td class="place">{place or ""}</td>',
        f'<td class="name" title="{name}">{note}<bdi>{name}</bdi></td>',
        f"<td>{placing.place_in_future or ''}</td>",
        f'<td class="last-of-future">{number(placing.bill.total)}</td>',
    ]
    for column in columns:
        figure = figure_of(placing, column)
        text = "…" if math.isnan(figure) else figure_text(column, figure)
        cells.append(f'<td class="{_mark(column, chosen)}">{text}</td>')
        if column == EXPECTED_COST:
            gap = percent(entrant.score.gap) if entrant.score.has_gap else ""
            cells.append(f'<td class="unchosen">{gap}</td>')
    return f'<tr class="{"rival" if entrant.reference else ""}">{"".join(cells)}</tr>'


def _mark(column: Column, chosen: Column) -> str:
    return "chosen" if column == chosen else "unchosen"
