"""Makes a model of the lists in workbooks or CSV files, and traces each problem back to its cell."""

from collections.abc import Sequence
from typing import Any

from lsd.editing.columns import COLUMN_BY_STATE, DEMAND_COLUMNS, DRIVER_COLUMNS, EFFECT_COLUMNS
from lsd.editing.problems import column_at, entry_at
from lsd.editing.rows import Row, entry_of, settings_of
from lsd.files.models.documents import model_from
from lsd.files.models.scanning import Entry, Found, scan
from lsd.files.sheets import Sheet
from lsd.model import Model
from lsd.model.schema import one_line
from lsd.support.errors import Location, ModelError, suggest
from lsd.support.numerals import is_dash

_NO_LIST_CURE = "Start from the template. For a square table of rates or flows, use table import."


def read_lists(sheets: Sequence[Sheet], notes: list[str], onto: Model | None = None) -> Model:
    """The model in the sheets. Couplings or drivers by themselves replace those of `onto`."""
    found = scan(sheets)
    files = " and ".join(dict.fromkeys(sheet.file for sheet in sheets))
    is_whole = "subsystems" in found.lists
    if not is_whole and not (onto and found.lists and "sources" not in found.lists):
        raise ModelError(
            f"{files}: there is no list of subsystems, with headers such as name, stage1_cost and stage1_demand. "
            + (
                f"Open it together with this list of {next(iter(found.lists))}."
                if found.lists
                else _NO_LIST_CURE
            )
        )
    if found.problems:
        raise ModelError(*found.problems)
    builder = _Builder(found)
    head = {key: entry.cells[key] for key, entry in found.head.items()}
    document = onto.to_dict() if onto and not is_whole else {}
    document |= settings_of(head) | builder.parts()
    if "format" in head:
        document["format"] = head["format"]
    if found.problems:
        raise ModelError(*found.problems)
    notes += found.notes
    if is_whole and "couplings" not in found.lists:
        notes.append(f"{files} has no list of couplings (supplier, consumer, rate), so the model has none.")
    return model_from(document, lambda at: builder.place(at) or files)


