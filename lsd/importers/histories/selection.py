"""Which series of a file is meant, and the questions that are asked while that is unclear."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lsd.support.errors import ModelError
from lsd.support.formatting import listing
from lsd.support.numerals import Mark

_MOST_OPTIONS_LISTED = 12
# However many columns tell a file's series apart, a message spells out the choices of this many.
_MOST_COLUMNS_ASKED = 3

# What each figure is, and how that is put to the user.
Meaning = Literal["amounts", "rates", "running"]
MEANINGS = {
    "amounts": "the use in each period",
    "rates": "a rate or an average, such as MW",
    "running": "a running total, whose differences are the use",
}
LastYear = Literal["keep", "drop"]


@dataclass(frozen=True)
class Selection:
    """What the user has said about which series is meant."""

    # Pairs of a heading and a label. A heading that is given twice takes either label.
    where: tuple[tuple[str, str], ...] = ()
    # The heading of the column of figures.
    value: str | None = None
    # Whether the records that share a period are parts of one demand.
    add_up: bool = False
    sheet: str | None = None
    decimal: Mark | None = None
    # The first and the last year to use.
    since: int | None = None
    until: int | None = None
    figures: Meaning | None = None
    last_year: LastYear | None = None


@dataclass(frozen=True)
class Question:
    """Something that the user must decide. As a string, it says how to answer on the command line."""

    # The field of a Selection that takes the answer.
    field: Literal["where", "value", "add_up", "sheet", "decimal", "figures", "last_year"]
    text: str
    # Each possible answer, and how it is shown.
    options: Mapping[str, str]
    # In a question for `where`, the heading whose labels are the options.
    column: str = ""

    def __str__(self) -> str:
        if self.field == "add_up":
            return f"{self.text} Pass --sum to add them up."
        if self.field in ("figures", "last_year"):
            flag = f"--{self.field.replace('_', '-')}"
            ways = [f"{flag} {answer} ({shown})" for answer, shown in self.options.items()]
            return f"{self.text} Pass {' or '.join(ways)}."
        flag = f'--where "{self.column}=..."' if self.column else f"--{self.field}"
        choices = [f"'{shown}'" if shown == answer else shown for answer, shown in self.options.items()]
        return f"{self.text} Choose with {flag} from {listing(choices, _MOST_OPTIONS_LISTED)}."


class Unclear(ModelError):
    """The file can be read in several ways. An answer to any one of the `questions` narrows them down."""

    def __init__(self, *questions: Question) -> None:
        of_columns = [question for question in questions if question.column]
        spared = of_columns[_MOST_COLUMNS_ASKED:]
        lines = [str(question) for question in questions if question not in spared]
        if spared:
            more = listing([question.column for question in spared])
            lines.insert(_MOST_COLUMNS_ASKED, f"The series also differ in {more}.")
        super().__init__(*lines)
        self.questions = questions

    def __reduce__(self) -> tuple[type, tuple[Question, ...]]:
        """Keeps the questions when the error is pickled, as it is on its way back from a worker."""
        return Unclear, self.questions

    def __str__(self) -> str:
        return "\n".join(self.problems)
