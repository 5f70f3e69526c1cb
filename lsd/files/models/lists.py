"""Makes a model of the lists in workbooks or CSV files, and traces each problem back to its cell."""

from collections.abc import Sequence
from typing import Any

from pydantic import TypeAdapter

from lsd.editing.assumed import AssumedFigure, figures_listed
from lsd.editing.cells import cell_text, split_list
from lsd.editing.columns import CALENDAR_KEYS, COLUMN_BY_STATE, DEMAND_COLUMNS, DRIVER_COLUMNS, EFFECT_COLUMNS
from lsd.editing.problems import column_at, entry_at
from lsd.editing.rows import Row, entry_of, settings_of
from lsd.files.models.calendar_rows import calendar_cells
from lsd.files.models.documents import Opened, model_from
from lsd.files.models.scanning import Entry, Found, scan
from lsd.files.sheets import Sheet
from lsd.model import FORMAT, Model
from lsd.model.complaints import excerpt
from lsd.model.schema import Flag, one_line
from lsd.support.errors import Location, ModelError, check_format, suggest
from lsd.support.numerals import is_dash

# Finding the nearest name is slow, so among thousands of states only the first unknown ones get a suggestion.
_MOST_COMPARISONS = 20_000
_FLAG = TypeAdapter(Flag)


def read_lists(sheets: Sequence[Sheet], notes: list[str], onto: Model | None = None) -> Opened:
    """The model in the sheets. Couplings or drivers by themselves replace those of `onto`.

    Remarks for the user, such as on cells that were not used, are added to `notes`.
    """
    found = scan(sheets)
    files = " and ".join(dict.fromkeys(sheet.file for sheet in sheets))
    _refuse_newer_format(found)
    document = _starting_document(found, onto, files)
    _raise_problems(found)

    builder = _Builder(found)
    document |= builder.settings() | builder.parts()
    _raise_problems(found)

    notes += found.notes
    if "subsystems" in found.lists and "couplings" not in found.lists:
        notes.append(f"{files} has no list of couplings (supplier, consumer, rate), so the model has none.")
    model = model_from(document, lambda location: builder.cell_at(location) or files)
    return Opened(
        model, [figure for entry in found.lists.get("assumed", ()) for figure in _assumed_in(entry)]
    )


def _assumed_in(entry: Entry) -> list[AssumedFigure]:
    if entry.cells.keys() == {"part"}:  # A remark below the list.
        return []
    cells = entry.cells | {"value": split_list(entry.cells.get("value"))}
    return figures_listed([cells], entry.place(None))


def _refuse_newer_format(found: Found) -> None:
    """Say so if the sheets are from a newer release, before their columns are called unknown."""
    entry = found.head.get("format")
    if entry is None or not found.problems:
        return
    try:
        check_format("model", entry.cells["format"], FORMAT)
    except ModelError as error:
        raise ModelError(f"{entry.place('format')}: {error}") from None


def _starting_document(found: Found, onto: Model | None, files: str) -> dict[str, Any]:
    """What the lists are added to: nothing if they have subsystems of their own, and else the model `onto`."""
    if "subsystems" in found.lists:
        return {}
    if onto and found.lists and "sources" not in found.lists:
        return onto.to_dict()
    if found.lists:
        cure = f"Open it together with this list of {next(iter(found.lists))}."
    else:
        cure = "Start from the template. For a square table of rates or flows, use table import."
    raise ModelError(
        f"{files}: there is no list of subsystems, with headers such as name, stage1_cost and stage1_demand. {cure}"
    )


def _raise_problems(found: Found) -> None:
    if found.problems:
        raise ModelError(*found.problems)


