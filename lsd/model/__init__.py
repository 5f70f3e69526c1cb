"""The model: subsystems and couplings, frozen and validated as a whole."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import Field, ModelWrapValidatorHandler, ValidationError, model_validator

from lsd.model.demand import Distribution, Scenarios
from lsd.model.network import least_levels, leontief_inverse, worst_loop
from lsd.model.schema import (
    Amount,
    Floats,
    Frozen,
    Label,
    Name,
    Number,
    Paragraph,
    explain,
    field_of,
    one_line,
)
from lsd.support import limits
from lsd.support.errors import LoopError, ModelError, check_format, located, suggest
from lsd.support.formatting import number

FORMAT = 1


class Subsystem(Frozen):
    """Something with a capacity to build: a water works, a power system, a crop."""

    name: Name = Field(title="Name", description="Unique within the model.")
    unit: Label = Field(default="", title="Unit", description="Of demand and capacity, such as m3/yr.")
    stage1_cost: Amount = Field(title="Cost now", description="Cost of one unit of capacity built now.")
    stage2_cost: Amount = Field(title="Cost later", description="Cost of one unit of capacity added later.")
    scale_exponent: Number = Field(
        default=1.0,
        gt=0,
        le=2,
        title="Scale exponent",
        description="Cost grows as size to this power: 1 is proportional, below 1 favours big projects.",
    )
    existing_capacity: Amount = Field(
        default=0.0, title="Already built", description="Capacity that is there today, at no cost."
    )
    stage1_demand: Number = Field(
        title="Demand today", description="Final demand now, without what other subsystems draw."
    )
    stage2_demand: Distribution = Field(
        discriminator="distribution", title="Demand later", description="Final demand once it is known."
    )
    max_capacity: Amount | None = Field(
        default=None, title="Ceiling", description="The most that can ever be built or run. Empty: no limit."
    )
    import_price: Amount | None = Field(
        default=None,
        title="Import price",
        description="Price of one unit bought from outside later, on the same basis as the other costs. "
        "Empty: no imports.",
    )
    position: tuple[Number, Number] | None = Field(
        default=None, title="Position", description="Where it is drawn: x to the right, y down."
    )

    @model_validator(mode="after")
    def _check_ceiling(self) -> Self:
        if self.max_capacity is not None and self.existing_capacity > self.max_capacity:
            raise ValueError(
                f"existing_capacity ({self.existing_capacity:.10g}) is above max_capacity "
                f"({self.max_capacity:.10g}). Raise the ceiling or lower what is already built."
            )
        return self


class Coupling(Frozen):
    """One unit of `consumer` needs `rate` units of `supplier` (d_ij). Both may be one subsystem."""

    supplier: Name = Field(title="Supplier", description="The subsystem that is drawn on.")
    consumer: Name = Field(title="Consumer", description="The subsystem that needs it.")
    rate: Amount = Field(title="Rate", description="Units of the supplier for one unit of the consumer.")


# The entries that could be read, by their place in the document.
_Names = Mapping[int, str]
_Couplings = Mapping[int, Coupling]


@dataclass(frozen=True, eq=False)
class Arrays:
    """A model's numbers in subsystem order. Ceilings and import prices are infinite where absent."""

    stage1_cost: Floats
    stage2_cost: Floats
    exponent: Floats
    existing: Floats
    stage1_demand: Floats
    ceiling: Floats
    import_price: Floats
    scenarios: tuple[Scenarios, ...]
    rates: Floats
    leontief: Floats

    @cached_property
    def worst_demand(self) -> Floats:
        """Dmax."""
        return np.array([scenarios.values[-1] for scenarios in self.scenarios])

    @cached_property
    def mean_demand(self) -> Floats:
        return np.array([scenarios.mean for scenarios in self.scenarios])

    @cached_property
    def today(self) -> Floats:
        """The least capacities that serve today's demand, with what is already built."""
        return least_levels(self.rates, self.stage1_demand, self.existing)

    @cached_property
    def needed_today(self) -> Floats:
        """What today's demand alone needs, whatever is already built."""
        return least_levels(self.rates, self.stage1_demand, np.zeros(len(self.rates)))

    @cached_property
    def sizes(self) -> Floats:
        """A typical amount of each subsystem, above 0. Solvers count in multiples of it."""
        largest = np.array([np.abs(scenarios.values).max() for scenarios in self.scenarios])
        sizes = np.maximum(self.leontief @ largest, self.today - self.existing)
        # One that nothing is asked of gets 1, or less if that would dwarf what it draws on.
        used = sizes > 0
        strain: Floats = (self.leontief[used] / sizes[used, None]).max(axis=0, initial=1.0)
        return np.where(used, sizes, 1 / strain)

    def fits(self, capacity: Floats) -> bool:
        """Whether the capacities keep under the ceilings, up to rounding."""
        return bool((capacity <= self.ceiling * (1 + 1e-12)).all())

    def most_useful(self, demand: Floats) -> Floats:
        """Capacities beyond these help neither today nor in any future whose demands are at most `demand`."""
        levels = least_levels(self.rates, demand, np.zeros(len(demand)))
        return least_levels(self.rates, self.stage1_demand, np.maximum(levels, self.existing))

    @cached_property
    def worst_levels(self) -> Floats:
        """ydet = L Dmax: the levels if every demand is at its highest and nothing is imported."""
        return np.maximum(self.leontief @ self.worst_demand, 0)