class _Builder:
    """Nests the flat lists as a document does, and remembers the rows that each part came from."""

    def __init__(self, found: Found) -> None:
        self.found = found
        self.rows: dict[Location, dict[int, Entry]] = {
            (key,): {0: entry} for key, entry in found.head.items()
        }

    def parts(self) -> dict[str, Any]:
        lists, parts = self.found.lists, {}
        if "subsystems" in lists:
            parts["subsystems"] = self._subsystems()
        if "couplings" in lists:
            parts["couplings"] = [entry.cells for entry in lists["couplings"]]
            self.rows |= {("couplings", at): {0: entry} for at, entry in enumerate(lists["couplings"])}
        if "drivers" in lists or "effects" in lists:
            parts["drivers"] = self._drivers()
        return parts

    def place(self, at: Location) -> str | None:
        """A driver and an effect have a row for each state, and their location ends with the state."""
        if (rows := self.rows.get(entry_at(at))) is None:
            return None
        state = at[-1] if len(at) > len(entry_at(at)) and isinstance(at[-1], int) else -1
        entry = rows.get(state) or next(iter(rows.values()))
        column = str(at[0]) if len(at) == 1 else column_at(at) or ""
        names = (column, COLUMN_BY_STATE.get(column), *(("source", "driver") if column == "name" else ()))
        return entry.place(next((name for name in names if name in entry.columns), None))

    def _subsystems(self) -> list[Row]:
        entries = self.found.lists["subsystems"]
        places = {_name(entry, "name"): at for at, entry in enumerate(entries)}
        sources: list[list[Row]] = [[] for _ in entries]
        for entry in self.found.lists.get("sources", []):
            if (at := self._look_up(entry, "subsystem", places)) is not None:
                self.rows["subsystems", at, "sources", len(sources[at])] = {0: entry}
                sources[at].append(entry.cells | {"name": entry.cells.get("source", "")})
        self.rows |= {("subsystems", at): {0: entry} for at, entry in enumerate(entries)}
        return list(map(self._subsystem, entries, sources))

    def _subsystem(self, entry: Entry, sources: list[Row]) -> Row:
        subsystem = entry_of(entry.cells | {"sources": sources})
        demand = subsystem["stage2_demand"]
        for key in DEMAND_COLUMNS:
            if key in entry.cells and key not in demand and not is_dash(str(entry.cells[key])):
                self.found.notes.append(
                    f"{entry.place(key)} was not used: a {demand['distribution']} demand has no {key}."
                )
        return subsystem

    def _drivers(self) -> list[Row]:
        states: dict[str, list[Entry]] = {}
        for entry in self.found.lists.get("drivers", []):
            if not (name := _name(entry, "driver")):
                self._refuse(
                    entry, "driver", "the driver is blank. Repeat its name on the row of each state."
                )
            states.setdefault(name, []).append(entry)
        drivers = [self._driver(at, name, entries) for at, (name, entries) in enumerate(states.items())]
        places = {name: at for at, name in enumerate(states)}
        latest: dict[tuple[object, ...], int] = {}
        for entry in self.found.lists.get("effects", []):
            if (at := self._look_up(entry, "driver", places)) is not None:
                self._add_factor(entry, at, drivers[at], latest)
        return drivers

    def _driver(self, at: int, name: str, entries: list[Entry]) -> Row:
        self.rows["drivers", at] = dict(enumerate(entries))
        chances = [entry.cells.get("probability", "") for entry in entries]
        return {
            "name": name,
            "states": [_name(entry, "state") for entry in entries],
            "probabilities": chances if any(chance != "" for chance in chances) else None,
            "effects": [],
            **{key: cell for key, cell in entries[0].cells.items() if key in DRIVER_COLUMNS},
        }

    def _add_factor(self, entry: Entry, at: int, driver: Row, latest: dict[tuple[object, ...], int]) -> None:
        """`latest` is the place of each input's last effect. A state without a row leaves the input as it is."""
        state = self._look_up(entry, "state", {name: k for k, name in enumerate(driver["states"])})
        if state is None:
            return
        effect = {key: _name(entry, key) for key in EFFECT_COLUMNS}
        if not effect["supplier"] or (is_dash(effect["supplier"]) and effect["input"].casefold() != "rate"):
            del effect["supplier"]
        target = at, *effect.values()
        is_repeated = target in latest and state in self.rows["drivers", at, "effects", latest[target]]
        if is_repeated:
            self.found.notes.append(
                f"{entry.place(None)} moves an input again in one state, so the factors multiply."
            )
        if is_repeated or target not in latest:
            latest[target] = len(driver["effects"])
            driver["effects"].append(effect | {"factors": [1.0] * len(driver["states"])})
        factor = entry.cells.get("factor", "")
        if is_dash(str(factor)):
            self._refuse(entry, "factor", "a dash could mean nothing left, or no change. Write 0 or 1.")
        driver["effects"][latest[target]]["factors"][state] = factor
        self.rows.setdefault(("drivers", at, "effects", latest[target]), {})[state] = entry

    def _look_up(self, entry: Entry, column: str, places: dict[str, int]) -> int | None:
        if (name := _name(entry, column)) in places:
            return places[name]
        fault = f"there is no {column} called '{name[:80]}'" if name else f"the {column} is blank"
        cure = (
            suggest(name, places) if places else "Add a list with the headers driver, state and probability."
        )
        self._refuse(entry, column, f"{fault}. {cure}")
        return None

    def _refuse(self, entry: Entry, column: str, text: str) -> None:
        self.found.problems.append(f"{entry.place(column)}: {text}")


def _name(entry: Entry, column: str) -> str:
    return one_line(entry.cells.get(column, ""))
