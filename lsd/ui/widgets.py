"""The small pieces that every page is made of. Users' words pass through here as literal text."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lsd.analysis.roles import decisions
from lsd.charts.style import Figure, in_one_column
from lsd.charts.tables import TABLE_CSS, Table
from lsd.files.spreadsheets import csv_bytes
from lsd.methods import default_mapping
from lsd.model import Model
from lsd.scenarios.grids import MAPPINGS
from lsd.support.formatting import as_html, in_percent, unbroken
from lsd.support.numerals import plain, read_number
from lsd.ui.runtime.screen import forward_to, is_narrow, put_tab_in_address
from lsd.ui.runtime.server import ROOT
from lsd.ui.runtime.session import script, workspace

PAGES = {
    "overview": "Overview",
    "model": "Model",
    "alternatives": "Alternatives",
    "what_if": "What if",
    "couplings": "Couplings",
    "compare": "Compare",
    "partitions": "Partitions",
    "workshop": "Workshop",
    "learn": "Learn",
}
PAGE_STYLE = f"<style>{script('page.css')}{TABLE_CSS}</style>"
_MOST_ROWS = 300
_MOST_PROBLEMS = 8
# Streamlit turns these into emoji, arrows and links even when they are escaped. A word joiner prevents it.
_REWRITTEN = re.compile(r"(?<=:)(?=[\w/+-]+:|//)|(?<=[<>~-])(?=[-=>])|(?<=www)(?=\.)|(?<=\w@)(?=\w)")
_WORD_JOINER = "\u2060"
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# What Markdown would turn into emphasis, code, a formula, an image, a link or a colour.
_FORMATTED = re.compile(r"([*_$`~]).*\1|!\[|\]\(|:\w+\[")


def literal(words: str) -> str:
    """The words escaped for a label or a message, where Streamlit reads Markdown."""
    joined = _REWRITTEN.sub(_WORD_JOINER, unbroken(words))
    return _PUNCTUATION.sub(r"\\\1", joined)


def spoken(words: str) -> str:
    """Text for a collapsed label, which screen readers get as it is, backslashes included.

    So it is escaped only where the hidden Markdown would form something, such as an image to fetch.
    """
    return literal(words) if _FORMATTED.search(words) else words


def say(words: str, kind: str = "plain") -> None:
    """Draw a 'title', 'lead', 'heading', 'plain', 'small', 'assumed' or 'problem' paragraph, unless it is empty."""
    tag = {"title": "h1", "heading": "h2"}.get(kind, "p")
    if words:
        st.html(f'<{tag} class="lsd-{kind}">{as_html(words)}</{tag}>')


def bullets(lines: Sequence[str]) -> None:
    if lines:
        items = "".join(f"<li>{as_html(line)}</li>" for line in lines)
        st.html(f'<ul class="lsd-list">{items}</ul>')


def show_problems(problems: Sequence[str], kind: str = "error") -> None:
    """Draw the first few problems in one box, whose `kind` is 'error', 'warning', 'info' or 'success'."""
    # Markdown keeps a line break only after two spaces.
    paragraphs = [literal(problem).replace("\n", "  \n") for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        paragraphs.append(f"And {len(problems) - _MOST_PROBLEMS} more.")
    draw_box = getattr(st, kind)
    draw_box("\n\n".join(paragraphs))


def show_notices() -> None:
    """Draw, once, what callbacks have passed to `notify` since the page was last drawn."""
    for kind, lines in st.session_state.pop("notices", []):
        show_problems(lines, kind)


def on_request(label: str, is_wanted: bool = False) -> DeltaGenerator | None:
    """Draw a section that folds. While it is open, this gives the place for its content, and otherwise None.

    The visitor opens and closes it. It also follows `is_wanted`, at first and whenever that changes.
    """
    state = st.session_state
    key = f"section-{_slug(label)}"
    wanted: dict[str, bool] = state.setdefault("wanted-sections", {})
    # Streamlit forgets a section that is not drawn, which is then closed.
    was_wanted = key in state and wanted.get(key, False)
    if is_wanted != was_wanted:
        state[key] = is_wanted
    wanted[key] = is_wanted
    section = st.expander(label, key=key, on_change="rerun")
    return section if section.open else None


def link_to(page: str, label: str, tab: str = "") -> None:
    st.page_link(ROOT / "pages" / f"{page}.py", label=f"{label} →", query_params=_address_of(tab))


def go_to(page: str, tab: str = "") -> NoReturn:
    st.switch_page(ROOT / "pages" / f"{page}.py", query_params=_address_of(tab))


def forward_tabs(labels: Sequence[str], to_page: str) -> None:
    """If the address asks for one of these tabs, go to it on the page that has it."""
    if st.query_params.get("tab", "") in map(_slug, labels):
        forward_to(to_page)


def _address_of(tab: str) -> dict[str, str]:
    return {"tab": _slug(tab)} if tab else {}


def chart(figure: Figure, name: str, **settings: Any) -> Any:
    """Draw a figure to suit the screen. `name` tells it from the page's others, and names its downloaded image."""
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"filename": name},
    }
    if is_narrow():
        config["displayModeBar"] = False  # It would cover the legend.
        figure = in_one_column(figure)
    return st.plotly_chart(figure, key=f"chart-{name}", config=config, **settings)


