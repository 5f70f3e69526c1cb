"""A model's numeric inputs, one by one, so that each can be varied or compared."""

from dataclasses import dataclass
from typing import Literal

from lsd.model import Model, Subsystem
from lsd.model.demand import Values

_FIELDS = (
    "stage1_cost",
    "stage2_cost",
    "scale_exponent",
    "existing_capacity",
    "stage1_demand",
    "max_capacity",
    "import_price",
)


@dataclass(frozen=True)
class Input:
    """One number of a model: `field` of the subsystem, the later demand or the coupling at `index`."""

    label: str
    part: Literal["subsystem", "demand", "coupling"]
    index: int
    field: str
    value: float

    def set_to(self, model: Model, value: float) -> Model:
        """The model with this input changed. Raises ModelError if that makes it invalid."""
        subsystems, couplings = list(model.subsystems), list(model.couplings)
        if self.part == "coupling":
            couplings[self.index] = couplings[self.index].replace(rate=value)
            return model.replace(couplings=couplings)
        subsystem = subsystems[self.index]
        change: dict[str, object] = {self.field: value}
        if self.part == "demand":
            demand = subsystem.stage2_demand
            if isinstance(demand, Values):
                change = {"values": [listed * value / self.value for listed in demand.values]}
            change = {"stage2_demand": demand.model_dump() | change}
        subsystems[self.index] = subsystem.replace(**change)
        return model.replace(subsystems=subsystems)


def inputs_of(model: Model) -> list[Input]:
    """Costs, demands, exponents, ceilings, prices and rates. Listed values move together, by their largest."""
    inputs = []
    for at, subsystem in enumerate(model.subsystems):
        for field in _FIELDS:
            if (value := getattr(subsystem, field)) is not None:
                title = str(Subsystem.model_fields[field].title).lower()
                inputs.append(Input(f"{subsystem.name}: {title}", "subsystem", at, field, value))
        demand, later = subsystem.stage2_demand, f"{subsystem.name}: demand later"
        if isinstance(demand, Values):
            if largest := max(demand.values, key=abs):
                inputs.append(Input(f"{later}, all values, by the largest", "demand", at, "values", largest))
            continue
        for field, info in type(demand).model_fields.items():
            if field not in ("distribution", "scenarios"):
                inputs.append(
                    Input(f"{later}, {str(info.title).lower()}", "demand", at, field, getattr(demand, field))
                )
    rates = enumerate(model.couplings)
    return inputs + [
        Input(f"{c.supplier} → {c.consumer}: rate", "coupling", at, "rate", c.rate) for at, c in rates
    ]
