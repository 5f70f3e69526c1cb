"""What is paid in which year, and for what."""

from lsd.analysis.decision.cash_flow import cash_flow
from lsd.analysis.evaluation import evaluate
from lsd.analysis.optimum import Optimum
from lsd.charts.what_if.cash_flow import cash_flow_bars, cash_flow_table
from lsd.files.models.results import cash_flow_workbook
from lsd.model import Model
from lsd.ui.runtime.results import need
from lsd.ui.runtime.session import workspace
from lsd.ui.shown_plan import plan_name, workable_own_plan
from lsd.ui.widgets import chart, download, file_stem, say, table
from lsd.wording.decision.cash_flow import cash_flow_headline, cash_flow_terms


def show(model: Model, optimum: Optimum) -> None:
    assert model.calendar
    own = workable_own_plan(model, optimum)
    whose = plan_name(own, optimum)
    flows = need(cash_flow, model, own or optimum.capacity)
    evaluation = need(evaluate, model, own) if own else optimum.evaluation
    whole_model = workspace().model

    say(cash_flow_headline(model.calendar, flows, whose, model.currency), "lead")
    chart(cash_flow_bars(flows, model.currency), "cash-flow")
    say(" ".join(cash_flow_terms(model.calendar, flows, evaluation)), "small")
    download(
        "Download as a workbook, with a live NPV",
        f"{file_stem(whole_model)}-cash-flow.xlsx",
        lambda: cash_flow_workbook(whole_model, flows, evaluation, whose),
    )
    table(cash_flow_table(flows, model.currency), "cash-flow")
