"""What being able to add later is worth."""

from lsd.analysis.information.rigidity import RigidPlan
from lsd.model import Model
from lsd.support.formatting import percent, plus_or_minus, quantity
from lsd.wording.calendar import opened_with
from lsd.wording.decision.advice import decision

NOTHING_CAN_BE_ADDED = "Nothing can be added later in this model, so waiting has no value here."
_NO_PLAN = (
    "Being able to add later is essential: without it, no plan could serve every future, whatever the budget."
)


def flexibility_sentences(model: Model, rigid: RigidPlan | None) -> list[str]:
    """What flexibility is worth, and then what would be built without it."""
    if rigid is None:
        return [_NO_PLAN]
    saving = "nothing that shows"
    if rigid.saving > rigid.margin:
        amount = f"{quantity(rigid.saving, model.currency)}{plus_or_minus(rigid.margin)}"
        saving = f"{amount} ({percent(rigid.saved_share)})"
    saving += " against the best plan that is never added to"
    worth = f"Being able to add later saves {saving}."
    if rigid.needs_more_money:
        worth = (
            "Being able to add later is essential: without it, no plan within the budget could serve every future. "
            f"With no budget, it would save {saving}."
        )
    doubt = "" if rigid.is_proven else " The two plans are the best found, and not both proven."
    return [f"{worth}{doubt}", opened_with("For that plan", decision(model, rigid.capacity))]
