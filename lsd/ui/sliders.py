"""The control for an amount: a field to type it in, over a slider. It keeps an exact value until it is changed."""

import math
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from lsd.charts.tables import with_unit
from lsd.model import Model
from lsd.support import limits
from lsd.support.formatting import is_plain, number
from lsd.support.numerals import read_number
from lsd.ui.renewal import current_key, listener, renew_unless_showing
from lsd.ui.widgets import say, spoken

# Amounts that differ by a smaller share than this differ only by rounding.
_ROUNDING = 1e-9
# A slider has between so many notches and ten times as many.
_FEWEST_NOTCHES = 60


class _Notches(NamedTuple):
    """The values at which a slider can stop."""

    first: float
    last: float
    step: float


class _Refusal(NamedTuple):
    """Text that was typed while the control stood at `value`, and the `problem` with it."""

    value: float
    text: str
    problem: str


def amount_slider(
    model: Model,
    name: str,
    span: tuple[float, float],
    value: float,
    key: str,
    moved: Callable[[float], None],
    step: float | None = None,
) -> None:
    """Draw the control for a subsystem or a source. It shows `value`, and calls `moved` with a new one to keep.

    The slider covers `span`, and any amount from 0 up can be typed. With `step`, the size of one plant,
    the only amounts are the low end of `span` plus whole plants.
    """
    label = with_unit(name, model.subsystem(name).unit)
    low = min(span[0], value)
    high = max(span[1], value)
    if _leaves_no_choice(low, high, step):
        say(f"{label} is fixed at {number(value, 6)}.", "small")
        return
    field_key = f"{key}-typed"

    def typed(text: str) -> None:
        st.session_state[f"{key}-touched"] = field_key
        try:
            moved(read_amount(text, span[0], step))
        except ValueError as error:
            st.session_state[f"{key}-refused"] = _Refusal(value, text, f"{label}: {error}")

    def slid(amount: float) -> None:
        st.session_state[f"{key}-touched"] = key
        # The slider's round ends may lie just outside the span, such as above a ceiling.
        moved(float(min(max(amount, low), high)))

    refusal = _refusal_still_shown(key, field_key, value)
    touched = st.session_state.pop(f"{key}-touched", None)
    _put_in_widget(field_key, refusal.text if refusal else _as_typed(value), touched)
    _put_in_widget(key, float(value), touched)
    notches = _whole_plants(low, high, step) if step else _round_notches(low, high)

    with st.container(key=f"amount-{key}", gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            say(f"{label}, in plants of {number(step)}" if step else label)
            st.text_input(
                spoken(label),
                key=current_key(field_key),
                on_change=listener(field_key, typed),
                label_visibility="collapsed",
                width=130,
            )
        st.slider(
            spoken(label),
            float(min(notches.first, value)),
            float(max(notches.last, value)),
            step=float(notches.step),
            format="%,.10g",
            key=current_key(key),
            label_visibility="collapsed",
            on_change=listener(key, slid),
        )
    if refusal:
        say(refusal.problem, "problem")


def _leaves_no_choice(low: float, high: float, step: float | None) -> bool:
    """Whether the range is a single amount, or has no room for one more plant."""
    width = high - low
    if width <= _ROUNDING * max(abs(low), abs(high)):
        return True
    return step is not None and width < step * (1 - _ROUNDING)


def _refusal_still_shown(key: str, field_key: str, value: float) -> _Refusal | None:
    """The text that was last refused, if it is still in the field and the amount has not changed since."""
    refusal: _Refusal | None = st.session_state.get(f"{key}-refused")
    in_field = st.session_state.get(current_key(field_key))
    return refusal if refusal and refusal.value == value and refusal.text == in_field else None


def _put_in_widget(key: str, shown: str | float, touched: str | None) -> None:
    """Make a widget show this. The one that was just `touched` is never renewed, so that it keeps the cursor."""
    if key != touched:
        renew_unless_showing(key, shown)
    st.session_state[current_key(key)] = shown


def read_amount(text: str, built: float = 0.0, step: float | None = None) -> float:
    """The amount that was typed. With `step`, it must be what is `built` plus whole plants of that size.

    Raises ValueError, with a message that says what to type instead.
    """
    try:
        amount = read_number(text)
    except ValueError as error:
        raise ValueError(f"{str(error).rstrip('.')}. The amount has not changed.") from None
    if not 0 <= amount <= limits.MAGNITUDE:
        raise ValueError(f"enter an amount from 0 to {number(limits.MAGNITUDE)}.")
    if not step:
        return amount
    plants = (amount - built) / step
    nearest = built + step * max(round(plants), 0)
    if _as_typed(amount) == _as_typed(
        nearest
    ):  # The field shows only a few digits, so no more are asked for.
        return nearest
    below = built + step * max(math.floor(plants), 0)
    raise ValueError(
        f"it comes in whole plants of {number(step)}. Enter {_as_typed(below)} or {_as_typed(below + step)}."
    )


def _as_typed(value: float) -> str:
    """The value to about five digits. Spaces part the thousands, since 2,058 could be read in two ways."""
    if is_plain(value):
        return number(value, 5).replace(",", " ")
    return f"{value:.5g}"


def _round_notches(low: float, high: float) -> _Notches:
    """Notches a power of ten apart, which cover the range."""
    power = math.floor(math.log10((high - low) / _FEWEST_NOTCHES))
    step = 10.0**power
    first = round(math.floor(low / step) * step, -power)
    last = round(math.ceil(high / step) * step, -power)
    return _Notches(first, last, step)


def _whole_plants(low: float, high: float, step: float) -> _Notches:
    plants = math.floor((high - low) / step + _ROUNDING)
    return _Notches(low, low + step * plants, step)
