"""The sentences that the tutorial quotes are those that the app shows at each of its steps."""

import re

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.wording.decision.advice import advice_for
from tests.models import ROOT
from tests.test_docs import blocks

PAGE = ROOT / "docs" / "tutorial.md"


def test_each_step_gives_the_answer_that_is_quoted(tmp_path):
    (tmp_path / "model.yaml").write_text(dict(blocks(PAGE))["yaml"])
    finished = lsd.load(tmp_path / "model.yaml")
    with_boom = finished.replace(budget=None)
    with_drought = with_boom.replace(drivers=finished.drivers[:1])
    with_power = with_boom.replace(drivers=[])
    water = with_power.replace(subsystems=finished.subsystems[:1], couplings=[])
    steps = (water, with_power, with_drought, with_boom, finished)
    quoted = re.findall(r"^> (.*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    assert quoted == [advice_for(model, find_optimum(model)) for model in steps]
