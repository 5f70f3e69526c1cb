"""One future: what a plan has to do in it, and what its flows are called."""

from lsd.analysis.uncertainty.flows import Flow, FlowKind
from lsd.analysis.uncertainty.playout import Amount, Playout, Recourse, recourse_in
from lsd.model import Model
from lsd.support.formatting import counted, listing, named, quantity
from lsd.wording.futures import how_much_of_the_time

IMPORTS = "Imported or short"
_FLOW_NAMES = {
    FlowKind.IMPORTS: IMPORTS,
    FlowKind.DEMAND: "Demand",
    FlowKind.NEGATIVE_DEMAND: "Negative demand",
    FlowKind.UNUSED: "Unused",
}


def story(model: Model, playout: Playout, whose: str) -> str:
    """The future in two or three sentences. `whose` names the plan."""
    local = " (what is done later is a local optimum)" if playout.is_local else ""
    steps = recourse_text(recourse_in(model, playout))
    cost = f"{quantity(playout.total_cost, model.currency)}{local}"
    if model.calendar is None:
        return f"With {whose}, {steps}. The total cost is {cost}."
    year = model.calendar.later
    total = f"The present value of all costs is {cost}."
    if not playout.imported_before:
        return f"From {year}, with {whose}, {steps}. {total}"
    shortages = recourse_text(Recourse(added=[], imported=playout.imported_before))
    return f"Until {year}, with {whose}, {shortages}. From then on, {steps}. {total}"


def recourse_text(recourse: Recourse) -> str:
    """Such as 'add 2 m3 of Wells, and import or go without 5 t of Rice'."""
    steps = []
    if recourse.added:
        steps.append(f"add {_amounts(recourse.added)}")
    if recourse.imported:
        steps.append(f"import or go without {_amounts(recourse.imported)}")
    return ", and ".join(steps) or "nothing has to be added"


def flow_name(flow: Flow) -> str:
    """The label of whatever is at the far end of a flow."""
    if flow.kind is FlowKind.SOURCE:
        return flow.source
    if flow.kind is FlowKind.OTHERS:
        return counted(flow.count, "other")
    return _FLOW_NAMES[flow.kind]


def _amounts(amounts: list[Amount]) -> str:
    return listing([_amount(item) for item in amounts], 3)


def _amount(item: Amount) -> str:
    words = f"{quantity(item.amount, item.unit)} of {named(item.name)}"
    return words if item.share is None else f"{words} for {how_much_of_the_time(item.share)}"
