"""The sentences that the tutorial quotes are those that the app shows at each of its steps."""

import re

from pytest import approx

import lsd
from lsd.analysis.optimum import find_optimum
from lsd.wording.decision.advice import advice_for
from tests.models import ROOT, reference
from tests.test_docs import blocks

PAGE = ROOT / "docs" / "tutorial.md"


def finished_model(folder):
    (folder / "model.yaml").write_text(dict(blocks(PAGE))["yaml"])
    return lsd.load(folder / "model.yaml")


def quoted_answers():
    return re.findall(r"^> (.*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)


def test_each_step_gives_the_answer_that_is_quoted(tmp_path):
    finished = finished_model(tmp_path)
    with_boom = finished.replace(budget=None)
    with_drought = with_boom.replace(drivers=finished.drivers[:1])
    with_power = with_boom.replace(drivers=[])
    water = with_power.replace(subsystems=finished.subsystems[:1], couplings=[])
    dry_for_good = with_drought.replace(drivers=[finished.drivers[0].replace(recurs=False)])
    steps = (water, with_power, with_drought, dry_for_good, with_boom, finished)
    assert quoted_answers() == [advice_for(model, find_optimum(model)) for model in steps]


def test_the_finished_model_has_the_optimum_that_was_computed_independently(tmp_path):
    finished = finished_model(tmp_path)
    assert finished.drivers == reference("format-3/weather-tutorial").drivers
    plan = lsd.solve(finished, "fully-flexible")
    assert (plan.objective, plan.stage1_capacity["Desalination"]) == approx((288, 6))
