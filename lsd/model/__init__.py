"""The model: subsystems, couplings and drivers, frozen and validated as a whole."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ModelWrapValidatorHandler, ValidationError, model_validator

from lsd.model import checks, formats
from lsd.model.arrays import Arrays
from lsd.model.assembly import assemble
from lsd.model.calendar import Calendar
from lsd.model.complaints import explain
from lsd.model.driver import Driver, Effect
from lsd.model.fields import Group, Unit, declare
from lsd.model.outline import Outline, driver_problems
from lsd.model.schema import Amount, Frozen, Label, Paragraph, one_of
from lsd.model.subsystem import Coupling, Source, Subsystem, sources_of
from lsd.support.errors import ModelError, check_format, suggest

__all__ = [
    "FORMAT",
    "Arrays",
    "Calendar",
    "Coupling",
    "Driver",
    "Effect",
    "Model",
    "Source",
    "Subsystem",
    "arrays_of",
    "fingerprint",
    "format_of",
    "sources_of",
]

_DrawsOn = Annotated[Literal["capacity", "use"], BeforeValidator(one_of(("capacity", "use")))]


class Model(Frozen):
    """A coupled system. Building one checks it, and raises ModelError with every problem found."""

    name: Label = declare(
        "Name", "The model's title.", default="Untitled model", since=1, group=Group.DETAILS
    )
    description: Paragraph = declare(
        "Description", "Sources and assumptions.", default="", since=1, group=Group.DETAILS
    )
    currency: Label = declare("Currency", "The unit of every cost.", default="", since=1, group=Group.DETAILS)
    budget: Amount | None = declare(
        "Budget",
        "The most that may be spent now. Empty: no limit.",
        default=None,
        since=2,
        unit=Unit.MONEY,
        group=Group.DETAILS,
    )
    today_draws_on: _DrawsOn = declare(
        "Today draws on",
        "use: a plant draws on its suppliers today for what it makes. capacity: for all that it could "
        "make, as in the paper.",
        default="capacity",
        since=2,
        group=Group.DETAILS,
    )
    calendar: Calendar | None = declare(
        "Calendar", "The years in which costs fall, and their discount rate.", default=None, since=3
    )
    subsystems: tuple[Subsystem, ...] = declare("Subsystems", "What is in demand.", min_length=1, since=1)
    couplings: tuple[Coupling, ...] = declare("Couplings", "Who draws on whom.", default=(), since=1)
    drivers: tuple[Driver, ...] = declare("Drivers", "What several later inputs follow.", default=(), since=2)

    @classmethod
    def from_dict(cls, document: object) -> Self:
        """The model that a document in the file format describes."""
        if not isinstance(document, Mapping):
            raise ModelError("This is not a model. A model has the keys format, name, subsystems, couplings.")
        check_format("model", document.get("format", FORMAT), FORMAT)
        # Which figures are only assumed is for the app to show, and changes nothing in the model.
        fields = {key: value for key, value in document.items() if key not in ("format", "assumed")}
        return cls.model_validate(fields)

    def to_dict(self) -> dict[str, Any]:
        """The model as a document in the oldest format that holds it, without the fields that it does not use."""
        version = format_of(self)
        written_apart = {"name", "subsystems", "couplings", "drivers"}
        settings = self.model_dump(exclude=written_apart, exclude_defaults=True)
        subsystems = [formats.subsystem_entry(subsystem, version) for subsystem in self.subsystems]
        couplings = [coupling.model_dump(exclude_defaults=True) for coupling in self.couplings]
        drivers = [driver.model_dump(mode="json", exclude_defaults=True) for driver in self.drivers]
        document = {"format": version, "name": self.name, **settings}
        document |= {"subsystems": subsystems, "couplings": couplings}
        if drivers:
            document["drivers"] = drivers
        return document

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The subsystems' names, in order."""
        return tuple(subsystem.name for subsystem in self.subsystems)

    @property
    def source_names(self) -> tuple[str, ...]:
        """What a plan gives a capacity for: each source, and each subsystem that has none."""
        return self._arrays.source_names

    def subsystem(self, name: str) -> Subsystem:
        """The subsystem of that name, or the one that has a source of that name."""
        if name in self.names:
            return self.subsystems[self.names.index(name)]
        if name in self.source_names:
            owner = self._arrays.owner[self.source_names.index(name)]
            return self.subsystems[int(owner)]
        raise ModelError(f"There is no subsystem called '{name}'. {suggest(name, self.names)}")

    @property
    def has_choices(self) -> bool:
        """Whether imports, ceilings or several sources give Stage 2 a decision to take."""
        has_ceilings = bool((self._arrays.ceiling < math.inf).any())
        return self.has_imports or self._arrays.has_several_sources or has_ceilings

    @property
    def has_imports(self) -> bool:
        """Whether any subsystem has an import price."""
        return bool(self._arrays.importers.any())

    @property
    def is_linear(self) -> bool:
        """Whether every cost is proportional to what is built."""
        return self._arrays.is_linear

    @property
    def joint_scenarios(self) -> int:
        """How many futures there are, each a state of the settling drivers and a scenario of every demand."""
        states = self._arrays.states
        scenarios_in_a_state = math.prod(len(demand) for demand in states[0].demands)
        return len(states) * scenarios_in_a_state

    @cached_property
    def _format(self) -> int:
        return max(formats.oldest_format(self), formats.format_of_moved_fields(self.drivers))

    @cached_property
    def _digest(self) -> bytes:
        return formats.digest(self, self._format)

    def __hash__(self) -> int:
        return int.from_bytes(self._digest[:7])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._digest == other._digest

    @cached_property
    def _arrays(self) -> Arrays:
        return assemble(
            self.subsystems, self.couplings, self.drivers, self.budget, self.today_draws_on, self.calendar
        )

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, document: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Check the size first, then each field, then the names, and last what needs the arrays."""
        if isinstance(document, Model):
            return validate(document)
        checks.check_size(document)
        try:
            model = validate(document)
        except ValidationError as error:
            # Go on with the parts that can be read, so that one pass lists every problem.
            raise Outline.of(document).error(*explain(error, cls, document, "The model")) from None
        checks.check_states(model.drivers, model.subsystems)
        outline = Outline.of(model)
        problems = [
            *driver_problems(model.drivers, model.subsystems, outline),
            *checks.plant_problems(model.subsystems),
            *checks.undated_problems(model.subsystems, model.calendar),
        ]
        if problems or outline.problems():
            raise outline.error(*problems)
        checks.check_arrays(model._arrays)
        return model


# The newest format that this release reads and writes.
FORMAT = formats.newest_format(Model)


def arrays_of(model: Model) -> Arrays:
    """The model's numbers, for use inside the package."""
    return model._arrays


def relabelled(model: Model, **changes: Any) -> Model:
    """A copy with valid changes that no number depends on, such as its title. It shares the model's checks and arrays."""
    fields = {key: getattr(model, key) for key in Model.model_fields}
    copy = Model.model_construct(**(fields | changes))
    vars(copy)["_arrays"] = model._arrays
    return copy


def fingerprint(model: Model) -> str:
    """The same text for equal models, and for no others."""
    return model._digest.hex()


def format_of(model: Model) -> int:
    """The oldest format that holds the model."""
    return model._format