class Model(Frozen):
    """A coupled system. Building one checks it, and raises ModelError with every problem found."""

    name: Label = Field(default="Untitled model", title="Name", description="The model's title.")
    description: Paragraph = Field(default="", title="Description", description="Sources and assumptions.")
    currency: Label = Field(default="", title="Currency", description="The unit of every cost.")
    subsystems: tuple[Subsystem, ...] = Field(min_length=1)
    couplings: tuple[Coupling, ...] = ()

    @classmethod
    def from_dict(cls, document: object) -> Self:
        """The model that a document in the file format describes."""
        if not isinstance(document, Mapping):
            raise ModelError("This is not a model. A model has the keys format, name, subsystems, couplings.")
        check_format("model", document.get("format", FORMAT), FORMAT)
        return cls.model_validate({key: value for key, value in document.items() if key != "format"})

    def to_dict(self) -> dict[str, Any]:
        """The model as a document in the file format, without the optional fields that it does not use."""
        subsystems = [
            {
                key: subsystem.stage2_demand.model_dump(mode="json", exclude_none=True)
                if key == "stage2_demand"
                else value
                for key, value in subsystem.model_dump(mode="json", exclude_defaults=True).items()
            }
            for subsystem in self.subsystems
        ]
        head = self.model_dump(include={"description", "currency"}, exclude_defaults=True)
        couplings = [coupling.model_dump() for coupling in self.couplings]
        return {"format": FORMAT, "name": self.name, **head, "subsystems": subsystems, "couplings": couplings}

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(subsystem.name for subsystem in self.subsystems)

    def subsystem(self, name: str) -> Subsystem:
        """The subsystem of that name."""
        if name not in self.names:
            raise ModelError(f"There is no subsystem called '{name}'. {suggest(name, self.names)}")
        return self.subsystems[self.names.index(name)]

    @property
    def has_choices(self) -> bool:
        """Whether imports or ceilings give Stage 2 a decision to take."""
        return any(s.max_capacity is not None or s.import_price is not None for s in self.subsystems)

    @property
    def has_imports(self) -> bool:
        return any(subsystem.import_price is not None for subsystem in self.subsystems)

    @property
    def is_linear(self) -> bool:
        return all(subsystem.scale_exponent == 1 for subsystem in self.subsystems)

    @property
    def joint_scenarios(self) -> int:
        """How many combinations of demands there are: the fully flexible scenario count."""
        return math.prod(map(len, self._arrays.scenarios))

    @cached_property
    def _digest(self) -> bytes:
        return hashlib.sha256(self.model_dump_json().encode()).digest()

    def __hash__(self) -> int:
        return int.from_bytes(self._digest[:7])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._digest == other._digest

    @cached_property
    def _arrays(self) -> Arrays:
        def column(field: str) -> Floats:
            values = [getattr(subsystem, field) for subsystem in self.subsystems]
            return np.array([np.inf if value is None else value for value in values], dtype=float)

        rates = _rate_matrix(self.names, self.couplings)
        return Arrays(
            stage1_cost=column("stage1_cost"),
            stage2_cost=column("stage2_cost"),
            exponent=column("scale_exponent"),
            existing=column("existing_capacity"),
            stage1_demand=column("stage1_demand"),
            ceiling=column("max_capacity"),
            import_price=column("import_price"),
            scenarios=tuple(subsystem.stage2_demand.discretize() for subsystem in self.subsystems),
            rates=rates,
            leontief=_leontief(self.names, rates),
        )

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, document: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(document, Model):
            return validate(document)
        _check_size(document)
        try:
            model = validate(document)
        except ValidationError as error:
            # Go on with the parts that can be read, so that one pass lists every problem.
            names, couplings = _readable_parts(document)
            raise _whole_error(explain(error, document, "The model"), names, couplings) from None
        names, couplings = dict(enumerate(model.names)), dict(enumerate(model.couplings))
        if next(_naming_problems(names, couplings), None):
            raise _whole_error([], names, couplings)
        if problems := list(_level_problems(model)):
            raise ModelError(*problems)
        return model


def arrays_of(model: Model) -> Arrays:
    """The model's numbers, for use inside the package."""
    return model._arrays


def fingerprint(model: Model) -> str:
    """The same text for equal models, and for no others."""
    return model._digest.hex()


