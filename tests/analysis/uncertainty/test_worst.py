"""A plan's costliest futures."""

import lsd
from lsd.analysis.uncertainty.worst import worst_futures
from lsd.wording.uncertainty.playout import recourse_text
from lsd.wording.uncertainty.risk import future_name
from tests.analysis.towns import BOOM, town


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
