"""What a user can say about how to read a table, and what they are told in return."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from lsd.support.errors import ModelError
from lsd.support.numerals import Mark


@dataclass(frozen=True)
class Group:
    """Sectors to merge, each by its name, its code or its position. With none, the group's name finds them."""

    name: str
    members: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    """How to read a block. By default its cells are rates, rows supply columns, and the rest is found."""

    flows: bool = False
    # The cells of final demand, such as 'I2:L7,-M2:M7'.
    demand_range: str = ""
    transpose: bool = False
    decimal: Mark | None = None
    drop_negative: bool = False
    # Whether the cells are a Leontief inverse. This overrides `flows`.
    inverse: bool = False
    # What to take where the table disagrees with itself: its published output, or the sums of its rows.
    trust: Literal["output", "rows"] | None = None
    groups: tuple[Group, ...] = ()
    # The group for the sectors that are in no other. If it is empty, they stay as they are.
    rest: str = "Rest"


@dataclass
class Findings:
    """What the table's arithmetic confirmed, what was decided on the way, and what the user should check.

    A note is a whole sentence. The others start in lower case, since they follow 'Confirmed:' or 'Check:'.
    """

    confirmed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warning_lines(self) -> list[str]:
        return [f"Check: {warning}" for warning in self.warnings]

    def other_lines(self) -> list[str]:
        return [f"Confirmed: {fact}" for fact in self.confirmed] + self.notes

    def lines(self) -> list[str]:
        return self.warning_lines() + self.other_lines()


@dataclass(frozen=True)
class Cure:
    """A way past a refusal: what it does, and the fields of `Reading` that it sets, or the block's `range`.

    As text, it is advice for the command line.

    >>> print(Cure("recover the rates from it", {"inverse": True, "flows": False}))
    To recover the rates from it, add --inverse, and leave out --flows
    """

    action: str
    changes: dict[str, Any]

    def __str__(self) -> str:
        added = [_option(name, value) for name, value in self.changes.items() if value]
        left_out = [_flag(name) for name, value in self.changes.items() if not value]
        steps = []
        if added:
            steps.append(f"add {' '.join(added)}")
        if left_out:
            steps.append(f"leave out {' '.join(left_out)}")
        return f"To {self.action}, {', and '.join(steps)}"


AS_FLOWS = Cure("read the cells as flows", {"flows": True})
AS_RATES = Cure("read the cells as rates", {"flows": False})
TRUST_OUTPUT = Cure("take the published output", {"trust": "output"})
TRUST_ROWS = Cure("take the sums of the rows", {"trust": "rows"})


class Refusal(ModelError):
    """A table that cannot be read as asked. Its cures are only ideas until `import_block` has tried them."""

    def __init__(self, reason: str, cures: Sequence[Cure] = ()) -> None:
        super().__init__("\n  ".join([reason, *map(str, cures)]))
        self.reason = reason
        self.cures = tuple(cures)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _option(name: str, value: Any) -> str:
    """What to type on the command line to give a field this value."""
    if name == "trust":
        return f"--trust-{value}"
    if value is True:
        return _flag(name)
    return f"{_flag(name)} {shlex.quote(value)}"
