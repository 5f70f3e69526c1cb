"""The general form of a coupled system (the paper's Eq. 3): subsystems that write their own Pyomo blocks."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lsd.model.demand import Distribution
from lsd.model.period import Demands
from lsd.support.errors import ModelError, suggest
from lsd.support.pyomo_types import Block, Expression


@dataclass(frozen=True)
class Stage:
    """What a subsystem's block for one stage comes to.

    `outgoing` gives the load that it puts on each of its suppliers. `capacity`, in Stage 1 only, is the
    decision that a plan reports and that `lsd.evaluate` holds fixed.
    """

    cost: Expression
    outgoing: Mapping[str, Expression] = field(default_factory=dict)
    capacity: Expression = None


class CustomSubsystem(ABC):
    """A subsystem of your own. Set `name`, `demand` and `suppliers`, and write the two stages.

    `incoming` maps the name of each subsystem that draws on this one to its load. Treat those loads and
    `demand` as Pyomo expressions: put them in constraints and costs, not in `if` tests or variable bounds.
    """

    name: str
    demand: Distribution
    suppliers: Sequence[str] = ()

    @abstractmethod
    def stage1(self, block: Block, incoming: Mapping[str, Expression]) -> Stage:
        """Add today's variables and constraints to `block`."""

    @abstractmethod
    def stage2(
        self, block: Block, first: Block, demand: Expression, incoming: Mapping[str, Expression]
    ) -> Stage:
        """Add one scenario's variables and constraints to `block`. `first` is the Stage-1 block."""


class System:
    """Subsystems to be planned together. `lsd.solve` and its relatives take one in place of a model."""

    def __init__(self, subsystems: Iterable[CustomSubsystem]) -> None:
        self.subsystems = tuple(subsystems)
        if problems := list(self._problems()):
            raise ModelError(*problems)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(subsystem.name for subsystem in self.subsystems)

    @property
    def source_names(self) -> tuple[str, ...]:
        """What a plan gives a capacity for."""
        return self.names

    @property
    def states(self) -> tuple[Demands]:
        """A system has no drivers, and so one state."""
        demands = tuple(subsystem.demand.discretize() for subsystem in self.subsystems)
        return (Demands(chance=1.0, demands=demands),)

    def _problems(self) -> Iterator[str]:
        if not self.subsystems:
            yield "The system is empty. Give it at least one subsystem."
        unnamed = [number for number, part in enumerate(self.subsystems, 1) if not _is_named_subsystem(part)]
        for number in unnamed:
            yield f"Subsystem {number}: pass an instance of a CustomSubsystem that has a name."
        if unnamed:
            return
        name_counts = Counter(self.names)
        for name, count in name_counts.items():
            if count > 1:
                yield f"{name}: {count} subsystems have this name. Give each its own."
        for subsystem in self.subsystems:
            yield from _problems_of(subsystem, name_counts.keys())


def _is_named_subsystem(part: object) -> bool:
    return isinstance(part, CustomSubsystem) and isinstance(getattr(part, "name", None), str)


def _problems_of(subsystem: CustomSubsystem, names: Collection[str]) -> Iterator[str]:
    """What is wrong with one subsystem's demand and suppliers. `names` are those of all subsystems."""
    name = subsystem.name
    if not isinstance(getattr(subsystem, "demand", None), Distribution):
        yield f"{name}: set demand to a distribution, such as lsd.Uniform(low=1, high=2)."
    if isinstance(subsystem.suppliers, str):
        yield f"{name}: suppliers is one string. Give a list of names."
        return
    if not isinstance(subsystem.suppliers, Iterable):
        yield f"{name}: suppliers is {subsystem.suppliers}. Give a list of names, which may be empty."
        return
    for supplier in subsystem.suppliers:
        if supplier not in names:
            yield f"{name}: its supplier '{supplier}' is no subsystem. {suggest(supplier, names)}"
