"""The editor for drivers: a small table for each, with a column for each state and figures in percent."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from lsd.editing import drivers, together
from lsd.editing.draft import Draft, DraftDriver, Target
from lsd.support import limits
from lsd.support.errors import ModelError, location_of
from lsd.support.formatting import listing
from lsd.ui.editor.fields import edit_button, synced
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import literal, say, scoped, spoken

# Beyond these, a part at a time is shown, since every cell is a widget that each edit redraws.
_DRIVERS_SHOWN = 4
_STATES_SHOWN = 8
_STATES_SHOWN_ON_A_PHONE = 3
_EFFECTS_SHOWN = 12
# Of more states than this, only the first and the last are put into words.
_MOST_STATES_IN_WORDS = 4
# In pixels.
_TITLE_WIDTH = 270
_CELL_WIDTH = 92
_BUTTON_WIDTH = 28


def drivers_editor() -> None:
    work = workspace()
    say(
        "A driver is something uncertain that several inputs follow at once, such as a drought or a boom. "
        "It changes only the future. Start from one of these, and type your own figures over its placeholders."
    )
    with st.container(horizontal=True):
        for kind, start in drivers.STARTING_POINTS.items():
            label = f"Add {kind}" if start.input else "Add another driver"
            edit_button(label, f"driver-{kind}", partial(_add_driver, kind), help=start.about)
        offer_rising_together("drivers")
    count = len(work.draft.drivers)
    for place in _places_shown(count, _DRIVERS_SHOWN, "Drivers"):
        at = count - 1 - place  # The newest comes first, just below the button that added it.
        with st.container(border=True, key=f"driver-{at}", gap="xsmall"):
            _driver(at)


def offer_rising_together(key: str) -> None:
    """Offer one step that makes uncertain demands move together. Nothing is drawn unless there are several."""
    work = workspace()
    names = together.uncertain_demands(work.model) if work.is_applied else []
    if len(names) < 2:
        return
    with st.popover("These demands rise together", key=scoped(f"together-{key}", *names)):
        chosen = st.multiselect("Demands", names, names, key=scoped(f"together-names-{key}", *names))
        say(
            "They will be low together and high together. Each keeps its own range and chances, which move into "
            f"one driver of at most {limits.STATES_TOGETHER} states. Undo on the Model page takes it back.",
            "small",
        )
        edit_button(
            "Make them rise together",
            f"together-{key}",
            partial(_make_rise_together, chosen),
            disabled=len(chosen) < 2,
            type="primary",
        )


def _make_rise_together(names: list[str]) -> None:
    work = workspace()
    try:
        model = together.rising_together(work.model, names)
        work.edit(Draft.of(model, like=work.draft))
    except ModelError as error:
        notify("error", *error.problems)
    else:
        notify(
            "success", f"The demands for {listing(names)} now rise together. See Drivers on the Model page."
        )


def _add_driver(kind: str) -> None:
    work = workspace()
    work.edit(drivers.with_new_driver(work.draft, kind))


def _edit(at: int, change: Callable[..., DraftDriver], *arguments: Any) -> None:
    """Apply `change(driver, *arguments)` to the driver as it is when a widget reports, not as it was when drawn."""
    work = workspace()
    changed = change(work.draft.drivers[at], *arguments)
    work.edit(work.draft.with_driver(at, changed))


def _remove(at: int, change: Callable[..., DraftDriver], *arguments: Any) -> None:
    """The same as `_edit`, for a change that takes a state or an effect away."""
    _edit(at, change, *arguments)
    workspace().epoch += 1  # The cells that follow have moved, so the widgets drawn for them no longer count.


def _delete_driver(at: int) -> None:
    work = workspace()
    work.edit(work.draft.without_driver(at))
    work.epoch += 1


def _driver(at: int) -> None:
    """One driver's table, with its problems and what it means in words."""
    work = workspace()
    driver = work.draft.drivers[at]
    _title(at, driver)
    most_states = _STATES_SHOWN_ON_A_PHONE if is_narrow() else _STATES_SHOWN
    states = _places_shown(len(driver.states), most_states, "States", at)
    _line_of_names(at, driver, states)
    _line_of_chances(at, driver, states)
    for effect_at in _places_shown(len(driver.effects), _EFFECTS_SHOWN, "Inputs", at):
        _line_of_factors(at, driver, effect_at, states)
    with st.container(gap="xsmall"):
        for problem in work.problems:
            if location_of(problem)[:2] == ("drivers", at):
                say(problem, "problem")
    _offer_effect(at, driver)
    if driver.effects:
        in_words = states if len(states) <= _MOST_STATES_IN_WORDS else (states[0], states[-1])
        say(" ".join(drivers.state_sentence(work.draft, driver, state) for state in in_words), "small")
    for warning in drivers.idle_effects(work.draft, driver):
        say(warning, "assumed")


