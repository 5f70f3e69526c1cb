"""A draft's assumed figures as a list that can travel with its model, in a link or a file.

Each entry has the value that was assumed, so a figure that someone has since changed in the file counts as theirs.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter

from lsd.editing.draft import Draft, DraftDriver
from lsd.editing.starting import assuming
from lsd.model import Model
from lsd.model.schema import Frozen, Name, Number
from lsd.support.errors import ModelError

# The key of a model's document, and the first format that has it.
KEY = "assumed"
SINCE = 3
# A spreadsheet keeps 15 digits of a figure.
_SAME_FIGURE = 1e-12


class AssumedFigure(Frozen):
    """A field that nobody has typed. `part` names a subsystem, a source or a driver."""

    part: Name
    field: str
    value: Number | tuple[Number, ...]


_LIST = TypeAdapter(list[AssumedFigure])


def figures_assumed(draft: Draft) -> list[AssumedFigure]:
    """The assumed figures of a valid draft."""
    found = [
        (draft.part_names[place], key, draft.parts[place][key])
        for place, keys in draft.assumed.items()
        for key in keys
    ]
    for driver in draft.drivers:
        if driver.assumed:
            found.append((driver.name, "probabilities", driver.probabilities))
        found += [(driver.name, "factors", effect.factors) for effect in driver.effects if effect.assumed]
    figures = (AssumedFigure(part=part, field=key, value=cell) for part, key, cell in found)
    return list(dict.fromkeys(figures))


def draft_assuming(model: Model, figures: Iterable[AssumedFigure]) -> Draft:
    """The model's draft, in which those of the figures that the model still has are marked as assumed."""
    listed = defaultdict(list)
    for figure in figures:
        listed[figure.part, figure.field].append(_as_tuple(figure.value))

    def is_listed(part: str, key: str, cell: Any) -> bool:
        return any(_are_same(_as_tuple(cell), values) for values in listed.get((part, key), ()))

    def marked(driver: DraftDriver) -> DraftDriver:
        effects = [
            replace(effect, assumed=is_listed(driver.name, "factors", effect.factors))
            for effect in driver.effects
        ]
        has_assumed_chances = is_listed(driver.name, "probabilities", driver.probabilities)
        return replace(driver, effects=tuple(effects), assumed=has_assumed_chances)

    draft = Draft.of(model)
    for place, name in draft.part_names.items():
        row = draft.parts[place]
        if keys := [key for key, cell in row.items() if is_listed(name, key, cell)]:
            draft = draft.with_row(place, assuming(row, keys))
    return replace(draft, drivers=tuple(map(marked, draft.drivers)))


def document_of(model: Model, figures: Sequence[AssumedFigure]) -> dict[str, Any]:
    """The model's document. It lists the figures, and is then in a format that can, unless there are none."""
    document = model.to_dict()
    if figures:
        document["format"] = max(document["format"], SINCE)
        document[KEY] = [figure.model_dump(mode="json") for figure in figures]
    return document


def figures_listed(entries: object, place: str) -> list[AssumedFigure]:
    """The figures in a document's list of them. Raises ModelError, which starts with `place`, if that is no such list."""
    try:
        return _LIST.validate_python(entries or [])
    except ValueError:
        raise ModelError(
            f"{place}: each entry under {KEY} needs a part, a field and a value that is a number or several. Mend it, or "
            "delete it if the figure is your own."
        ) from None


def _as_tuple(cell: Any) -> tuple[Any, ...]:
    return cell if isinstance(cell, tuple) else (cell,)


def _are_same(cells: Sequence[Any], values: Sequence[float]) -> bool:
    return len(cells) == len(values) and all(
        isinstance(cell, float) and math.isclose(cell, value, rel_tol=_SAME_FIGURE)
        for cell, value in zip(cells, values, strict=True)
    )
