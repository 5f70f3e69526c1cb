"""Which series of a file is meant, and the questions that are asked while that is unclear."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lsd.support.errors import ModelError
from lsd.support.formatting import listing
from lsd.support.numerals import Mark

_MOST_LISTED = 12


@dataclass(frozen=True)
class Selection:
    """Which series is meant. `where` pairs a heading with a label; a heading given twice takes either label."""

    where: tuple[tuple[str, str], ...] = ()
    value: str | None = None
    add_up: bool = False
    sheet: str | None = None
    decimal: Mark | None = None
    since: int | None = None
    until: int | None = None


@dataclass(frozen=True)
class Question:
    """`field` is the part of a Selection that settles it, and `options` describes each possible answer."""

    field: Literal["where", "value", "add_up", "sheet", "decimal"]
    text: str
    options: Mapping[str, str]
    column: str = ""

    def __str__(self) -> str:
        if self.field == "add_up":
            return f"{self.text} Pass --sum to add them up."
        option = f'--where "{self.column}=..."' if self.column else f"--{self.field}"
        choices = [f"'{shown}'" if shown == name else shown for name, shown in self.options.items()]
        return f"{self.text} Choose with {option} from {listing(choices, _MOST_LISTED)}."


class Unclear(ModelError):
    """The file can be read in several ways. An answer to any of `questions` leads on."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(*map(str, questions))
        self.questions = questions

    def __reduce__(self) -> tuple[type, tuple[Question, ...]]:
        return Unclear, self.questions

    def __str__(self) -> str:
        return "\n".join(self.problems)
