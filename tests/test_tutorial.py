"""The sentences that the tutorial quotes are those that the app shows at each of its steps."""

import re

from pytest import approx

import lsd
from lsd.analysis.decision.additions import additions
from lsd.analysis.optimum import find_optimum
from lsd.editing import Draft, SourceAt, dating
from lsd.editing.calendar import calendar_in
from lsd.editing.columns import CALENDAR_KEYS
from lsd.support.formatting import number
from lsd.wording.decision.advice import advice_for
from tests.models import ROOT, reference
from tests.test_docs import blocks

PAGE = ROOT / "docs" / "tutorial.md"


def finished_model(folder):
    (folder / "model.yaml").write_text(dict(blocks(PAGE))["yaml"])
    return lsd.load(folder / "model.yaml")


def quoted_answers():
    return re.findall(r"^> (.*)", PAGE.read_text(encoding="utf-8"), re.MULTILINE)


def tables():
    """Each of the tutorial's tables, as a list of rows that have their filled cells by header."""
    for text in re.findall(r"(?:^\|.*\n)+", PAGE.read_text(encoding="utf-8"), re.MULTILINE):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines())
        yield [{title: cell for title, cell in zip(header, row, strict=True) if cell} for row in rows]


def typed_calendar():
    *_, (dates,), _, _ = tables()
    return calendar_in(dict(zip(CALENDAR_KEYS, dates.values(), strict=True)))


def dated_model(finished, rate):
    """The model at the tutorial's end, with this text in the field for the rate."""
    *_, (solar,), _ = tables()
    draft = dating.with_dates(Draft.of(finished), typed_calendar())
    draft = draft.with_cells(SourceAt(1, 1), {title.lower(): text for title, text in solar.items()})
    return draft.with_calendar_cell("discount_rate", rate).model()


def test_each_step_gives_the_answer_that_is_quoted(tmp_path):
    finished = finished_model(tmp_path)
    with_boom = finished.replace(budget=None)
    with_drought = with_boom.replace(drivers=finished.drivers[:1])
    with_power = with_boom.replace(drivers=[])
    water = with_power.replace(subsystems=finished.subsystems[:1], couplings=[])
    dry_for_good = with_drought.replace(drivers=[finished.drivers[0].replace(recurs=False)])
    steps = (water, with_power, with_drought, dry_for_good, with_boom, finished)
    assert quoted_answers() == [advice_for(model, find_optimum(model)) for model in steps]


def test_adding_dates_converts_by_the_quoted_figures_and_keeps_the_plan(tmp_path):
    finished = finished_model(tmp_path)
    draft = Draft.of(finished)
    divisors = re.compile(r"divided by ([\d.]+),")
    account = dating.account_of_adding(draft, typed_calendar())
    assert (
        divisors.findall(account) == divisors.findall(PAGE.read_text(encoding="utf-8")) == ["15.37", "0.6768"]
    )
    dated = dating.with_dates(draft, typed_calendar()).model()
    assert find_optimum(dated).capacity == approx(find_optimum(finished).capacity)


def test_each_rate_gives_the_amounts_that_are_quoted(tmp_path):
    *_, plans = tables()
    assert len(plans) == 2
    for quoted in plans:
        model = dated_model(finished_model(tmp_path), quoted.pop("Discount rate (%)"))
        plan = lsd.solve(model, "fully-flexible")
        added = additions(model, plan.stage1_capacity)
        amounts = {name: number(addition.amount) for name, addition in added.items() if addition.amount}
        assert quoted == amounts | {"Spent now": number(sum(addition.cost for addition in added.values()))}


def test_the_finished_model_has_the_optimum_that_was_computed_independently(tmp_path):
    finished = finished_model(tmp_path)
    assert finished.drivers == reference("format-3/weather-tutorial").drivers
    plan = lsd.solve(finished, "fully-flexible")
    assert (plan.objective, plan.stage1_capacity["Desalination"]) == approx((288, 6))
