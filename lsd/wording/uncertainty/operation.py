"""What recurring drivers mean for a plan, and the names of the rows in which its operation is told."""

from itertools import accumulate, pairwise

from lsd.analysis.uncertainty.operation import Operation
from lsd.model import Model
from lsd.model.driver import recurring
from lsd.support.formatting import listing, named, percent

_MOST_NAMES = 3


def keep_varying(model: Model) -> str:
    """Such as 'Rainfall keeps varying', or 'Season and Daylight keep varying'."""
    names = [named(driver.name) for driver in recurring(model.drivers)]
    return f"{listing(names, _MOST_NAMES)} {'keeps' if len(names) == 1 else 'keep'} varying"


def nothing_to_wait_for(model: Model) -> str:
    """Why no forecast of the recurring drivers is valued."""
    return (
        f"{keep_varying(model)}, so there is no outcome to wait for: whatever is built has to serve every state. "
        "Only the running of the plant follows."
    )


def nothing_is_stored(model: Model) -> str:
    """What a cap means where drivers recur."""
    return f"{keep_varying(model)}, and a cap holds in every state: nothing is stored from one for another."


def row_names(operation: Operation) -> list[str]:
    """The states in each condition, or else the span of each slice of the time, such as '10 % to 20 %'."""
    if operation.states is not None:
        return [", ".join(states) for states in operation.states]
    ends = accumulate(operation.shares.tolist(), initial=0.0)
    return [f"{percent(start)} to {percent(end)}" for start, end in pairwise(ends)]


def rows_title(model: Model, operation: Operation) -> str:
    if operation.states is None:
        return "Part of the time"
    return ", ".join(driver.name for driver in recurring(model.drivers))


def operation_basis(model: Model, operation: Operation, is_mean: bool) -> str:
    """How to read the figures. If it `is_mean`, they are over all futures."""
    rows = "The figures for a state hold while it lasts"
    if operation.states is None:
        rows = "The time is put in order from the cheapest to run to the dearest. The figures are for each slice of it"
    years = f" They are for the years from {model.calendar.later}." if model.calendar else ""
    return f"{rows}, on average over the futures.{years}" if is_mean else f"{rows}.{years}"
