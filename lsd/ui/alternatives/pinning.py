"""Pins a plan for the open model, and says so."""

from collections.abc import Sequence

from lsd.analysis.variations.cases import Case
from lsd.support.errors import ModelError
from lsd.ui.runtime.session import notify, workspace


def pin_plan(name: str, capacity: dict[str, float], hold: dict[str, float] | None = None) -> None:
    """Pin the plan with the present inputs. Without a name, one that is pinned already is not pinned again.

    That is what the second half of a double click asks for, since the first has emptied the field.
    """
    work = workspace()
    case = Case(name or f"Case {len(work.cases) + 1}", work.model, capacity, hold or {})
    is_pinned = any(case.has_content_of(other) for other in work.cases)
    if name or not is_pinned:
        bring_in([case])
    else:
        notify("success", "This plan is pinned. To pin it once more, give it another name.")


def bring_in(cases: Sequence[Case]) -> None:
    """Make copies of these cases the open model's, or say why not."""
    try:
        workspace().pin(cases)
    except ModelError as error:
        notify("error", *error.problems)
