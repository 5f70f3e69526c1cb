"""Results as tables for people. A cell keeps its exact value for downloads beside the text that is shown."""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from lsd.analysis.optimum import Verdict
from lsd.model import Model
from lsd.support.formatting import number, percent
from lsd.wording.optimum import gap_text

TABLE_CSS = Path(__file__).with_name("tables.css").read_text(encoding="utf-8")


class Shown(NamedTuple):
    value: float
    text: str


Cell = str | float | Shown


@dataclass(frozen=True)
class Table:
    """`written` words a plain number: by default with the digits that a person would say aloud."""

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
        return [
            [c if isinstance(c, str) else c.text if isinstance(c, Shown) else self.written(c) for c in row]
            for row in self.rows[:most]
        ]

    def numeric(self) -> list[bool]:
        """Which columns hold numbers, and so align to the right."""
        return [
            any(not isinstance(row[at], str) for row in self.rows[:100]) for at in range(len(self.header))
        ]

    def html(self, most: int | None = None) -> str:
        def line(cells: Sequence[str], tag: str, are_numbers: Sequence[bool]) -> str:
            opened = [f'<{tag} class="number">' if is_number else f"<{tag}>" for is_number in are_numbers]
            shown = "".join(
                f"{start}{html.escape(cell)}</{tag}>" for start, cell in zip(opened, cells, strict=True)
            )
            return f"<tr>{shown}</tr>"

        numeric, body = self.numeric(), []
        for row, texts in zip(self.rows, self.texts(most), strict=False):
            # A sentence among numbers, such as why there is none, has to wrap.
            is_short = [not isinstance(cell, str) or len(cell) < 16 for cell in row]
            body.append(line(texts, "td", list(map(all, zip(numeric, is_short, strict=True)))))
        head = line(self.header, "th", numeric)
        return f'<table class="lsd"><thead>{head}</thead><tbody>{"".join(body)}</tbody></table>'


def compared(value: float) -> str:
    """One digit more than usual, for numbers that stand beside close rivals."""
    return number(value, 5)


def money_title(title: str, model: Model) -> str:
    return f"{title} ({model.currency})" if model.currency else title


def share_cell(fraction: float) -> Shown:
    return Shown(fraction, percent(fraction))


def about_cell(value: float, margin: float = 0.0) -> Shown:
    return Shown(value, f"{number(value)} ± {number(margin, 2)}" if margin else compared(value))


def short_cell(value: float) -> Shown:
    return Shown(value, number(value))


def cost_cell(verdict: Verdict) -> Shown:
    return about_cell(verdict.evaluation.expected_cost, verdict.evaluation.margin)


def gap_cell(verdict: Verdict) -> Cell:
    evaluation = verdict.evaluation
    return Shown(verdict.gap, gap_text(verdict)) if evaluation.feasible else f"infeasible: {evaluation.fault}"
