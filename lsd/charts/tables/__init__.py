"""Results as tables for people. A cell keeps its exact value for downloads beside the text that is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from lsd.analysis.optimum import Verdict
from lsd.model import Model
from lsd.support.formatting import as_html, likelihood, number, percent, plus_or_minus
from lsd.wording.optimum import gap_text

TABLE_CSS = Path(__file__).with_name("tables.css").read_text(encoding="utf-8")

# Whether a column holds numbers is judged by so many rows.
_ROWS_SAMPLED = 100
# Longer text among numbers, such as why there is none, is aligned to the left so that it can wrap.
_LONGEST_TEXT_AMONG_NUMBERS = 15


class Shown(NamedTuple):
    """A number together with the text that stands for it."""

    value: float
    text: str


Cell = str | float | Shown


@dataclass(frozen=True)
class Table:
    """A header and rows of cells.

    `written` gives the text of a plain number. By default that has the digits which a person would say aloud.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    written: Callable[[float], str] = number

    @classmethod
    def of(cls, frame: pd.DataFrame, written: Callable[[float], str] = number) -> Self:
        return cls(list(map(str, frame.columns)), frame.astype(object).to_numpy().tolist(), written)

    @classmethod
    def of_columns(cls, columns: Mapping[str, Sequence[Cell]]) -> Self:
        return cls(list(columns), list(zip(*columns.values(), strict=True)))

    def values(self) -> list[Sequence[object]]:
        """The header and the exact values."""
        rows = [[cell.value if isinstance(cell, Shown) else cell for cell in row] for row in self.rows]
        return [self.header, *rows]

    def texts(self, most: int | None = None) -> list[list[str]]:
        """The text of each cell, in all rows or the first `most`."""
        return [[self._text(cell) for cell in row] for row in self.rows[:most]]

    def _text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        return cell.text if isinstance(cell, Shown) else self.written(cell)

    def numeric(self) -> list[bool]:
        """Which columns hold numbers, and so align to the right."""
        sample = self.rows[:_ROWS_SAMPLED]
        return [any(not isinstance(row[at], str) for row in sample) for at in range(len(self.header))]

    def html(self, most: int | None = None) -> str:
        """The table as HTML, with all rows or the first `most`."""
        numeric = self.numeric()
        head = "".join(
            _html_cell("th", title, is_number) for title, is_number in zip(self.header, numeric, strict=True)
        )
        body = []
        for row in self.rows[:most]:
            cells = []
            for cell, is_number in zip(row, numeric, strict=True):
                is_sentence = isinstance(cell, str) and len(cell) > _LONGEST_TEXT_AMONG_NUMBERS
                cells.append(_html_cell("td", self._text(cell), is_number and not is_sentence))
            body.append(f"<tr>{''.join(cells)}</tr>")
        return f'<table class="lsd"><thead><tr>{head}</tr></thead><tbody>{"".join(body)}</tbody></table>'


def _html_cell(tag: str, words: str, is_number: bool) -> str:
    alignment = ' class="number"' if is_number else ""
    return f"<{tag}{alignment}>{as_html(words)}</{tag}>"


def compared(value: float) -> str:
    """One digit more than usual, for a number that is to be compared with others close to it."""
    return number(value, 5)


def with_unit(title: str, unit: str) -> str:
    """A title followed by its unit in brackets, if it has one."""
    return f"{title} ({unit})" if unit else title


def money_title(title: str, model: Model) -> str:
    return with_unit(title, model.currency)


def share_cell(fraction: float) -> Shown:
    return Shown(fraction, percent(fraction))


def chance_cell(chance: float) -> Shown:
    return Shown(chance, likelihood(chance))


def about_cell(value: float, margin: float = 0.0) -> Shown:
    """An estimate with its margin, or an exact value with the digits to compare it by."""
    return Shown(value, f"{number(value)}{plus_or_minus(margin)}" if margin else compared(value))


def short_cell(value: float) -> Shown:
    """A value that keeps the usual digits, however its table writes numbers."""
    return Shown(value, number(value))


def cost_cell(verdict: Verdict) -> Shown:
    return about_cell(verdict.evaluation.expected_cost, verdict.evaluation.margin)


def gap_cell(verdict: Verdict) -> Cell:
    """A plan's gap, or why it has none."""
    if not verdict.evaluation.feasible:
        return f"infeasible: {verdict.evaluation.fault}"
    return Shown(verdict.gap, gap_text(verdict))
