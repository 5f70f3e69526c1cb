import itertools

import pytest

import lsd
from lsd.charts.placement import completed
from lsd.charts.scene import Drawing
from lsd.charts.style import text
from lsd.editing import Draft
from lsd.research.random_models import random_model
from tests.models import reference


@pytest.mark.parametrize("count", [*range(1, 15), 25, 40, 48, 100])
def test_boxes_never_touch(count):
    scene = Drawing.of(random_model(0, count)).scene()
    assert len(scene["nodes"]) == count or "subsystems" in scene["caption"]
    for a, b in itertools.combinations(scene["nodes"], 2):
        assert abs(a["x"] - b["x"]) > 160 or abs(a["y"] - b["y"]) > 70


def test_a_new_box_leaves_the_others_where_they_are():
    *kept, new = completed([(0, 0), (300, 0), None], ())
    assert kept == [(0, 0), (300, 0)] and all(
        abs(new[0] - x) >= 240 or abs(new[1] - y) >= 150 for x, y in kept
    )


def test_a_draft_with_a_bad_rate_is_drawn_as_typed():
    nexus = lsd.example()
    edges = Drawing.of_draft(Draft.of(nexus).with_rate(2, 0, "lots"), nexus).scene()["edges"]
    assert [(edge["label"], edge["kind"]) for edge in edges if edge["kind"]] == [("lots", "bad")]


def test_neighbours_of_one_subsystem():
    edges = Drawing.of(random_model(0, 12)).scene(around=3)["edges"]
    assert len(edges) == 22 and all(3 in (edge["from"], edge["to"]) for edge in edges)


def test_plotly_sees_no_markup():
    assert text("<b>$a$ %{x}") == "&lt;b&gt;&#36;a&#36; &#37;{x}"


def test_sources_are_rows_and_drivers_mark_what_they_move():
    scene = Drawing.of(reference("format-2/island")).scene()
    water = scene["nodes"][0]
    signs = [(part["name"], [mark["sign"] for mark in part["marks"]]) for part in (water, *water["rows"])]
    assert signs == [("Water", ["T"]), ("Wells", ["R"]), ("Desalination", [])]
    assert {(edge["from"], edge["end"], len(edge["marks"])) for edge in scene["edges"]} == {
        (1, "0.0", 0),
        (1, "0.1", 0),
        (0, "1.0", 0),
        (0, "2", 1),
    }


@pytest.mark.parametrize("name", ["lands", "pgp2", "sources-1", "drivers-sources-2"])
def test_boxes_with_rows_never_touch(name):
    for a, b in itertools.combinations(Drawing.of(reference(f"format-2/{name}")).scene()["nodes"], 2):
        assert abs(a["x"] - b["x"]) > 160 or abs(a["y"] - b["y"]) > 70 + 14 * len(a["rows"] + b["rows"])
