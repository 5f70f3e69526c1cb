"""The editor for drivers: a small table for each, with a column for each state and figures in percent."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from lsd.editing import drivers
from lsd.editing.draft import Draft, DraftDriver, Target, put, without
from lsd.support.errors import ModelError, location_of
from lsd.support.formatting import listing
from lsd.ui.editor.fields import edit_button, synced
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import literal, say, scoped, spoken

# Beyond these, a part at a time is shown, since every cell is a widget that each edit redraws.
_DRIVERS_SHOWN, _STATES_SHOWN, _EFFECTS_SHOWN = 4, 8, 12
_STATES_ON_A_PHONE = 3
_TITLE_WIDTH, _BUTTON_WIDTH = 270, 28


def drivers_editor() -> None:
    work = workspace()
    say(
        "A driver is something uncertain that several inputs follow at once, such as a drought or a boom. "
        "It changes only the future. Start from one of these, and type your own figures over its placeholders."
    )
    with st.container(horizontal=True):
        for kind, start in drivers.STARTING_POINTS.items():
            label = f"Add {kind}" if start.input else "Add another driver"
            edit_button(label, f"driver-{kind}", partial(_add, kind), help=start.about)
        offer_rising_together("drivers")
    count = len(work.draft.drivers)
    for place in _some(count, _DRIVERS_SHOWN, "Drivers"):
        at = count - 1 - place  # The newest comes first, just below the button that added it.
        with st.container(border=True, key=f"driver-{at}", gap="xsmall"):
            _driver(at)


def offer_rising_together(key: str) -> None:
    """One step that makes uncertain demands move together. Nothing is drawn unless there are several."""
    work = workspace()
    if not work.is_applied or len(names := drivers.uncertain_demands(work.model)) < 2:
        return
    with st.popover("These demands rise together", key=scoped(f"together-{key}", *names)):
        chosen = st.multiselect("Demands", names, names, key=scoped(f"together-names-{key}", *names))
        say(
            "They will be low together and high together. Each keeps its own range and chances, which move into "
            f"one driver of at most {drivers.MOST_STATES_TOGETHER} states. Undo on the Model page takes it back.",
            "small",
        )
        edit_button(
            "Make them rise together",
            f"together-{key}",
            partial(_rise, chosen),
            disabled=len(chosen) < 2,
            type="primary",
        )


def _rise(names: list[str]) -> None:
    work = workspace()
    try:
        work.edit(Draft.of(drivers.rising_together(work.model, names), like=work.draft))
    except ModelError as error:
        notify("error", *error.problems)
    else:
        notify(
            "success", f"The demands for {listing(names)} now rise together. See Drivers on the Model page."
        )


def _add(kind: str) -> None:
    work = workspace()
    work.edit(drivers.with_new_driver(work.draft, kind))


def _edit(at: int, change: Callable[..., DraftDriver], *arguments: Any) -> None:
    """Apply a change to the driver as it is when the widget reports, not as it was when it was drawn."""
    work = workspace()
    work.edit(work.draft.with_driver(at, change(work.draft.drivers[at], *arguments)))


def _remove(at: int, change: Callable[..., DraftDriver], *arguments: Any) -> None:
    _edit(at, change, *arguments)
    workspace().epoch += 1  # The cells that follow have moved, so the widgets drawn for them no longer count.


def _driver(at: int) -> None:
    work = workspace()
    driver = work.draft.drivers[at]
    _title(at, driver)
    states = _some(len(driver.states), _STATES_ON_A_PHONE if is_narrow() else _STATES_SHOWN, "States", at)
    _states(at, driver, states)
    for k in _some(len(driver.effects), _EFFECTS_SHOWN, "Inputs", at):
        _effect(at, driver, k, states)
    with st.container(gap="xsmall"):
        for problem in work.problems:
            if location_of(problem)[:2] == ("drivers", at):
                say(problem, "problem")
    _add_effect(at, driver)
    if driver.effects:
        told = states if len(states) <= 4 else (states[0], states[-1])
        say(" ".join(drivers.state_sentence(work.draft, driver, state) for state in told), "small")
    for warning in drivers.idle_effects(work.draft, driver):
        say(warning, "assumed")


def _title(at: int, driver: DraftDriver) -> None:
    work = workspace()

    def delete() -> None:
        work.edit(work.draft.without_driver(at))
        work.epoch += 1

    with st.container(horizontal=True, vertical_alignment="bottom"):
        rename = partial(_edit, at, lambda old, name: replace(old, name=name))
        synced(st.text_input, "Driver", f"driver-{at}", driver.name, rename, width=_TITLE_WIDTH)
        edit_button("Add a state", f"state-{at}", partial(_edit, at, drivers.with_state))
        if len(driver.states) > 1:
            labels = [f"{n + 1}. {literal(state)}" for n, state in enumerate(driver.states)]
            if chosen := st.menu_button("Remove a state", labels, key=scoped(f"remove-state-{at}", *labels)):
                _remove(at, drivers.without_state, labels.index(chosen))
                st.rerun()
        edit_button("Delete driver", f"delete-driver-{at}", delete)


def _states(at: int, driver: DraftDriver, states: range) -> None:
    def renamed(old: DraftDriver, state: int, name: str) -> DraftDriver:
        return replace(old, states=put(old.states, state, name))

    with _line("State"):
        for state in states:
            _cell(
                f"State {state + 1}",
                f"{at}-{state}-name",
                driver.states[state],
                partial(_edit, at, renamed, state),
            )
        st.space(_BUTTON_WIDTH)
    with _line("Chance, %"):
        chances = drivers.chances_in(driver)
        for state in states:
            label, shown = f"Chance of {driver.states[state]}", drivers.percent_shown(chances[state])
            _cell(label, f"{at}-{state}-chance", shown, partial(_edit, at, drivers.with_chance, state))
        st.space(_BUTTON_WIDTH)


def _effect(at: int, driver: DraftDriver, k: int, states: range) -> None:
    effect = driver.effects[k]
    words = drivers.target_words(workspace().draft, effect.target)
    with _line(f"{words}, % of usual"):
        for state in states:
            label, shown = f"{words} in {driver.states[state]}", drivers.percent_shown(effect.factors[state])
            _cell(label, f"{at}-{state}-factor-{k}", shown, partial(_edit, at, drivers.with_factor, k, state))
        remove = partial(_remove, at, lambda old: replace(old, effects=without(old.effects, k)))
        edit_button(
            "✕",
            f"remove-effect-{at}-{k}",
            remove,
            help=literal(f"Remove {words}"),
            type="tertiary",
            width=_BUTTON_WIDTH,
        )


def _add_effect(at: int, driver: DraftDriver) -> None:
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
        st.text_input, spoken(label), f"driver-{name}", shown, change, label_visibility="collapsed", width=92
    )


def _some(count: int, most: int, what: str, at: int | None = None) -> range:
    """All places if they are few, and else the stretch of them that the visitor picks."""
    if count <= most:
        return range(count)
    stretches = {f"{start + 1} to {min(start + most, count)}": start for start in range(0, count, most)}
    start = stretches[
        st.selectbox(f"{what} shown", list(stretches), key=scoped(what, at, count, most), width=240)
    ]
    return range(start, min(start + most, count))