def _entries(document: object, key: str) -> Sequence[object]:
    entries = field_of(document, key)
    return entries if isinstance(entries, list | tuple) else ()


def _check_size(document: object) -> None:
    for key, limit in (("subsystems", limits.SUBSYSTEMS), ("couplings", limits.SUBSYSTEMS**2)):
        if (count := len(_entries(document, key))) > limit:
            raise ModelError(f"The model has {count:,} {key}; the limit is {limit:,}. Merge similar ones.")


def _readable_parts(document: object) -> tuple[_Names, _Couplings]:
    raw = enumerate(field_of(entry, "name") for entry in _entries(document, "subsystems"))
    names = {
        at: text for at, name in raw if isinstance(name, str | int | float) and (text := one_line(str(name)))
    }
    couplings = {}
    for at, entry in enumerate(_entries(document, "couplings")):
        ends = {end: field_of(entry, end) for end in ("supplier", "consumer")}
        for rate in (field_of(entry, "rate"), 0):
            try:
                couplings[at] = Coupling(**ends, rate=rate)
                break
            except ModelError:
                continue
    return names, couplings if names else {}


def _whole_error(problems: list[str], names: _Names, couplings: _Couplings) -> ModelError:
    problems = [*problems, *_naming_problems(names, couplings)]
    known = dict.fromkeys(names.values())
    usable = [c for c in couplings.values() if c.supplier in known and c.consumer in known]
    try:
        if usable and len(known) == len(names):
            _leontief(list(known), _rate_matrix(list(known), usable))
    except LoopError as error:
        return LoopError(*problems, *error.problems, loop=error.loop)
    return ModelError(*problems)


def _naming_problems(names: _Names, couplings: _Couplings) -> Iterator[str]:
    known = Counter(names.values())
    for name, at in {name: at for at, name in names.items() if known[name] > 1}.items():
        yield located(
            f"{name}: {known[name]} subsystems have this name. Give each its own.", "subsystems", at, "name"
        )
    hints: dict[str, str] = {}
    seen = set()
    for at, coupling in couplings.items():
        ends = coupling.supplier, coupling.consumer
        if ends in seen and all(known[end] < 2 for end in ends):  # Else the repeated name is the fault.
            text = f"Coupling {' → '.join(ends)}: it is listed twice. Keep one, with the total rate."
            yield located(text, "couplings", at, "supplier")
        seen.add(ends)
        for role, name in zip(("supplier", "consumer"), ends, strict=True):
            if name not in known:
                if name not in hints:  # Finding the nearest name is slow, and few problems are shown.
                    hints[name] = suggest(name, known) if len(hints) < 50 else "Check its spelling."
                text = f"Coupling {' → '.join(ends)}: the {role} '{name}' is no subsystem. {hints[name]}"
                yield located(text, "couplings", at, role)


def _rate_matrix(names: Sequence[str], couplings: Sequence[Coupling]) -> Floats:
    index = {name: at for at, name in enumerate(names)}
    rates = np.zeros((len(names), len(names)))
    for coupling in couplings:
        rates[index[coupling.supplier], index[coupling.consumer]] = coupling.rate
    return rates


def _leontief(names: Sequence[str], rates: Floats) -> Floats:
    inverse = leontief_inverse(rates)
    if inverse is not None and inverse.max() <= limits.MAGNITUDE**2:
        return inverse
    if inverse is not None or np.abs(np.linalg.eigvals(rates)).max() < 0.99:
        raise LoopError("The rates multiply along a chain to more than can be computed. Check their units.")
    loop = worst_loop(rates)
    steps = list(zip(loop, [*loop[1:], loop[0]], strict=True))
    gain, first = math.prod(float(rates[step]) for step in steps), names[loop[0]]
    path = " → ".join(names[member] for member in [*loop, loop[0]])
    how = (
        f"making 1 unit of {first} takes {number(gain)} of {first} itself"
        if gain >= 1 - 1e-6
        else f"it takes back {number(gain)} of each unit of {first}, and the loops it touches take the rest"
    )
    raise LoopError(
        f"The loop {path} consumes at least as much as it makes: {how}. Lower a rate on it, or check its units.",
        loop=[(names[supplier], names[consumer]) for supplier, consumer in steps],
    )


def _level_problems(model: Model) -> Iterator[str]:
    arrays = arrays_of(model)
    lowest = np.array([scenarios.values[0] for scenarios in arrays.scenarios])
    levels = arrays.leontief @ lowest
    for at in np.flatnonzero((levels < -1e-12 * (arrays.leontief @ np.abs(lowest))) & (lowest < 0)):
        yield located(
            f"{model.names[at]}: its lowest stage2_demand ({number(lowest[at])}) would have it run at "
            f"{number(levels[at])}, below zero. Raise that demand or narrow its spread.",
            "subsystems",
            int(at),
            "stage2_demand",
        )
