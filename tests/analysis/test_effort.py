"""How much re-solving is done without asking."""

import lsd
from lsd.analysis.effort import is_large_for_caution, tornado_size
from lsd.analysis.optimum import find_optimum
from lsd.analysis.variations.sensitivity import TORNADO_INPUTS, tornado_inputs
from lsd.research.random_models import random_model, with_random_choices
from lsd.wording.variations.sensitivity import question
from tests.models import model_of, reference, subsystem


def size_of(model):
    return tornado_size(model, find_optimum(model))


def test_the_tornado_tries_fewer_inputs_the_more_work_a_solve_is():
    assert size_of(lsd.example()) == len(tornado_inputs(lsd.example()))
    assert size_of(random_model(0, 8)) == TORNADO_INPUTS
    # Two million listed demands take about 10 s a solve, and a job has 180 s.
    assert size_of(with_random_choices(random_model(0, 8), 0)) == 8


def test_only_a_long_run_asks_first():
    for name in ("nexus", "island", "lands", "coastal-limits"):
        model = lsd.example(name)
        assert question(model, find_optimum(model), 80) == ""
    large = reference("scale-40")
    assert question(large, find_optimum(large), 80) == "This re-solves the model 80 times."


def test_many_sources_in_whole_plants_are_too_many_for_caution():
    def in_plants(count):
        certain = lsd.Values(values=[2])
        return model_of(*(subsystem(f"S{at}", stage2_demand=certain, plant_size=1) for at in range(count)))

    assert not is_large_for_caution(in_plants(8))
    assert is_large_for_caution(in_plants(9))


def test_many_subsystems_are_too_many_for_caution_unless_their_futures_are_few():
    def sized(count, uncertain):
        demands = [[1, 2, 3, 4]] * uncertain + [[2]] * (count - uncertain)
        return model_of(
            *(
                subsystem(f"S{at}", stage2_demand=lsd.Values(values=values))
                for at, values in enumerate(demands)
            )
        )

    assert not is_large_for_caution(sized(16, uncertain=4))
    assert is_large_for_caution(sized(17, uncertain=4))
    assert not is_large_for_caution(sized(17, uncertain=3))