def clickable_chart(figure: Figure, name: str, clicked: Callable[[dict[str, Any]], None]) -> None:
    """Draw a figure, and call `clicked` with what Plotly knows of a point when the visitor clicks it."""

    def on_select() -> None:
        if points := st.session_state[f"chart-{name}"]["selection"]["points"]:
            clicked(points[0])

    chart(figure, name, on_select=on_select, selection_mode="points")


def table(content: Table, name: str) -> None:
    """Draw the table, and a button that downloads its exact values."""
    is_cut_short = len(content.rows) > _MOST_ROWS
    label = f"Download all {len(content.rows):,} rows" if is_cut_short else "Download CSV"
    with st.container(key=f"table-{name}", gap=None, horizontal_alignment="right"):
        st.html(scrolling(content.html(_MOST_ROWS)))
        download(label, f"{name}.csv", lambda: csv_bytes(content.values()), type="tertiary")


def scrolling(table_html: str) -> str:
    """A frame in which a large table scrolls, also by keyboard."""
    return f'<div class="lsd-scroll" tabindex="0" role="group" aria-label="Table">{table_html}</div>'


def download(label: str, file_name: str, make: Callable[[], bytes], **settings: Any) -> None:
    """Draw a button that downloads a file. `make` is called only when it is clicked."""
    st.download_button(
        label, make, file_name, key=f"download-{label}-{file_name}", on_click="ignore", **settings
    )


def file_stem(model: Model) -> str:
    """The model's name in a form that is safe in a file's name."""
    return _slug(model.name) or "model"


def _slug(words: str) -> str:
    return re.sub(r"\W+", "-", words.casefold())[:60].strip("-")


def _unnumbered(slug: str) -> str:
    """Without a step's number, so that an address still leads to its step when another is put before it."""
    return re.sub(r"^\d+-", "", slug)


def tabs(labels: Sequence[str], key: str, default: str | None = None) -> str:
    """Draw a page's one row of tabs, and return the chosen label. Unlike st.tabs, only that tab need be computed.

    The choice is remembered over a change of page, and stands in the address for Back and a refresh. A new `key`
    starts afresh.
    """
    state = st.session_state
    # Streamlit forgets a widget's value when its page is left, so a copy is kept under this name.
    memory = f"tabs-until-{labels[-1]}"
    last_key, last_chosen = state.get(memory, (key, None))
    chosen = state.get(key, last_chosen if key == last_key else None)
    if chosen not in labels:
        chosen = default or labels[0]

    has_just_changed = last_chosen is not None and chosen != last_chosen
    if has_just_changed:
        st.query_params["tab"] = _slug(chosen)
    else:
        by_slug = {_unnumbered(_slug(label)): label for label in labels}
        chosen = by_slug.get(_unnumbered(st.query_params.get("tab", "")), chosen)

    state[key] = chosen
    state[memory] = (key, chosen)
    st.segmented_control("View", labels, key=key, label_visibility="collapsed", required=True, wrap=True)
    put_tab_in_address(_slug(chosen))
    return str(chosen)


def mapping_choice(model: Model) -> str:
    """Which mapping to show. It starts with the one that suits the model."""
    start = default_mapping(model)
    tip = (
        "How one subsystem's scenarios are matched to another's. Paper: as published. Aligned: by conditional "
        "means, which is closer on average but not always."
    )
    chosen = st.segmented_control(
        "Mapping",
        MAPPINGS,
        default=start,
        format_func=str.capitalize,
        required=True,
        help=tip,
        key=f"mapping-{start}",
        persist_state="session",
    )
    return str(chosen)


def some_of(model: Model, default: Sequence[str], key: str, most: int) -> list[str]:
    """The subsystems to show: all if there are at most `most`, and otherwise those that the visitor picks."""
    return _picked("Subsystems shown", model.names, default, key, most)


def some_sources(model: Model, default: Sequence[str], key: str, most: int) -> list[str]:
    """The sources to show: all that are decided on if there are at most `most`, or else those that the visitor picks."""
    label = "Subsystems shown" if model.source_names == model.names else "Sources shown"
    return _picked(label, tuple(decisions(model)), default, key, most)


def _picked(label: str, names: tuple[str, ...], default: Sequence[str], key: str, most: int) -> list[str]:
    if len(names) <= most:
        return list(names)
    picked = st.multiselect(label, names, default, key=scoped(key, names), max_selections=most)
    return picked or list(default)


def scoped(name: str, *about: object) -> str:
    """A widget key that is new whenever `about` changes, or the server has restarted."""
    ten_hex_digits = hash((workspace().visitor, about)) & 0xFFFFFFFFFF
    return f"{name}-{ten_hex_digits:x}"


def number_field(label: str, default: float, key: str, **settings: Any) -> float:
    """Draw a field for any number. If what is typed is no number, the page says so and ends here.

    Streamlit's own field will not do, because it rounds what it shows and misreads a decimal comma.
    """
    typed = st.text_input(label, plain(default), key=key, persist_state="session", **settings)
    return _read_or_stop(label, typed, example="0.5")


def percent_field(label: str, default: float, key: str, **settings: Any) -> float:
    """The same for a share, which is typed in percent, with the sign or without it."""
    typed = st.text_input(label, plain(in_percent(default)), key=key, persist_state="session", **settings)
    return _read_or_stop(label, typed.rstrip("% "), example="5") / 100


def _read_or_stop(label: str, typed: str, example: str) -> float:
    try:
        return read_number(typed)
    except ValueError as error:
        say(f"{label}: {str(error).rstrip('.')}. Enter a number such as {example}.", "problem")
        st.stop()
