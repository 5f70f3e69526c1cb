"""Models small enough to work by hand. A town has one subsystem, A, that costs 1 now and 3 later."""

import lsd
from lsd.analysis.variations.inputs import inputs_of
from tests.models import model_of, subsystem


def driver(name, states, *factors, of="A", probabilities=None):
    effects = [lsd.Effect(input="demand", of=of, factors=factors)] if factors else []
    return lsd.Driver(name=name, states=states, probabilities=probabilities, effects=effects)


def town(*drivers, values=(10,), **changes):
    demand = lsd.Values(values=values)
    return model_of(subsystem(stage2_demand=demand, unit="m3", **changes)).replace(drivers=drivers)


BOOM = driver("Tourism", ["Steady", "Boom"], 1, 1.5, probabilities=[0.75, 0.25])


def wells_or_plant(**changes):
    """Demand is 10. Free wells give 10, or 5 in a dry year, one year in four. A plant costs 1, and water bought 6."""
    sources = [
        lsd.Source(name="Wells", stage1_cost=9, can_expand=False, existing_capacity=10, max_capacity=10),
        lsd.Source(name="Plant", stage1_cost=1, can_expand=False, running_cost=0.4),
    ]
    water = lsd.Subsystem(
        name="Water", stage1_demand=10, stage2_demand=lsd.Values(values=[10]), import_price=6, sources=sources
    )
    dry = lsd.Effect(input="availability", of="Wells", factors=[0.5, 1])
    rain = lsd.Driver(name="Rain", states=["Dry", "Wet"], probabilities=[0.25, 0.75], effects=[dry])
    return lsd.Model(subsystems=[water], drivers=[rain], **changes)


WELLS = {"name": "Wells", "stage1_cost": 1, "stage2_cost": 4}


def water(*sources, **settings):
    """Nothing is needed today, and 100 or 200 later. Going short costs 10, so 5 on average above 100."""
    subsystem = lsd.Subsystem(
        name="Water",
        unit="m3",
        stage1_demand=0,
        stage2_demand=lsd.Values(values=[100, 200]),
        import_price=10,
        sources=[lsd.Source(**source) for source in sources],
    )
    return lsd.Model(subsystems=[subsystem], currency="EUR", today_draws_on="use", **settings)


def input_called(model, label):
    return next(item for item in inputs_of(model) if item.label == label)
