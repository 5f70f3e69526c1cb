"""Textbook two-stage problems, restated as models, against the optima that their authors give.

Costs here are never negative, so a sale becomes a demand whose import price is the revenue forgone.
"""

import pytest

import lsd

pytestmark = pytest.mark.parametrize("engine", ["decomposed", "extensive"])


def subsystem(name, values=(0,), probabilities=None, **keys):
    demand = {"distribution": "values", "values": list(values), "probabilities": probabilities}
    return {"name": name, "stage1_demand": 0, "stage2_demand": demand} | keys


def fixed(name, cost, **keys):
    """Built now or never."""
    return {"name": name, "stage1_cost": cost, "can_expand": False} | keys


def free(name, **keys):
    """Added as needed at no cost: a use of other things."""
    return {"name": name, "stage1_cost": 0, "stage2_cost": 0} | keys


def draws(consumer, rates):
    return [{"supplier": supplier, "consumer": consumer, "rate": rate} for supplier, rate in rates.items()]


def driver(name, probabilities, kind, factors):
    return {
        "name": name,
        "states": [f"State {at}" for at in range(len(probabilities))],
        "probabilities": probabilities,
        "effects": [{"input": kind, "of": of, "factors": each} for of, each in factors.items()],
    }


def optimum(engine, **keys):
    plan = lsd.solve(lsd.Model(**keys), "fully-flexible", engine=engine)
    assert plan.status == "optimal"
    return plan


def test_the_farmer(engine):
    """Birge and Louveaux, Introduction to Stochastic Programming, section 1.1. Capacity is in acres."""
    planting, tonnes = {"Wheat": 150, "Corn": 230, "Beets": 260}, {"Wheat": 3, "Corn": 3.6, "Beets": 24}
    # The crop, how much is wanted, and the price of a tonne.
    outlets = {
        "Wheat fed": ("Wheat", 200, 238),
        "Corn fed": ("Corn", 240, 210),
        "Wheat sold": ("Wheat", 1500, 170),
        "Corn sold": ("Corn", 1800, 150),
        "Beets in quota": ("Beets", 6000, 36),
        "Beets beyond": ("Beets", 6000, 10),
    }
    plan = optimum(
        engine,
        subsystems=[
            subsystem(**free("Land", max_capacity=500)),
            *(subsystem(**fixed(crop, cost)) for crop, cost in planting.items()),
            *(subsystem(**free(n), values=[most], import_price=p) for n, (_, most, p) in outlets.items()),
        ],
        couplings=[
            *(draws(crop, {"Land": 1})[0] for crop in planting),
            *(draws(name, {crop: 1 / tonnes[crop]})[0] for name, (crop, _, _) in outlets.items()),
        ],
        drivers=[driver("Weather", [1 / 3] * 3, "availability", dict.fromkeys(planting, (1, 5 / 6, 2 / 3)))],
    )
    revenue = sum(most * price for name, (_, most, price) in outlets.items() if "fed" not in name)
    assert revenue - plan.objective == pytest.approx(108_390)
    assert [plan.stage1_capacity[crop] for crop in planting] == pytest.approx([170, 80, 250])


def test_dakota_furniture(engine):
    """Higle, Stochastic Programming: Optimization When Uncertainty Matters (2005)."""
    costs, chances = {"Lumber": 2, "Finishing": 4, "Carpentry": 5.2}, [0.3, 0.4, 0.3]
    prices = {"Desk": 60, "Table": 40, "Chair": 10}
    needs = {"Desk": (8, 4, 2), "Table": (6, 2, 1.5), "Chair": (1, 1.5, 0.5)}
    demands = {"Desk": (50, 150, 250), "Table": (20, 110, 250), "Chair": (200, 225, 500)}
    plan = optimum(
        engine,
        subsystems=[
            *(subsystem(**fixed(name, cost)) for name, cost in costs.items()),
            *(subsystem(**free(name), values=[1], import_price=price) for name, price in prices.items()),
        ],
        couplings=[
            each for name in needs for each in draws(name, dict(zip(costs, needs[name], strict=True)))
        ],
        drivers=[driver("Market", chances, "demand", demands)],
    )
    revenue = sum(
        prices[name] * chance * demands[name][at] for name in prices for at, chance in enumerate(chances)
    )
    assert revenue - plan.objective == pytest.approx(1730)
    assert [plan.stage1_capacity[name] for name in costs] == pytest.approx([1300, 540, 325])


