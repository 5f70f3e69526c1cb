"""The docs' examples run, print what the docs say, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import lsd
from lsd.support import limits
from tests.models import ROOT, needs_ipopt

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, id=p.stem, marks=[needs_ipopt] * ("custom" in p.stem)) for p in PAGES if blocks(p)],
)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(text, names)
        elif language == "text":
            assert capsys.readouterr().out == text
        elif language == "sh":
            for program, *arguments in map(shlex.split, text.splitlines()):
                done = subprocess.run([sys.executable, "-m", "lsd", *arguments], capture_output=True)
                assert (program, done.returncode, done.stderr) == ("lsd-planner", 0, b"")
        elif language == "yaml":
            Path("model.yaml").write_text(text)
            assert lsd.solve(lsd.load("model.yaml")).status == "optimal"
        else:
            Path(f"table.{language}").write_text(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_public_name_and_field_is_documented():
    interface, files = (
        (ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in ("interface", "model-files")
    )
    assert [name for name in lsd.__all__ if f"`{name}" not in interface] == []
    assert [key for key in lsd.Subsystem.model_fields if f"`{key}`" not in files] == []


def test_the_page_of_limits_names_each_limit_and_no_other():
    named = set(re.findall(r"`([A-Z_]{4,})`", (ROOT / "docs" / "limits.md").read_text("utf-8")))
    assert named == {name for name in vars(limits) if name.isupper()}