class _Builder:
    """Nests the flat lists as a document does. What it cannot place is added to the problems that were `found`."""

    def __init__(self, found: Found) -> None:
        self.found = found
        # The rows that each location in the document came from. A driver and an effect have one for each state, by
        # the state's place. Anything else has a single row, under 0.
        self._origins: dict[Location, dict[int, Entry]] = {}
        # The place of the latest effect on each input, by the driver's place and the cells that name the input.
        self._latest_effects: dict[tuple[object, ...], int] = {}

    def settings(self) -> dict[str, Any]:
        """The model's own fields, and the format if the sheets state one."""
        head = {}
        for key, entry in self.found.head.items():
            head[key] = entry.cells[key]
            location = ("calendar", key) if key in CALENDAR_KEYS else (key,)
            self._origins[location] = {0: entry}
        settings = settings_of(head)
        if calendar := calendar_cells(self.found):
            settings["calendar"] = calendar
            # A key that has no row is missed beside one that has.
            beside = self._origins["calendar", next(iter(calendar))]
            for key in CALENDAR_KEYS:
                self._origins.setdefault(("calendar", key), beside)
        if "format" in head:
            settings["format"] = head["format"]
        return settings

    def parts(self) -> dict[str, Any]:
        """Those of the document's lists that the sheets have."""
        lists = self.found.lists
        parts = {}
        if "subsystems" in lists:
            parts["subsystems"] = self._subsystems()
        if "couplings" in lists:
            parts["couplings"] = self._couplings()
        if "drivers" in lists or "effects" in lists:
            parts["drivers"] = self._drivers()
        return parts

    def cell_at(self, location: Location) -> str | None:
        """The cell, or at least the row, that a location in the document came from, as a message names it."""
        part = entry_at(location)
        rows = self._origins.get(part)
        if rows is None:
            return None
        entry = next(iter(rows.values()))
        # A location within a driver's or an effect's lists ends with the state's place.
        if len(location) > len(part) and isinstance(location[-1], int):
            entry = rows.get(location[-1], entry)
        elif location[-1] in DRIVER_COLUMNS:
            entry = next((row for row in rows.values() if location[-1] in row.cells), entry)
        headers = [header for header in _possible_headers(location) if header in entry.columns]
        return entry.place(headers[0] if headers else None)

    def _subsystems(self) -> list[Row]:
        entries = self.found.lists["subsystems"]
        places = {_text(entry, "name"): at for at, entry in enumerate(entries)}
        sources: list[list[Row]] = [[] for _ in entries]
        for entry in self.found.lists.get("sources", []):
            at = self._look_up(entry, "subsystem", places)
            if at is not None:
                self._origins["subsystems", at, "sources", len(sources[at])] = {0: entry}
                sources[at].append(entry.cells | {"name": entry.cells.get("source", "")})
        subsystems = []
        for at, entry in enumerate(entries):
            self._origins["subsystems", at] = {0: entry}
            subsystem = entry_of(entry.cells | {"sources": sources[at]})
            self._note_unused_figures(entry, subsystem["stage2_demand"])
            subsystems.append(subsystem)
        return subsystems

    def _note_unused_figures(self, entry: Entry, demand: Row) -> None:
        for key in DEMAND_COLUMNS:
            is_filled = key in entry.cells and not is_dash(str(entry.cells[key]))
            if is_filled and key not in demand:
                self.found.notes.append(
                    f"{entry.place(key)} was not used: a {demand['distribution']} demand has no {key}."
                )

    def _couplings(self) -> list[Row]:
        entries = self.found.lists["couplings"]
        for at, entry in enumerate(entries):
            self._origins["couplings", at] = {0: entry}
        return [entry.cells for entry in entries]

    def _drivers(self) -> list[Row]:
        rows_by_driver: dict[str, list[Entry]] = {}
        for entry in self.found.lists.get("drivers", []):
            name = _text(entry, "driver")
            if not name:
                self._refuse(
                    entry, "driver", "the driver is blank. Repeat its name on the row of each state."
                )
            rows_by_driver.setdefault(name, []).append(entry)

        drivers = []
        for at, (name, entries) in enumerate(rows_by_driver.items()):
            self._origins["drivers", at] = dict(enumerate(entries))
            drivers.append(_states_of(name, entries) | self._shared_cells(name, entries))

        places = {name: at for at, name in enumerate(rows_by_driver)}
        states = [{name: state for state, name in enumerate(driver["states"])} for driver in drivers]
        for entry in self.found.lists.get("effects", []):
            driver_at = self._look_up(entry, "driver", places)
            if driver_at is not None:
                self._add_factor(entry, driver_at, drivers[driver_at], states[driver_at])
        return drivers

    def _shared_cells(self, name: str, entries: list[Entry]) -> Row:
        """A driver's fields that are the same in all of its states. Any of its rows may give one, but all must agree."""
        shared = {}
        for key in DRIVER_COLUMNS:
            stating = [entry for entry in entries if key in entry.cells]
            if not stating:
                continue
            first = stating[0]
            shared[key] = first.cells[key]
            differing = next((entry for entry in stating if not _agree(entry.cells[key], shared[key])), None)
            if differing:
                self._refuse(
                    differing,
                    key,
                    f"{key} is '{excerpt(cell_text(differing.cells[key]))}' here, but "
                    f"'{excerpt(cell_text(shared[key]))}' in row {first.row + 1}. Write the same on every row of "
                    f"{excerpt(name)}.",
                )
        return shared

    def _add_factor(self, entry: Entry, at: int, driver: Row, states: dict[str, int]) -> None:
        """Add one row of the list of effects to the driver at `at`. `states` has the place of each of its states."""
        state = self._look_up(entry, "state", states)
        if state is None:
            return
        factor = entry.cells.get("factor", "")
        if is_dash(str(factor)):
            self._refuse(entry, "factor", "a dash could mean nothing left, or no change. Write 0 or 1.")
        effect_at = self._effect_for(entry, at, driver, state)
        driver["effects"][effect_at]["factors"][state] = factor
        self._origins.setdefault(("drivers", at, "effects", effect_at), {})[state] = entry

    def _effect_for(self, entry: Entry, at: int, driver: Row, state: int) -> int:
        """The place of the driver's effect that a row's factor belongs to, which is added if there is none yet.

        A new effect leaves its input as it is in every state that gets no row.
        """
        fields = _effect_fields(entry)
        target = (at, *fields.values())
        latest = self._latest_effects.get(target)
        if latest is not None:
            if state not in self._origins["drivers", at, "effects", latest]:
                return latest
            self.found.notes.append(
                f"{entry.place(None)} moves an input again in one state, so the factors multiply."
            )
        self._latest_effects[target] = len(driver["effects"])
        driver["effects"].append(fields | {"factors": [1.0] * len(driver["states"])})
        return self._latest_effects[target]

    def _look_up(self, entry: Entry, column: str, places: dict[str, int]) -> int | None:
        """The place of what a cell names. If nothing has that name, the cell is refused and this is None."""
        name = _text(entry, column)
        if name in places:
            return places[name]
        fault = f"there is no {column} called '{name[:80]}'" if name else f"the {column} is blank"
        if not places:
            cure = "Add a list with the headers driver, state and probability."
        elif len(self.found.problems) * len(places) < _MOST_COMPARISONS:
            cure = suggest(name, places)
        else:
            cure = "Check its spelling."
        self._refuse(entry, column, f"{fault}. {cure}")
        return None

    def _refuse(self, entry: Entry, column: str, text: str) -> None:
        self.found.problems.append(f"{entry.place(column)}: {text}")


