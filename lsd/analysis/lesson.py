"""The small models that the Learn page's sliders build."""

from lsd.analysis.comparison import FULLY_FLEXIBLE, LSD
from lsd.methods import task_of
from lsd.model import Coupling, Model, Subsystem
from lsd.model.demand import Normal, Uniform


def one_plant(price_ratio: float, spread: float) -> Model:
    """A water works facing a demand of about 100, at 1 a unit now and `price_ratio` later."""
    demand = Normal(mean=100, std=spread, scenarios=200)
    works = Subsystem(
        name="Water", stage1_cost=1, stage2_cost=price_ratio, stage1_demand=40, stage2_demand=demand
    )
    return Model(subsystems=(works,))


def two_plants(rate: float) -> Model:
    """Water, whose own demand is fairly well known, and Power, whose demand is not and which needs water."""
    water, power = _plant("Water", 120, 8), _plant("Power", 250, 8)
    return Model(
        subsystems=(water, power), couplings=(Coupling(supplier="Water", consumer="Power", rate=rate),)
    )


def ring(size: int, scenarios: int) -> Model:
    """Equal plants, each of which supplies the next."""
    plants = tuple(_plant(f"Plant {at + 1}", 150, scenarios) for at in range(size))
    pairs = zip(plants, plants[1:] + plants[:1], strict=True)
    return Model(
        subsystems=plants,
        couplings=tuple(Coupling(supplier=a.name, consumer=b.name, rate=0.2) for a, b in pairs),
    )


def ring_variables(most: int, scenarios: int) -> dict[str, dict[int, int]]:
    """Each method's number of variables for rings of 2 to `most` plants."""
    rings = {size: ring(size, scenarios) for size in range(2, most + 1)}
    methods = {FULLY_FLEXIBLE: "fully-flexible", LSD["paper"]: "lsd"}
    return {
        label: {size: task_of(model, method).variables for size, model in rings.items()}
        for label, method in methods.items()
    }


def three_plants(farm_rate: float) -> Model:
    """Water and Power, which need each other, and Farms, which need `farm_rate` of Water."""
    rates = (("Water", "Power", 0.25), ("Power", "Water", 0.2), ("Water", "Farms", farm_rate))
    return Model(
        subsystems=(_plant("Water", 120, 8), _plant("Power", 250, 8), _plant("Farms", 200, 8)),
        couplings=tuple(Coupling(supplier=a, consumer=b, rate=rate) for a, b, rate in rates),
    )


def _plant(name: str, high: float, scenarios: int) -> Subsystem:
    demand = Uniform(low=100, high=high, scenarios=scenarios)
    return Subsystem(name=name, stage1_cost=1, stage2_cost=2.5, stage1_demand=100, stage2_demand=demand)
