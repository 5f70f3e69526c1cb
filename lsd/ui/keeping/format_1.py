"""Converts what an earlier release stored in the browser, in format 1, to today's keys.

Format 1 had no list of models. Each shelf (see models.py) had up to four keys: the last `model`, one model that
was set `aside`, the visitor's own `plan`, and one set of `cases`. An old key is dropped in the same change that
stores its contents anew, so a browser that has no room for the new key keeps the old one.
"""

import re

from lsd.files.models.kept import Kept
from lsd.files.models.packed import pack
from lsd.support.errors import ModelError
from lsd.ui.keeping.cases import case_item, read_set
from lsd.ui.keeping.models import MyModels, last_open_key
from lsd.ui.keeping.storage import TAB, Storage

_OLD_KEY = re.compile(r"[^/]+/(model|aside|plan|cases)")


def move_in(models: MyModels) -> list[str]:
    """Convert every shelf. Returns what is wrong with any set of cases that had to stay where it was."""
    old_items = {key: text for key, text in models.storage.items.items() if _OLD_KEY.fullmatch(key)}
    shelves = {key.partition("/")[0] for key in old_items}
    problems: list[str] = []
    for shelf in sorted(shelves):
        _move_models(models, shelf, old_items)
        try:
            _move_cases(models.storage, shelf, old_items)
        except ModelError as error:
            problems += error.problems
    return problems


def _move_models(models: MyModels, shelf: str, old_items: dict[str, str]) -> None:
    # What a tab's own shelf lacks comes from the one that all the tabs share.
    shared_shelf = shelf.removeprefix(TAB)
    model = old_items.get(f"{shelf}/model") or old_items.get(f"{shared_shelf}/model", "")
    plan = old_items.get(f"{shelf}/plan") or old_items.get(f"{shared_shelf}/plan", "")
    if plan and not model and shared_shelf == models.shelf:
        # A plan was tried on the starting model, which was never edited and so never stored.
        model = pack(models.start.to_dict())
    if model:
        _move_open_model(models, shelf, Kept.from_format_1(model, plan))
    if aside := old_items.get(f"{shelf}/aside"):
        kept = Kept.from_format_1(aside, plan if aside == model else "")
        models.add(kept, replacing=[f"{shelf}/aside"])


def _move_open_model(models: MyModels, shelf: str, kept: Kept) -> None:
    """List the model if it is the visitor's own, and leave it open on its shelf unless a newer one is."""
    old_keys = [f"{shelf}/model", f"{shelf}/plan"]
    key = last_open_key(shelf)
    left_open = {key: models.storage.items.get(key, kept.text)}
    if _is_own(models, kept):
        models.add(kept, replacing=old_keys)
        models.storage.write(left_open)
    else:
        models.storage.write(left_open, drop=old_keys)


def _move_cases(storage: Storage, shelf: str, old_items: dict[str, str]) -> None:
    """Store each case of the shelf's set under a key of its own. Raises ModelError if the set cannot be read."""
    old_key = f"{shelf}/cases"
    if text := old_items.get(old_key):
        items = dict(case_item(case, order) for order, case in enumerate(read_set(text)))
        storage.write(items, drop=[old_key])


def _is_own(models: MyModels, kept: Kept) -> bool:
    """A model that cannot be read counts as the visitor's own, so that only they can delete it."""
    try:
        return models.is_own(kept.opened())
    except ModelError:
        return True
