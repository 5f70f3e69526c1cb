"""Moves in what format 1 stored: on each shelf the last `model`, one set `aside`, a `plan` and a set of `cases`.

An old key goes in the same change that stores its contents anew, so a full browser keeps it.
"""

import re
from contextlib import suppress

from lsd.files.models.kept import Kept
from lsd.files.models.packed import pack
from lsd.support.errors import ModelError
from lsd.ui.keeping.cases import case_item, read_set
from lsd.ui.keeping.models import MyModels, open_on
from lsd.ui.keeping.storage import TAB

_OLD_KEY = re.compile(r"(?P<shelf>[^/]+)/(model|aside|plan|cases)")


def move_in(models: MyModels) -> list[str]:
    """Returns what is wrong with any set of cases that had to stay where it was."""
    storage = models.storage
    problems: list[str] = []
    old = {key: text for key, text in storage.items.items() if _OLD_KEY.fullmatch(key)}
    for shelf in sorted({key.partition("/")[0] for key in old}):
        _move_models(models, shelf, old)
        if text := old.get(f"{shelf}/cases"):
            try:
                storage.write(
                    dict(case_item(case, at) for at, case in enumerate(read_set(text))), [f"{shelf}/cases"]
                )
            except ModelError as error:
                problems += error.problems
    return problems


def _move_models(models: MyModels, shelf: str, old: dict[str, str]) -> None:
    shared = shelf.removeprefix(TAB)
    model, plan = (
        old.get(f"{shelf}/{part}") or old.get(f"{shared}/{part}", "") for part in ("model", "plan")
    )
    if plan and not model and shared == models.shelf:  # A plan was tried on a model that was never edited.
        model = pack(models.start.to_dict())
    if model:
        kept, key = Kept.from_format_1(model, plan), open_on(shelf)
        used = [f"{shelf}/model", f"{shelf}/plan"]
        if _is_own(models, kept):
            models.add(kept, used)
            used = []
        models.storage.write({key: models.storage.items.get(key, kept.text)}, used)
    if aside := old.get(f"{shelf}/aside"):
        models.add(Kept.from_format_1(aside, plan if aside == model else ""), [f"{shelf}/aside"])


def _is_own(models: MyModels, kept: Kept) -> bool:
    with suppress(ModelError):
        return models.is_own(kept.opened())
    return True
