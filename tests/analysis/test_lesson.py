"""What each step of the lesson claims, across its sliders."""

from itertools import pairwise, product

import numpy as np
import pytest

from lsd.analysis import lesson


def settings(dial):
    steps = round((dial.high - dial.low) / dial.step)
    values = [round(dial.low + at * dial.step, 9) for at in range(steps + 1)]
    assert dial.start in values and values[-1] == dial.high
    return values


def rises(values):
    return all(before < after for before, after in pairwise(values))


def test_a_unit_costs_1_and_pays_off_while_its_chance_times_the_later_price_is_more():
    for price, spread in product(settings(lesson.PRICE_LATER), settings(lesson.SPREAD)[::6]):
        found = lesson.newsvendor(price, spread)
        total = np.add(found.now, found.later)
        assert found.now[found.capacities.index(100)] == 100
        assert total[found.capacities.index(found.best)] == pytest.approx(total.min())
        assert found.chance == pytest.approx(1 / price, abs=0.006)


def test_a_stronger_coupling_brings_more_uncertainty_and_costs_more_to_overlook():
    found = [lesson.neighbour(rate) for rate in settings(lesson.COOLING)]
    assert found[0].share_from_power == found[0].verdict.regret == 0
    assert rises(each.share_from_power for each in found) and rises(each.best for each in found)
    assert rises(each.verdict.regret for each in found) and rises(each.verdict.gap for each in found)


def test_a_subsystem_multiplies_the_combinations_but_only_adds_to_lsd():
    for scenarios in settings(lesson.SCENARIOS):
        full, local = lesson.ring_variables(lesson.SUBSYSTEMS.high, scenarios).values()
        assert list(full) == settings(lesson.SUBSYSTEMS) and all(local[size] < full[size] for size in full)
        assert all(after > scenarios * before for before, after in pairwise(full.values()))
        assert len({after - before for before, after in pairwise(local.values())}) == 1


def test_lsd_keeps_about_delta_times_8_scenarios_and_its_gap_stays_small():
    counts = []
    for rate in settings(lesson.SHORTCUT_COOLING):
        found = lesson.shortcut(rate)
        counts.append(len(found.kept))
        assert found.delta == pytest.approx(rate * max(found.power) / max(found.town))
        assert abs(len(found.kept) - min(8 * found.delta, 8)) < 1 and found.verdict.gap < 0.001
        assert rises(found.kept) and np.mean(found.kept) == pytest.approx(np.mean(found.power))
    assert sorted(counts) == counts and set(counts) == set(range(1, 9))


def test_planning_apart_costs_more_as_coordination_grows():
    found = [lesson.planning_apart(rate) for rate in settings(lesson.IRRIGATION)]
    assert rises(cs for cs, _ in found) and rises(verdict.gap for _, verdict in found)
    assert all(verdict.gap < 0.002 for cs, verdict in found if cs < 0.2)


def test_demands_that_rise_together_bring_a_larger_bill_the_more_they_are():
    bills = np.array([lesson.moving_together(customers) for customers in settings(lesson.CUSTOMERS)])
    surprise = bills[:, 1] - bills[:, 0]
    assert (surprise > 0).all() and rises(surprise[:, 0]) and rises(surprise[:, 1])
    # Four customers at their highest draw 400, the town 150, and the plan is for 437.5, at 2.5 a unit later.
    assert bills[3, 1, 1] == pytest.approx(2.5 * (400 + 150 - 437.5))


def test_waiting_can_pay_only_for_what_settles():
    for percent in settings(lesson.DRYNESS):
        climate, weather = lesson.dry_years(percent / 100)
        assert climate == pytest.approx((96 * percent / 100, 40, percent > 100 / 2.4))
        assert weather == pytest.approx((96, 40, True))
