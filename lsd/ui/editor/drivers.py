"""The editor for drivers: for each, whether it settles, and a small table in percent or else a chart of its states."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from lsd.analysis.roles import caps
from lsd.charts.states import MOST_PANELS
from lsd.editing import drivers, reading_back, together
from lsd.editing.draft import DraftDriver
from lsd.editing.driver_table import MOST_STATES_LISTED, SHARE_TITLES, spreads_of
from lsd.support import limits
from lsd.support.errors import ModelError, location_of
from lsd.support.formatting import listing
from lsd.ui.editor import state_tables
from lsd.ui.editor.fields import edit_button, synced
from lsd.ui.runtime.screen import is_narrow
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.widgets import literal, say, scoped, spoken

# Beyond these, a part at a time is shown, since every cell is a widget that each edit redraws.
_DRIVERS_SHOWN = 4
_STATES_SHOWN = 8
_STATES_SHOWN_ON_A_PHONE = 3
_EFFECTS_SHOWN = 12
_MOST_PROBLEMS = 12
# Of more states than this, only the first and the last are put into words.
_MOST_STATES_IN_WORDS = 4
# In pixels.
_TITLE_WIDTH = 270
_CELL_WIDTH = 92
_BUTTON_WIDTH = 28


def drivers_editor() -> None:
    work = workspace()
    say(
        "A driver is something that several inputs follow at once, such as rainfall or a boom. "
        f"{reading_back.when_drivers_act(work.model.calendar)} "
        "Start from one of these, and type your own figures over its placeholders."
    )
    with st.container(horizontal=True, gap="xsmall"):
        for kind, start in drivers.STARTING_POINTS.items():
            label = f"Add {kind}" if start.input else "Add another driver"
            edit_button(label, f"driver-{kind}", partial(_add_driver, kind), help=start.about)
        state_tables.offer_table("Add from a table", len(work.draft.drivers))
        offer_rising_together("drivers")
    count = len(work.draft.drivers)
    for place in _places_shown(count, _DRIVERS_SHOWN, "Drivers"):
        at = count - 1 - place  # The newest comes first, just below the button that added it.
        with st.container(border=True, key=f"driver-{at}", gap="xsmall"):
            _driver(at)
    state_tables.draw_open_dialog()


def offer_rising_together(key: str) -> None:
    """Offer one step that makes uncertain demands move together. Nothing is drawn unless there are several."""
    work = workspace()
    names = together.uncertain_demands(work.model) if work.is_applied else []
    if len(names) < 2:
        return
    with st.popover("These demands rise together", key=scoped(f"together-{key}", *names)):
        names_key = scoped(f"together-names-{key}", *names)
        chosen = st.multiselect("Demands", names, names, key=names_key)
        say(
            "They will be low together and high together. Each keeps its own range and chances, which move into "
            f"one driver of at most {limits.STATES_TOGETHER} states. Undo on the Model page takes it back.",
            "small",
        )
        edit_button(
            "Make them rise together",
            f"together-{key}",
            lambda: _make_rise_together(st.session_state[names_key]),
            disabled=len(chosen) < 2,
            type="primary",
        )


def _make_rise_together(names: list[str]) -> None:
    work = workspace()
    try:
        work.edit(together.draft_rising_together(work.draft, names))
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
    _choice_of_kind(at, driver)
    if len(driver.states) > MOST_STATES_LISTED:
        _many_states(at, driver)
    else:
        _few_states(at, driver)
    _assumed_figures(at, driver)
    say(reading_back.standstill_sentence(work.draft, driver), "small")
    for warning in reading_back.idle_effects(work.draft, driver):
        say(warning, "assumed")


def _assumed_figures(at: int, driver: DraftDriver) -> None:
    """Which of the driver's lines still hold their starting figures, and a button that accepts those."""
    draft = workspace().draft
    lines = [SHARE_TITLES[driver.recurs]] if driver.assumed else []
    lines += [drivers.target_words(draft, effect.target) for effect in driver.effects if effect.assumed]
    with st.container():
        if lines:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                say(f"Assumed until you type your own: {listing(lines, most=4)}.", "assumed")
                edit_button("Keep", f"keep-driver-{at}", partial(_edit, at, drivers.confirmed))


def _few_states(at: int, driver: DraftDriver) -> None:
    """A table to type in, with a column for each state."""
    draft = workspace().draft
    most_states = _STATES_SHOWN_ON_A_PHONE if is_narrow() else _STATES_SHOWN
    states = _places_shown(len(driver.states), most_states, "States", at)
    _line_of_names(at, driver, states)
    _line_of_chances(at, driver, states)
    for effect_at in _places_shown(len(driver.effects), _EFFECTS_SHOWN, "Inputs", at):
        _line_of_factors(at, driver, effect_at, states)
    _show_problems(at, driver, of_kind=False)
    _offer_effect(at, driver)
    if driver.effects:
        in_words = states if len(states) <= _MOST_STATES_IN_WORDS else (states[0], states[-1])
        say(" ".join(reading_back.state_sentence(draft, driver, state) for state in in_words), "small")


