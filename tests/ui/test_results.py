"""Where a page's solve runs."""

from cachetools import LRUCache

import lsd
from lsd.methods import flexible_plan
from lsd.support import limits
from lsd.ui.runtime import results


def test_a_crowd_leaves_less_time_for_solving_in_the_server(monkeypatch):
    monkeypatch.setattr(limits, "INLINE_SECONDS", 1e6)
    monkeypatch.setattr(limits, "CROWDED_INLINE_SECONDS", -1)
    monkeypatch.setattr(results, "_CACHE", LRUCache(2))
    monkeypatch.setattr(results, "_SOLVING", dict.fromkeys(range(limits.CROWD - 1)))
    assert results._at_once("few", lsd.solve, (lsd.example(),)) is not None
    results._SOLVING["one more"] = None
    assert results._at_once("many", lsd.solve, (lsd.example(),)) is None


def test_in_a_crowd_the_server_tries_only_models_with_a_closed_form(monkeypatch):
    monkeypatch.setattr(limits, "CROWDED_INLINE_SECONDS", 1e6)
    monkeypatch.setattr(results, "_CACHE", LRUCache(2))
    monkeypatch.setattr(results, "_SOLVING", dict.fromkeys(range(limits.CROWD)))
    assert results._at_once("nexus", flexible_plan, (lsd.example("nexus"),)) is not None
    assert results._at_once("island", flexible_plan, (lsd.example("island"),)) is None
