"""A plan's costliest futures."""

import lsd
from lsd.analysis.uncertainty.playout import Future
from lsd.analysis.uncertainty.worst import outline_of, worst_futures
from lsd.wording.uncertainty.playout import recourse_text
from lsd.wording.uncertainty.risk import future_name
from tests.analysis.towns import BOOM, town
from tests.models import model_of, subsystem


def test_the_worst_futures_by_hand():
    worst = worst_futures(town(BOOM, values=(10, 14)), {"A": 12})
    assert [(future_name(w.outline), recourse_text(w.recourse), w.cost, w.chance) for w in worst] == [
        ("Tourism: Boom. Demand is highest for A", "add 9 m3 of A", 39, 0.125),
        ("Tourism: Steady. Demand is highest for A", "add 2 m3 of A", 18, 0.625),
    ]


def test_no_two_worst_futures_share_a_name():
    nexus = lsd.example("nexus")
    worst = worst_futures(nexus, lsd.solve(nexus).stage1_capacity)
    assert len({future_name(future.outline) for future in worst}) == 5


def test_a_future_is_named_by_where_each_demand_lies_in_its_range():
    future = Future(demands={"Water": 1700, "Electricity": 3000, "Rice": 96})
    name = future_name(outline_of(lsd.example("nexus"), future))
    assert name == "Demand is highest for Water; middling for Rice; low for Electricity"


def test_futures_that_would_read_alike_share_an_outline():
    model = model_of(*map(subsystem, "ABCDEFGH"))

    def outline(highest):
        return outline_of(model, Future(demands={name: 2 if name in highest else 1 for name in model.names}))

    assert outline("ABCG") == outline("ABCH") != outline("ABDH")
    assert (
        future_name(outline("ABCG"))
        == "Demand is highest for A, B, C and 1 more; lowest for D, E, F and 1 more"
    )