def _possible_headers(location: Location) -> list[str]:
    """What a list may call the column of a location in the document, the likeliest first."""
    is_setting = len(location) == 1 or location[0] == "calendar"
    key = str(location[-1]) if is_setting else column_at(location)
    if key is None:
        return []
    if key == "name":
        return [key, "source", "driver"]
    return [key, COLUMN_BY_STATE.get(key, key)]


def _agree(first: object, second: object) -> bool:
    """Whether two cells say the same, as 'yes' and 'TRUE' do."""
    try:
        return first == second or _FLAG.validate_python(first) == _FLAG.validate_python(second)
    except ValueError:
        return False


def _states_of(name: str, entries: list[Entry]) -> Row:
    """A driver with the states in these rows, and no effects yet."""
    probabilities = [entry.cells.get("probability", "") for entry in entries]
    has_probabilities = any(cell != "" for cell in probabilities)
    return {
        "name": name,
        "states": [_text(entry, "state") for entry in entries],
        "probabilities": probabilities if has_probabilities else None,
        "effects": [],
    }


def _effect_fields(entry: Entry) -> Row:
    """The cells that say which input a row moves. A dash is no supplier, unless a rate needs one."""
    fields: Row = {key: _text(entry, key) for key in EFFECT_COLUMNS}
    is_rate = fields["input"].casefold() == "rate"
    if not fields["supplier"] or (is_dash(fields["supplier"]) and not is_rate):
        del fields["supplier"]
    return fields


def _text(entry: Entry, column: str) -> str:
    return one_line(entry.cells.get(column, ""))
