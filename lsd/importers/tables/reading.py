"""What a user can say about how to read a table, and the refusal that tells them what to say."""

import shlex
from collections.abc import Iterator, Sequence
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
    """How to read a block. Rows supply columns unless it is to be transposed.

    Where the table disagrees with itself, `trust` takes either its published output or the sums of its rows.
    """

    flows: bool = False
    demand_range: str = ""
    transpose: bool = False
    decimal: Mark | None = None
    drop_negative: bool = False
    inverse: bool = False
    trust: Literal["output", "rows"] | None = None
    groups: tuple[Group, ...] = ()
    rest: str = "Rest"


@dataclass
class Findings:
    """What the table's arithmetic confirmed, what was decided on the way, and what the user should check."""

    confirmed: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def lines(self) -> list[str]:
        checks = (f"Check: {warning}" for warning in self.warnings)
        return [*checks, *(f"Confirmed: {fact}" for fact in self.confirmed), *self.notes]


@dataclass(frozen=True)
class Cure:
    """A way past a refusal: what it does, and the fields of `Reading` or the block's `range` that it sets."""

    action: str
    changes: dict[str, Any]

    def __str__(self) -> str:
        steps = {"add": list(self._added()), "leave out": list(self._left_out())}
        how = ", and ".join(f"{verb} {' '.join(options)}" for verb, options in steps.items() if options)
        return f"To {self.action}, {how}"

    def _added(self) -> Iterator[str]:
        for key, value in self.changes.items():
            if key == "trust" and value:
                yield f"--trust-{value}"
            elif value:
                yield _option(key) if value is True else f"{_option(key)} {shlex.quote(value)}"

    def _left_out(self) -> Iterator[str]:
        return (_option(key) for key, value in self.changes.items() if not value)


class Refusal(ModelError):
    """A table that cannot be read as asked. Its cures are only ideas until `import_block` has tried them."""

    def __init__(self, reason: str, cures: Sequence[Cure] = ()) -> None:
        super().__init__("\n  ".join([reason, *map(str, cures)]))
        self.reason, self.cures = reason, tuple(cures)


def _option(key: str) -> str:
    return f"--{key.replace('_', '-')}"
