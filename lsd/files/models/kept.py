"""One of My models as the browser stores it: a line of JSON that can be listed without unpacking the model.

Format 1 had no such record. It stored a packed model and a packed plan under separate keys.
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

FORMAT = 2
_Capacity = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_Moment = Annotated[float, Field(ge=0, le=1e11)]


class Work(NamedTuple):
    """The last valid model, the draft if it holds more than that, and the visitor's own plan."""

    model: Model
    draft: Draft | None
    plan: dict[str, float]


class Kept(BaseModel):
    """`model` and `draft` are packed. `started` and `edited` are in seconds since 1970, or 0 if unknown."""

    model_config = ConfigDict(frozen=True)

    name: str
    about: str = ""
    started: _Moment = 0
    edited: _Moment = 0
    model: str = ""
    draft: str = ""
    plan: dict[str, _Capacity] = {}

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
        )

    @classmethod
    def unreadable(cls, error: ModelError, model: str = "") -> Self:
        """Stands in the list for a record that cannot be read, which only the visitor may delete."""
        return cls(name="A model that cannot be read", about=error.problems[0], model=model)

    @classmethod
    def read(cls, text: str) -> Self:
        with suppress(ValueError, RecursionError):
            if isinstance(document := json.loads(text), dict):
                check_format("stored model", document.get("format"), FORMAT)
                return cls.model_validate(document)
        raise ModelError("The stored model is damaged. Open the model's file instead.")

    @classmethod
    def from_format_1(cls, model: str, plan: str) -> Self:
        try:
            kept = cls.of(cls(name="", model=model).opened())
        except ModelError as error:
            return cls.unreadable(error, model)
        with suppress(ModelError, ValidationError):  # A damaged plan must not hold the model back.
            return cls.model_validate(dict(kept) | {"plan": unpack(plan, "stored plan")})
        return kept

    @property
    def text(self) -> str:
        return json.dumps({"format": FORMAT, **dict(self)}, separators=(",", ":"))

    def has_work_of(self, other: Self) -> bool:
        return (self.model, self.draft, self.plan) == (other.model, other.draft, other.plan)

    def opened(self) -> Work:
        """Raises ModelError if it is damaged, or from a newer release."""
        model = Model.from_dict(unpack(self.model, "stored model"))
        draft = Draft.from_json(unpack(self.draft, "stored draft")) if self.draft else None
        return Work(model, draft, {name: self.plan[name] for name in model.source_names if name in self.plan})