def test_aircraft_to_routes(engine):
    """Dantzig, Linear Programming and Extensions, chapter 28. Capacity is in hundreds of passengers."""
    fleets = {"A": 10, "B": 19, "C": 25, "D": 15}
    # Demands, their chances, the price of turning passengers away, and each type's cost and load.
    routes = [
        ((200, 220, 250, 270, 300), (0.2, 0.05, 0.35, 0.2, 0.2), 13, {"A": (18, 16), "D": (17, 9)}),
        ((50, 150), (0.3, 0.7), 13, {"A": (21, 15), "B": (15, 10), "C": (10, 5), "D": (16, 11)}),
        ((140, 160, 180, 200, 220), (0.1, 0.2, 0.4, 0.2, 0.1), 7, {"A": (18, 28), "B": (16, 14), "D": (17, 22)}),
        ((10, 50, 80, 100, 340), (0.2, 0.2, 0.3, 0.2, 0.1), 7, {"A": (16, 23), "B": (14, 15), "C": (9, 7), "D": (15, 17)}),
        ((580, 600, 620), (0.1, 0.8, 0.1), 1, {"A": (10, 81), "B": (9, 57), "C": (6, 29), "D": (10, 55)}),
    ]  # fmt: skip
    subsystems, couplings = [subsystem(**free(name, max_capacity=size)) for name, size in fleets.items()], []
    for at, (demands, chances, price, types) in enumerate(routes):
        sources = [fixed(f"{name} on {at}", cost / load) for name, (cost, load) in types.items()]
        subsystems.append(subsystem(f"Route {at}", demands, chances, import_price=price, sources=sources))
        couplings += [draws(f"{name} on {at}", {name: 1 / load})[0] for name, (_, load) in types.items()]
    plan = optimum(engine, subsystems=subsystems, couplings=couplings)
    assert plan.objective == pytest.approx(1566.04, abs=0.005)


def test_apl1p(engine):
    """Infanger, Planning Under Uncertainty (1994): two unreliable generators and three loads.

    Its least capacity of 1,000 each does not bind.
    """
    running = {"Peak": (4.3, 8.7), "Middle": (2, 4), "Base": (0.5, 1)}
    subsystems, couplings = [subsystem(**fixed("G1", 4)), subsystem(**fixed("G2", 2.5))], []
    for load, costs in running.items():
        sources = [free(f"{load} from G{at}", running_cost=cost) for at, cost in enumerate(costs, 1)]
        demand = (900, 1000, 1100, 1200), (0.15, 0.45, 0.25, 0.15)
        subsystems.append(subsystem(load, *demand, import_price=10, sources=sources))
        couplings += [draws(f"{load} from {name}", {name: 1})[0] for name in ("G1", "G2")]
    drivers = [
        driver("Outages of G1", [0.2, 0.3, 0.4, 0.1], "availability", {"G1": [1, 0.9, 0.5, 0.1]}),
        driver("Outages of G2", [0.1, 0.2, 0.5, 0.1, 0.1], "availability", {"G2": [1, 0.9, 0.7, 0.1, 0]}),
    ]
    plan = optimum(engine, subsystems=subsystems, couplings=couplings, drivers=drivers)
    assert plan.objective == pytest.approx(24_642.32, abs=0.005)
    assert [plan.stage1_capacity[name] for name in ("G1", "G2")] == pytest.approx([1800, 1571.43], abs=0.005)