def _many_states(at: int, driver: DraftDriver) -> None:
    """A chart, and a sentence for each input. Nothing is drawn for each state, so thousands cost no more than a few."""
    draft = workspace().draft
    shown = _places_shown(len(driver.effects), MOST_PANELS, "Inputs", at)
    state_tables.draw_states(driver, shown, f"driver-{at}")
    spreads = spreads_of(driver)
    for effect_at in shown:
        words = drivers.target_words(draft, driver.effects[effect_at].target)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
            _offer_removal(at, effect_at, words)
            say(reading_back.spread_sentence(words, spreads[effect_at]))
    _show_problems(at, driver, of_kind=False)
    say("To change its figures, download the table, edit it, and paste or upload it again.", "small")


def _choice_of_kind(at: int, driver: DraftDriver) -> None:
    """Whether the driver settles or keeps varying, and what that means."""
    synced(
        st.radio,
        spoken(f"How {driver.name} behaves"),
        f"driver-{at}-recurs",
        driver.recurs,
        partial(_edit, at, drivers.with_recurrence),
        options=list(reading_back.KINDS),
        format_func=reading_back.KINDS.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    _show_problems(at, driver, of_kind=True)
    kind = reading_back.kind_sentence(driver)
    about_caps = reading_back.cap_sentence(caps(workspace().model), driver)
    say(f"{kind} {about_caps}".strip())


def _show_problems(at: int, driver: DraftDriver, of_kind: bool) -> None:
    """The driver's problems: either those that come of its being one that keeps varying, or all the others."""
    refused_inputs = {
        ("drivers", at, "effects", effect_at, "input")
        for effect_at, effect in enumerate(driver.effects)
        if driver.recurs and drivers.is_paid_once(effect.target)
    }
    own = [problem for problem in workspace().problems if location_of(problem)[:2] == ("drivers", at)]
    chosen = [problem for problem in own if (location_of(problem) in refused_inputs) == of_kind]
    # The container is always there, so that a problem does not shift the fields below and take the cursor away.
    with st.container(gap="xsmall"):
        for problem in chosen[:_MOST_PROBLEMS]:
            say(problem, "problem")


def _title(at: int, driver: DraftDriver) -> None:
    """The driver's name, and the buttons beside it."""
    count = len(driver.states)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        rename = partial(_edit, at, drivers.with_name)
        synced(st.text_input, "Driver", f"driver-{at}", driver.name, rename, width=_TITLE_WIDTH)
        if count < MOST_STATES_LISTED:
            edit_button("Add a state", f"state-{at}", partial(_edit, at, drivers.with_state))
        if 1 < count <= MOST_STATES_LISTED:
            labels = [f"{number}. {literal(state)}" for number, state in enumerate(driver.states, 1)]
            if chosen := st.menu_button("Remove a state", labels, key=scoped(f"remove-state-{at}", *labels)):
                _remove(at, drivers.without_state, labels.index(chosen))
                st.rerun()
        state_tables.offer_table("Paste or upload", at)
        state_tables.offer_download(at)
        edit_button("Delete driver", f"delete-driver-{at}", partial(_delete_driver, at))


def _line_of_names(at: int, driver: DraftDriver, states: range) -> None:
    with _line("State"):
        for state in states:
            rename = partial(_edit, at, drivers.with_state_name, state)
            _cell(f"State {state + 1}", f"{at}-{state}-name", driver.states[state], rename)
        st.space(_BUTTON_WIDTH)


def _line_of_chances(at: int, driver: DraftDriver, states: range) -> None:
    chances = drivers.chances_in(driver)
    title = SHARE_TITLES[driver.recurs]
    joint = "for" if driver.recurs else "of"
    with _line(f"{title}, %"):
        for state in states:
            shown = drivers.percent_shown(chances[state])
            change = partial(_edit, at, drivers.with_chance, state)
            _cell(f"{title} {joint} {driver.states[state]}", f"{at}-{state}-chance", shown, change)
        st.space(_BUTTON_WIDTH)


def _line_of_factors(at: int, driver: DraftDriver, effect_at: int, states: range) -> None:
    effect = driver.effects[effect_at]
    words = drivers.target_words(workspace().draft, effect.target)
    with _line(f"{words}, % of usual"):
        for state in states:
            shown = drivers.percent_shown(effect.factors[state])
            change = partial(_edit, at, drivers.with_factor, effect_at, state)
            _cell(f"{words} in {driver.states[state]}", f"{at}-{state}-factor-{effect_at}", shown, change)
        _offer_removal(at, effect_at, words)


def _offer_removal(at: int, effect_at: int, words: str) -> None:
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
    movable = drivers.targets_for(draft, driver.recurs)
    targets = {words: target for words, target in movable.items() if target not in moved}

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
