"""The control for an amount: a field to type it in, over a slider. It keeps an exact value until it is changed."""

import math
from collections.abc import Callable

import streamlit as st

from lsd.model import Model
from lsd.support import limits
from lsd.support.formatting import number
from lsd.support.numerals import read_number
from lsd.ui.renewal import current_key, listener, renew_unless_showing
from lsd.ui.widgets import say, spoken


def amount_slider(
    model: Model,
    name: str,
    span: tuple[float, float],
    value: float,
    key: str,
    moved: Callable[[float], None],
    step: float | None = None,
) -> None:
    """`amount_control` for a subsystem or a source, under its name and unit."""
    unit = model.subsystem(name).unit
    amount_control(f"{name} ({unit})" if unit else name, span, value, key, moved, step)


def amount_control(
    label: str,
    span: tuple[float, float],
    value: float,
    key: str,
    moved: Callable[[float], None],
    step: float | None = None,
) -> None:
    """Shows `value`, which the caller keeps, and calls `moved` with a new one.

    The slider covers `span`, and any amount from 0 up can be typed. With `step`, the size of one plant,
    the only amounts are the low end of `span` plus whole plants.
    """
    state, field = st.session_state, f"{key}-typed"
    low, high = min(span[0], value), max(span[1], value)
    if high - low <= 1e-9 * max(abs(low), abs(high)) or (step and high - low < step * (1 - 1e-9)):
        say(f"{label} is fixed at {number(value, 6)}.", "small")
        return

    def typed(text: str) -> None:
        state[f"{key}-touched"] = field
        try:
            moved(read_amount(text, span[0], step))
        except ValueError as error:
            state[f"{key}-refused"] = value, text, f"{label}: {error}"

    def slid(amount: float) -> None:
        state[f"{key}-touched"] = key
        # Round ends may lie just outside the span, such as above a ceiling.
        moved(float(min(max(amount, low), high)))

    refused_at, text, problem = state.get(f"{key}-refused", (None, "", ""))
    if refused_at != value or state.get(current_key(field)) != text:
        text, problem = _as_typed(value), ""
    touched = state.pop(f"{key}-touched", None)
    for name, shown in ((field, text), (key, float(value))):
        if name != touched:
            renew_unless_showing(name, shown)
        state[current_key(name)] = shown
    first, last, notch = _whole_plants(low, high, step) if step else _round_notches(low, high)
    with st.container(key=f"amount-{key}", gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            say(f"{label}, in plants of {number(step)}" if step else label)
            st.text_input(
                spoken(label),
                key=current_key(field),
                on_change=listener(field, typed),
                label_visibility="collapsed",
                width=130,
            )
        st.slider(
            spoken(label),
            float(min(first, value)),
            float(max(last, value)),
            step=float(notch),
            format="%,.10g",
            key=current_key(key),
            label_visibility="collapsed",
            on_change=listener(key, slid),
        )
    say(problem, "problem")


def read_amount(text: str, built: float = 0.0, step: float | None = None) -> float:
    """The amount that was typed: with `step`, what is `built` plus whole plants. Raises ValueError with the cure."""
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
    if _as_typed(amount) == _as_typed(nearest):
        return nearest
    below = built + step * max(math.floor(plants), 0)
    raise ValueError(
        f"it comes in whole plants of {number(step)}. Enter {_as_typed(below)} or {_as_typed(below + step)}."
    )


def _as_typed(value: float) -> str:
    """Five digits or so. Spaces part the thousands, since 2,058 could be read in two ways."""
    return number(value, 5).replace(",", " ") if 1e-5 <= abs(value) < 1e12 else f"{value:.5g}"


def _round_notches(low: float, high: float) -> tuple[float, float, float]:
    power = math.floor(math.log10((high - low) / 60))
    notch = 10.0**power
    return (
        round(math.floor(low / notch) * notch, -power),
        round(math.ceil(high / notch) * notch, -power),
        notch,
    )


def _whole_plants(low: float, high: float, step: float) -> tuple[float, float, float]:
    return low, low + step * math.floor((high - low) / step + 1e-9), step
