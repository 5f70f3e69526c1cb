"""What users stored must keep opening, and damage must give a model or a ModelError.

The samples were written by a release. Never rewrite them: add new ones for a new format.
"""

import base64
import contextlib
import io
import zipfile
import zlib
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import lsd
from lsd.analysis.variations.cases import Case
from lsd.files.disk import File, read_file
from lsd.files.models import read_model
from lsd.files.models.case_sets import cases_bytes, cases_in, merged, read_cases
from lsd.files.models.packed import link_code, model_in_link, pack
from lsd.research.random_models import random_model
from tests.importers.test_tables import QUIRKS, imported
from tests.models import problems_of

SAMPLES = Path(__file__).with_name("samples")
MODEL = lsd.load(SAMPLES / "model-1.yaml")
LINK = (SAMPLES / "link-1.txt").read_text().strip()
many = settings(max_examples=max(300, settings().max_examples))


def test_format_1_opens_whole():
    water, power = MODEL.subsystems[:2]
    assert (water.scale_exponent, water.max_capacity, water.position, power.import_price) == (
        0.9,
        5000,
        (0, -40),
        0.8,
    )
    assert MODEL.description == "Two lines,\nwith é and 水." and MODEL.joint_scenarios == 72
    for suffix in ("json", "xlsx", "csv"):
        assert lsd.load(SAMPLES / f"model-1.{suffix}") == MODEL
    assert model_in_link(LINK) == MODEL
    (case,) = read_cases(read_file(SAMPLES / "cases-1.json"))
    assert (case.name, case.model, case.capacity["Water"]) == ("Team 1", MODEL, 2000.5)
    assert read_cases(File("c.json", cases_bytes([case]))) == [case]


def test_links_that_cannot_be_used():
    assert model_in_link(link_code(MODEL)) == MODEL
    assert "damaged or cut short" in problems_of(model_in_link, LINK[:-9])
    assert "Upgrade" in problems_of(model_in_link, "2" + LINK[1:])
    assert "Send its file" in problems_of(link_code, random_model(0, 40))
    assert "unpacks to more" in problems_of(
        model_in_link, "1." + base64.urlsafe_b64encode(zlib.compress(b" " * 2**21)).decode()
    )


def test_merging_sets_loses_no_case():
    first, second = (Case("Team", MODEL, dict.fromkeys(MODEL.names, x)) for x in (1.0, 2.0))
    assert [case.name for case in merged([first], [first, second, second])] == ["Team", "Team (2)"]


JUNK = [
    b"",
    b",",
    b"\n",
    b'"',
    b"-",
    b"0",
    b"1e999",
    b"[",
    b"{",
    b": ",
    b"*a",
    b"\xff",
    b"\x00",
    b"\t",
    b"9" * 40,
    b"\\ud800",
    b";",
]
damages = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(JUNK) | st.binary(max_size=3)),
    min_size=1,
    max_size=4,
)


def damaged(data, damage):
    for share, length, junk in damage:
        at = int(share * len(data))
        data = data[:at] + junk + data[at + length :]
    return data


def damaged_file(file, damage, inside):
    """With `inside`, a workbook's sheets are damaged and its archive is sound."""
    if not (inside and file.suffix == "xlsx"):
        return File(file.name, damaged(file.data, damage))
    with zipfile.ZipFile(io.BytesIO(file.data)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), damage) if "sheet" in name else old.read(name))
    return File(file.name, stream.getvalue())


def model_or_error(action):
    with contextlib.suppress(lsd.ModelError):
        assert isinstance(action(), lsd.Model)


@many
@given(
    st.sampled_from([1, 2, 3, "3-dated"]),
    st.sampled_from(["yaml", "json", "csv", "xlsx"]),
    damages,
    st.booleans(),
)
def test_damaged_model_files(version, suffix, damage, inside):
    model_or_error(
        lambda: read_model(
            [damaged_file(read_file(SAMPLES / f"model-{version}.{suffix}"), damage, inside)], []
        )
    )


@many
@given(damages)
def test_damaged_links(damage):
    model_or_error(lambda: model_in_link(damaged(LINK.encode(), damage).decode("latin-1")))


@many
@given(
    st.sampled_from(sorted(QUIRKS)),
    damages,
    st.booleans(),
    st.booleans(),
    st.sampled_from(["", "B2:E5", "A1:C3"]),
)
def test_damaged_tables(quirk, damage, flag, transpose, cells):
    model_or_error(
        lambda: imported(
            damaged_file(QUIRKS[quirk], damage, flag), cells=cells, flows=flag, transpose=transpose
        )
    )


anything = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5) | st.just(10**400),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "distribution", "x"]), inner)
    ),
    max_leaves=5,
)


@many
@given(st.lists(st.integers(0, 100), min_size=1, max_size=7), anything)
@example([8, 0], 10**400)
def test_any_value_in_any_place(path, value):
    place = document = {
        "format": 1,
        "cases": [{"name": "c", "model": MODEL.to_dict(), "stage1_capacity": dict.fromkeys(MODEL.names, 1)}],
    }
    model = document["cases"][0]["model"]
    place = document["cases"][0] if path[0] % 4 == 0 else model
    for step in path:
        keys = list(place) if isinstance(place, dict) else range(len(place))
        parent, key = place, keys[step % len(keys)]
        if not isinstance(place := parent[key], dict | list):
            break
    parent[key] = value
    model_or_error(lambda: model_in_link(pack(model)))
    model_or_error(lambda: cases_in(document, "cases")[0].model)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"PK\x03\x04junk", "is not a workbook"),
        (b"\xd0\xcf\x11\xe0junk", "is not a workbook"),
        (b"<html><table></table>", "is a web page or XML"),
    ],
)
def test_a_file_that_is_only_called_a_workbook_is_refused(data, words):
    assert words in problems_of(read_model, [File("m.xlsx", data)], [])
