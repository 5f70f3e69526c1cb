import codecs
import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import lsd
from lsd.files.disk import File
from lsd.files.models import read_model
from lsd.files.models.documents import yaml_bytes
from lsd.files.models.yaml_syntax import parse_yaml, yaml_text
from tests.models import problems_of

TYPED = """\
format: 1
name: Café
subsystems:
  - name: NO
    stage1_cost: 2.16
    stage2_cost: 5
    stage1_demand: 1385
    stage2_demand: {distribution: uniform, low: 1385, high: 1662}
  - name: 01
    stage1_cost: 1e-10
    stage2_cost: 0.39
    stage1_demand: 2940
    stage2_demand: {distribution: values, values: [3000, 4400]}
couplings:
  - {supplier: NO, consumer: 01, rate: 0.057}
"""


def read(text, name="m.yaml"):
    return read_model([File(name, text if isinstance(text, bytes) else text.encode())], [])


def test_names_stay_text_and_numbers_are_read():
    model = read(TYPED)
    assert (model.names, model.subsystems[1].stage1_cost) == (("NO", "01"), 1e-10)
    assert read(yaml_bytes(model)) == model


@pytest.mark.parametrize(
    "variant",
    [
        codecs.BOM_UTF8 + TYPED.encode(),
        TYPED.encode("utf-16"),
        TYPED.encode("utf-16-be"),
        TYPED.encode("cp1252"),
        TYPED.replace("\n", "\r\n"),
        TYPED.replace("0.057", "0,057").replace("2.16", "2,16"),
        TYPED.replace("0.057", "5.7%").replace("2940", "2 940"),
        TYPED.replace("stage1_cost", "Stage 1 Cost").replace("uniform", "Uniform"),
        TYPED.replace(
            "    stage2_cost: 5\n", "    stage2_cost: 5\n    max_capacity:\n    import_price: '-'\n"
        ),
        TYPED.replace("[3000, 4400]", "[3000,4400]").replace("\n    ", "\n\xa0\xa0\xa0\xa0"),
        TYPED.replace("é", "e\u0301"),
        TYPED.replace("_cost: ", "_cost:\xa0").replace("- name: ", "-\xa0name:\xa0"),
        TYPED.replace("_cost: ", "_cost:\t").replace("2940", "2940\t# measured").replace("4400]", "4400]\t"),
        f"```yaml\n{TYPED}```\n",
        "---\n# mine\n" + TYPED.replace("stage2_cost: 5", "<<: {stage2_cost: 5}") + "---\n",
    ],
)
def test_variants_give_the_same_model(variant):
    assert read(variant) == read(TYPED)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TYPED.replace("2940", "2,940"), "m.yaml, line 12: 01: stage1_demand '2,940' could be 2.94 or 2940"),
        (TYPED.replace("2.16", "2,16").replace("2940", "2.940"), "could be a decimal or thousands"),
        (TYPED.replace("[3000, 4400]", "[3,000, 4,400]"), "line 13: in this list some commas"),
        (TYPED.replace("[3000, 4400]", "[2,5, 3,5]"), "some commas"),
        (TYPED.replace("stage2_cost: 5", "stage1_cost: 5"), "line 6: the key 'stage1_cost' appears twice"),
        (TYPED.replace("    stage2_cost: 5", "\tstage2_cost: 5"), "not valid YAML"),
        (TYPED + "---\n" + TYPED, "2 documents"),
        (f"{TYPED}# déjà".encode() + b"\xe9", "line 16: a character is not UTF-8"),
        ("%YAML 1.3\n---\n" + TYPED, "Remove any %YAML line"),
        ('name: "C:\\UFFFFFFFF"', "check the backslashes"),
        ('name: "\\U00110000"', "check the backslashes"),
        ("", "is empty"),
        ("# nothing", "is empty"),
        ("just words", "not a model"),
        ("a: " + "[" * 500, "nested more than 20"),
        (
            "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
            "aliases repeat",
        ),
    ],
)
def test_bad_yaml_is_refused_with_its_cause(text, words):
    assert words in problems_of(read, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [('{"a": 1,}', "line 1, column"), ("[" * 100_000, "nested"), ('{"a": 1, "a": 2}', "'a' appears twice")],
)
def test_bad_json_is_refused_with_its_cause(text, words):
    assert words in problems_of(read, text, "m.json")


def test_json_in_utf_16():
    assert read(json.dumps(read(TYPED).to_dict()).encode("utf-16"), "m.json") == read(TYPED)


@pytest.mark.parametrize(
    ("name", "page"), [("Водоснабжение города", "cp1251"), ("Wasser für Köln", "cp1252")]
)
def test_a_guessed_code_page_is_said(tmp_path, name, page):
    (tmp_path / "m.yaml").write_bytes(TYPED.replace("Café", name).encode(page))
    with pytest.warns(UserWarning, match=page):
        assert lsd.load(tmp_path / "m.yaml").name == name


def test_paths_that_do_not_work(tmp_path):
    assert "cannot be read" in problems_of(lsd.load, tmp_path / "none.yaml")
    assert "cannot be written" in problems_of(lsd.save, lsd.example(), tmp_path / "none" / "m.yaml")
    assert ".yaml, .json" in problems_of(lsd.save, lsd.example(), tmp_path / "m.doc")


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    lsd.save(lsd.example("nexus"), path := tmp_path / "m.yaml")
    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in problems_of(lsd.save, lsd.example("coastal"), path)
    assert list(tmp_path.iterdir()) == [path] and lsd.load(path) == lsd.example("nexus")


@pytest.mark.parametrize("space", ["\xa0", "\t", "\u2028"])
def test_odd_spaces_in_a_description_are_kept(space):
    model = read(TYPED).replace(description=f"Sources\n{space}{space}Water:{space}the utility")
    assert read(yaml_bytes(model)) == model


@given(
    st.lists(st.sampled_from([*"a ?:,[}#&*!|>'\"%-\\\t\n\xa0\x85\u2028é", "word" * 25]), max_size=30).map(
        "".join
    )
)
@example("?a")
@example("word" * 25 + "\n" * 9 + "a")
def test_any_text_is_read_back_as_it_was_written(text):
    document = {"description": text, "subsystems": [{"name": text}]}
    assert parse_yaml(yaml_text(document), "m.yaml")[0] == document