def _title(at: int, driver: DraftDriver) -> None:
    """The driver's name, and the buttons beside it."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rename = partial(_edit, at, drivers.with_name)
        synced(st.text_input, "Driver", f"driver-{at}", driver.name, rename, width=_TITLE_WIDTH)
        edit_button("Add a state", f"state-{at}", partial(_edit, at, drivers.with_state))
        if len(driver.states) > 1:
            labels = [f"{number}. {literal(state)}" for number, state in enumerate(driver.states, 1)]
            if chosen := st.menu_button("Remove a state", labels, key=scoped(f"remove-state-{at}", *labels)):
                _remove(at, drivers.without_state, labels.index(chosen))
                st.rerun()
        edit_button("Delete driver", f"delete-driver-{at}", partial(_delete_driver, at))


def _line_of_names(at: int, driver: DraftDriver, states: range) -> None:
    with _line("State"):
        for state in states:
            rename = partial(_edit, at, drivers.with_state_name, state)
            _cell(f"State {state + 1}", f"{at}-{state}-name", driver.states[state], rename)
        st.space(_BUTTON_WIDTH)


def _line_of_chances(at: int, driver: DraftDriver, states: range) -> None:
    chances = drivers.chances_in(driver)
    with _line("Chance, %"):
        for state in states:
            shown = drivers.percent_shown(chances[state])
            change = partial(_edit, at, drivers.with_chance, state)
            _cell(f"Chance of {driver.states[state]}", f"{at}-{state}-chance", shown, change)
        st.space(_BUTTON_WIDTH)


def _line_of_factors(at: int, driver: DraftDriver, effect_at: int, states: range) -> None:
    effect = driver.effects[effect_at]
    words = drivers.target_words(workspace().draft, effect.target)
    with _line(f"{words}, % of usual"):
        for state in states:
            shown = drivers.percent_shown(effect.factors[state])
            change = partial(_edit, at, drivers.with_factor, effect_at, state)
            _cell(f"{words} in {driver.states[state]}", f"{at}-{state}-factor-{effect_at}", shown, change)
        edit_button(
            "✕",
            f"remove-effect-{at}-{effect_at}",
            partial(_remove, at, drivers.without_effect, effect_at),
            help=literal(f"Remove {words}"),
            type="tertiary",
            width=_BUTTON_WIDTH,
        )


def _offer_effect(at: int, driver: DraftDriver) -> None:
    """A list of the inputs that the driver does not move yet. Choosing one adds an effect on it."""
    draft = workspace().draft
    moved = {effect.target for effect in driver.effects}
    targets: dict[str, Target] = {
        drivers.target_words(draft, target): target
        for target in drivers.targets_in(draft)
        if target not in moved
    }

    def add(words: str | None) -> None:
        if words in targets:
            _edit(at, drivers.with_effect, targets[words])

    synced(
        st.selectbox,
        spoken(f"Add an input that {driver.name} moves"),
        f"add-effect-{at}-{len(driver.effects)}",
        None,
        add,
        options=list(targets),
        index=None,
        placeholder="Add an input that it moves" if driver.effects else "Choose what it moves",
        label_visibility="collapsed",
        width=380,
    )


@contextmanager
def _line(title: str) -> Iterator[None]:
    """A title and its cells, which go below it where the screen is narrow."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(width=_TITLE_WIDTH):
            say(title)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            yield


def _cell(label: str, name: str, shown: str, change: Callable[[str], None]) -> None:
    synced(
        st.text_input,
        spoken(label),
        f"driver-{name}",
        shown,
        change,
        label_visibility="collapsed",
        width=_CELL_WIDTH,
    )


def _places_shown(count: int, most: int, what: str, driver_at: int | None = None) -> range:
    """All `count` places if they are few, and else a stretch, no longer than `most`, that the visitor picks."""
    if count <= most:
        return range(count)
    stretches = [range(start, min(start + most, count)) for start in range(0, count, most)]
    by_label = {f"{stretch.start + 1} to {stretch.stop}": stretch for stretch in stretches}
    chosen = st.selectbox(
        f"{what} shown", list(by_label), key=scoped(what, driver_at, count, most), width=240
    )
    return by_label[chosen]
