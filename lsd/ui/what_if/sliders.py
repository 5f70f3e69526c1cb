"""A slider that keeps an exact value until it is moved."""

import math
from collections.abc import Callable

import streamlit as st

from lsd.model import Model
from lsd.ui.widgets import literal, say


def amount_slider(
    model: Model, name: str, span: tuple[float, float], value: float, key: str, moved: Callable[[float], None]
) -> None:
    """For an amount of one subsystem. Its steps are round numbers, which the optimum need not be."""
    unit = model.subsystem(name).unit
    label = f"{name} ({unit})" if unit else name
    low, high = min(span[0], value), max(span[1], value)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        say(f"{label} is fixed at {value:,.6g}.", "small")
        return
    power = math.floor(math.log10((high - low) / 60))
    step = 10.0**power
    if st.session_state.get(key) != value:
        st.session_state[key] = value
    st.slider(
        literal(label),
        min(round(math.floor(low / step) * step, -power), value),
        max(round(math.ceil(high / step) * step, -power), value),
        step=step,
        format=f"%,.{max(-power, 0)}f",
        key=key,
        # The round ends may lie just outside the span, such as above a ceiling.
        on_change=lambda: moved(min(max(float(st.session_state[key]), low), high)),
    )
