"""Sources, drivers and the budget in every kind of file, and format 1 for the models that need none of them."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lsd
from lsd.analysis.shortcuts.comparison import compare_methods
from lsd.editing import Draft
from lsd.files.disk import File, read_file
from lsd.files.models import WRITERS, read_model
from lsd.files.models.case_sets import cases_bytes, read_cases
from lsd.files.models.packed import link_code, model_in_link, pack, unpack
from lsd.files.models.results import results_workbook
from lsd.files.models.workbook import model_csv, model_sheets
from lsd.model import sources_of
from tests.files.sheets import as_csv, as_xlsx
from tests.models import models, problems_of

SAMPLES, FAULTS = (Path(__file__).with_name(folder) for folder in ("samples", "faults"))
MODEL, OLD = (lsd.load(SAMPLES / f"model-{version}.yaml") for version in (2, 1))


def read(file, notes=None):
    return read_model([file], [] if notes is None else notes)


def sheets_of(model):
    return {
        title: [["" if cell is None else cell for cell in row] for row in rows]
        for title, rows in model_sheets(model).items()
    }


def test_format_2_opens_whole():
    assert (MODEL.budget, MODEL.today_draws_on, MODEL.joint_scenarios) == (270.5, "use", 24)
    assert MODEL.subsystems[0].sources[1] == lsd.Source(
        name="Desalination", stage1_cost=5, can_expand=False, running_cost=2.5, plant_size=3
    )
    assert MODEL.drivers[0].effects[1] == lsd.Effect(
        input="rate", of="Crops", supplier="Water", factors=[1.3, 1, 0.9]
    )
    for suffix in ("json", "xlsx", "csv"):
        assert lsd.load(SAMPLES / f"model-2.{suffix}") == MODEL
    assert model_in_link((SAMPLES / "link-2.txt").read_text()) == MODEL


def test_a_case_has_a_capacity_for_each_source():
    (case,) = read_cases(read_file(SAMPLES / "cases-2.json"))
    assert (case.model, case.capacity) == (
        MODEL,
        {"Wells": 13.5, "Desalination": 6, "Power": 125, "Crops": 30},
    )
    assert read_cases(File("c.json", cases_bytes([case]))) == [case]


def test_the_results_workbook_lists_sources_and_opens_as_its_model():
    data = results_workbook(MODEL, compare_methods(MODEL))
    plans = list(openpyxl.load_workbook(io.BytesIO(data))["Plans"].values)
    assert [row[:2] for row in plans[:3]] == [
        ("Subsystem", "Source"),
        ("Water", "Wells"),
        ("Water", "Desalination"),
    ]
    assert read(File("r.xlsx", data)) == MODEL


def test_a_stored_draft_opens_as_it_was_typed():
    draft = Draft.from_json(unpack((SAMPLES / "draft-1.txt").read_text(), "draft"))
    assert draft == Draft.of(MODEL).with_subsystem().with_cells(1, {"stage1_cost": "abc"})


AWKWARD = [
    "NO",
    "01",
    "=1+1",
    "a|b;c",
    "1,5",
    "-",
    "none",
    "é水",
    "Source",
    "driver",
    "TRUE",
    "inf",
    "# 1",
    "~",
]
amounts = st.floats(1e-6, 1e9) | st.sampled_from([0.0, 1.0, 1.234, 0.1 + 0.2])


@st.composite
def full_models(draw):
    base = draw(models(choices=True, largest=3))
    names = iter(draw(st.permutations(AWKWARD)))

    def supply():
        return {
            "stage1_cost": draw(amounts),
            "can_expand": (can_expand := draw(st.booleans())),
            "stage2_cost": draw(amounts if can_expand else st.none() | amounts),
            "running_cost": draw(amounts),
            "plant_size": draw(st.none() | amounts.filter(bool)),
        }

    subsystems = []
    for s in base.subsystems:
        sources = [lsd.Source(name=next(names), **supply()) for _ in range(draw(st.integers(0, 2)))]
        demand = {key: getattr(s, key) for key in ("name", "stage1_demand", "stage2_demand", "import_price")}
        subsystems.append(lsd.Subsystem(**demand, sources=sources) if sources else s.replace(**supply()))
    parts = [source.name for s in subsystems for source in sources_of(s)]
    couplings = [
        *base.couplings,
        *({"supplier": "S0", "consumer": s.name, "rate": 0.01} for s in subsystems[0].sources),
    ]
    targets = [
        *({"input": key, "of": name} for key in ("demand", "import_price") for name in base.names),
        *(
            {"input": key, "of": name}
            for key in ("availability", "running_cost", "stage2_cost")
            for name in parts
        ),
        *({"input": "rate", "of": c.consumer, "supplier": c.supplier} for c in base.couplings),
    ]
    drivers = []
    for _ in range(draw(st.integers(0, 2))):
        states = draw(st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=3, unique=True))
        factors = st.lists(st.floats(0.001, 1) | st.just(0.0), min_size=len(states), max_size=len(states))
        effects = [
            target | {"factors": draw(factors)}
            for target in draw(st.lists(st.sampled_from(targets), max_size=4))
        ]
        chances = draw(
            st.sampled_from([None, [1 / len(states)] * len(states), [1] + [0] * (len(states) - 1)])
        )
        drivers.append({"name": next(names), "states": states, "probabilities": chances, "effects": effects})
        if all(effect["input"] != "stage2_cost" for effect in effects):
            drivers[-1]["recurs"] = draw(st.booleans())
    head = {"budget": draw(st.none() | amounts), "today_draws_on": draw(st.sampled_from(["use", "capacity"]))}
    return lsd.Model(subsystems=subsystems, couplings=couplings, drivers=drivers, **head)


@settings(max_examples=max(40, settings().max_examples))
@given(full_models())
def test_every_format_gives_the_model_back(model):
    for suffix in ("yaml", "json", "xlsx", "csv"):
        assert read(File(f"m.{suffix}", WRITERS[suffix](model))) == model, suffix
    assert model_in_link(link_code(model)) == model
    assert Draft.from_json(unpack(pack(Draft.of(model).to_json()), "draft")).model() == model


@pytest.mark.parametrize("suffix", ["yaml", "json", "csv", "xlsx"])
def test_a_model_with_nothing_new_is_written_as_format_1_was(suffix):
    def content(data):
        if suffix == "xlsx":
            return [(page.title, list(page.values)) for page in openpyxl.load_workbook(io.BytesIO(data))][:-1]
        return (
            list(csv.reader(io.StringIO(data.decode())))
            if suffix == "csv"
            else data.decode().splitlines()[:2]
        )

    assert content(WRITERS[suffix](OLD)) == content((SAMPLES / f"model-1.{suffix}").read_bytes())


@pytest.mark.parametrize("name", ["name", "Subsystem"])
@pytest.mark.parametrize("remark", ["Source", "Sources"])
def test_remarks_in_a_format_1_workbook_stay_remarks(name, remark):
    sheets = sheets_of(OLD)
    sheets["Subsystems"][0][0] = name
    for title in ("Subsystems", "Couplings"):
        sheets[title] = [[*row, "The utility" if at else remark] for at, row in enumerate(sheets[title])]
    own = {
        "Sources": [["Subsystem", "Source", "Cost now"], ["Water", "A report", 2]],
        "Mine": [["Budget", 5000]],
    }
    assert read(as_xlsx(**sheets, **own), notes := []) == OLD
    assert "sheet 'Mine', cell A1 was not used. To set the budget" in notes[0]


def test_a_budget_and_drivers_can_be_added_to_a_format_1_template():
    sheets = sheets_of(OLD)
    sheets["Model"].append(["Budget (EUR)", "9 000,5"])
    sheets["Drivers"] = [["Driver", "State", "Chance"], ["Rain", "Dry", "30 %"], ["Rain", "Wet", "70 %"]]
    sheets["Effects"] = [
        ["Driver", "State", "Input", "Of", "Factor"],
        ["Rain", "Wet", "Demand", "Water", "90%"],
    ]
    model = read(as_xlsx(**sheets))
    assert (model.budget, model.drivers[0].probabilities, model.drivers[0].effects[0].factors) == (
        9000.5,
        (0.3, 0.7),
        (1, 0.9),
    )


def test_sorting_the_effects_changes_no_factor():
    sheets = sheets_of(MODEL)
    sheets["Effects"][1:] = sorted(sheets["Effects"][1:], key=lambda row: row[4], reverse=True)
    assert [set(d.effects) for d in read(as_xlsx(**sheets)).drivers] == [
        set(d.effects) for d in MODEL.drivers
    ]


def test_drivers_alone_go_onto_a_model():
    file = File("d.csv", model_csv(MODEL, "Drivers", "Effects"))
    assert read_model([file], [], MODEL.replace(drivers=[])) == MODEL


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "words"),
    [
        ("Model", "B6", "lots", "The model: budget is 'lots'"),
        ("Model", "B7", "usage", "The model: today_draws_on is 'usage'. Did you mean 'use'?"),
        ("Subsystems", "C2", 3, "Water: it has sources, so stage1_cost belongs to each of them"),
        ("Sources", "A3", "Watr", "there is no subsystem called 'Watr'. Did you mean 'Water'?"),
        ("Sources", "B3", "Wells", "Wells: 2 subsystems or sources have this name"),
        ("Sources", "C3", "", "Desalination: stage1_cost is missing"),
        ("Sources", "I3", "never", "Desalination: can_expand is 'never'"),
        ("Couplings", "A3", "Wells", "Coupling Wells → Water: the supplier is a source"),
        ("Drivers", "A3", "", "the driver is blank"),
        ("Drivers", "C3", "", "Rainfall: probabilities item 2 is empty"),
        ("Effects", "A2", "Rain", "there is no driver called 'Rain'"),
        ("Effects", "E3", "Usual", "there is no state called 'Usual'"),
        ("Effects", "F7", -1, "Rainfall, effect 2: factors item 3 is -1"),
        ("Effects", "F7", "-", "a dash could mean nothing left, or no change"),
        ("Effects", "C2", "Well", "Rainfall, effect 1: 'Well' is no subsystem or source"),
    ],
)
def test_an_error_names_the_cell(sheet, cell, value, words):
    sheets = sheets_of(MODEL)
    sheets[sheet][int(cell[1:]) - 1][ord(cell[0]) - ord("A")] = value
    assert f"sheet '{sheet}', cell {cell}: {words}" in problems_of(read, as_xlsx(**sheets))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("plant_size: 3", "plant_size: x", "line 16: Desalination: plant_size is 'x'"),
        ("of: Power", "of: Powr", "line 46: Économie, effect 2: 'Powr' is no subsystem"),
        ("budget: 270.5", "budget: -1", "line 5: The model: budget is"),
    ],
)
def test_an_error_names_the_line(old, new, words):
    text = (SAMPLES / "model-2.yaml").read_text(encoding="utf-8").replace(old, new)
    assert words in problems_of(read, File("m.yaml", text.encode()))


def test_settings_are_read_whichever_column_comes_first():
    assert read(read_file(FAULTS / "settings-columns-swapped.csv")) == OLD


def test_an_infinite_ceiling_is_none_in_every_format():
    assert [s.max_capacity for s in lsd.load(FAULTS / "inf-ceiling.yaml").subsystems] == [None, None]
    json = WRITERS["json"](MODEL).replace(b"14.0", b"Infinity")
    sheets = sheets_of(MODEL)
    sheets["Sources"][1][6] = "∞"
    for file in (
        File("m.json", json),
        as_xlsx(**sheets),
        as_csv([row for rows in sheets.values() for row in rows]),
    ):
        assert read(file).subsystems[0].sources[0].max_capacity is None
