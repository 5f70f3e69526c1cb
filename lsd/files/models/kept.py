"""One entry of My models, as the browser stores it.

The record is a line of JSON that can be listed without unpacking the model.
Format 1 had no such record. It stored a packed model and a packed plan under separate keys. Format 2 had no
lineage, and reads as one that is empty.
"""

import json
from contextlib import suppress
from typing import Annotated, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from lsd.editing import Draft
from lsd.files.models.packed import pack, unpack
from lsd.model import Model
from lsd.support.errors import ModelError, check_format
from lsd.support.formatting import listing, shortened

FORMAT = 3
_Capacity = Annotated[float, Field(ge=0, allow_inf_nan=False)]
# Seconds since 1970. The bound keeps a damaged one within the years that a date can have.
_Moment = Annotated[float, Field(ge=0, le=1e11)]


class Work(NamedTuple):
    """The last valid model, the draft if it holds more than that, and the visitor's own plan.

    `lineage` is that of the model's pinned cases.
    """

    model: Model
    draft: Draft | None
    plan: dict[str, float]
    lineage: str = ""


class Kept(BaseModel):
    """The stored record of a visitor's work.

    `name` and `about` are shown in the list. `model` and `draft` are packed, and `plan` has a capacity for each
    source. `started` and `edited` are 0 if they are unknown.
    """

    model_config = ConfigDict(frozen=True)

    name: str
    about: str = ""
    started: _Moment = 0
    edited: _Moment = 0
    model: str = ""
    draft: str = ""
    plan: dict[str, _Capacity] = {}
    lineage: str = ""

    @classmethod
    def of(cls, work: Work, started: float = 0, edited: float = 0) -> Self:
        return cls(
            name=work.model.name or "Untitled model",
            about=listing([shortened(name, 60) for name in work.model.names]),
            started=started,
            edited=edited,
            model=pack(work.model.to_dict()),
            draft=pack(work.draft.to_json()) if work.draft else "",
            plan=work.plan,
            lineage=work.lineage,
        )

    @classmethod
    def unreadable(cls, error: ModelError, model: str = "") -> Self:
        """Stands in the list for a record that cannot be read, which only the visitor may delete."""
        return cls(name="A model that cannot be read", about=error.problems[0], model=model)

    @classmethod
    def read(cls, text: str) -> Self:
        """The record that was stored as `text`. Raises ModelError if it is damaged, or from a newer release."""
        with suppress(ValueError, RecursionError):
            document = json.loads(text)
            if isinstance(document, dict):
                check_format("stored model", document.get("format"), FORMAT)
                return cls.model_validate(document)
        raise ModelError("The stored model is damaged. Open the model's file instead.")

    @classmethod
    def from_format_1(cls, model: str, plan: str) -> Self:
        """The record for a packed model and a packed plan, as format 1 stored them."""
        try:
            work = cls(name="", model=model).opened()
            kept = cls.of(work)
        except ModelError as error:
            return cls.unreadable(error, model)
        with suppress(ModelError, ValidationError):  # A damaged plan must not hold the model back.
            return cls.model_validate(dict(kept) | {"plan": unpack(plan, "stored plan")})
        return kept

    @property
    def text(self) -> str:
        """The line that is stored."""
        return json.dumps({"format": FORMAT, **dict(self)}, separators=(",", ":"))

    def has_work_of(self, other: Self) -> bool:
        """Whether the two hold the same model, draft and plan, and this one leads to any cases of the other."""
        if other.lineage not in ("", self.lineage):
            return False
        return (self.model, self.draft, self.plan) == (other.model, other.draft, other.plan)

    def opened(self) -> Work:
        """The work, unpacked. Raises ModelError if it is damaged, or from a newer release."""
        model = Model.from_dict(unpack(self.model, "stored model"))
        draft = Draft.from_json(unpack(self.draft, "stored draft")) if self.draft else None
        plan = {name: self.plan[name] for name in model.source_names if name in self.plan}
        return Work(model, draft, plan, self.lineage)
