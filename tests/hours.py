"""A made-up model with a state for each hour."""

import numpy as np

import lsd

YEAR = 8760


def hourly_model(hours=YEAR):
    """Power from the sun, the wind or gas. Nothing can be added later."""
    random = np.random.default_rng(0)
    daylight = np.maximum(-np.cos(2 * np.pi * np.arange(hours) / 24), 0)
    profiles = {
        ("availability", "Solar"): daylight * random.uniform(0.3, 1, hours),
        ("availability", "Wind"): random.beta(2, 3, hours),
        ("demand", "Power"): 0.8 + 0.4 * daylight + random.uniform(0, 0.1, hours),
    }
    effects = [
        lsd.Effect(input=moved, of=name, factors=factors.round(3).tolist())
        for (moved, name), factors in profiles.items()
    ]
    sources = [
        lsd.Source(name=name, stage1_cost=cost, running_cost=running, can_expand=False)
        for name, cost, running in (("Solar", 60, 0), ("Wind", 150, 0), ("Gas", 55, 550))
    ]
    power = lsd.Subsystem(
        name="Power", unit="MW", stage1_demand=0, stage2_demand=lsd.Values(values=[100]), sources=sources
    )
    states = [f"h{hour + 1}" for hour in range(hours)]
    weather = lsd.Driver(name="Weather", states=states, effects=effects, recurs=True)
    return lsd.Model(name="Sun and wind", today_draws_on="use", subsystems=[power], drivers=[weather])
