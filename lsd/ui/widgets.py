"""The small pieces that every page is made of. Users' words pass through here as literal text."""

import html
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

import streamlit as st

from lsd.analysis.roles import decisions
from lsd.charts.style import Figure, in_one_column
from lsd.charts.tables import TABLE_CSS, Table
from lsd.files.spreadsheets import csv_bytes
from lsd.methods import default_mapping
from lsd.model import Model
from lsd.scenarios.grids import MAPPINGS
from lsd.support.numerals import plain, read_number
from lsd.ui.runtime.screen import is_narrow, put_tab_in_address
from lsd.ui.runtime.server import ROOT
from lsd.ui.runtime.session import script, workspace

PAGES = {
    "overview": "Overview",
    "model": "Model",
    "couplings": "Couplings",
    "compare": "Compare",
    "partitions": "Partitions",
    "what_if": "What if",
    "my_models": "My models",
    "workshop": "Workshop",
    "learn": "Learn",
}
PAGE_STYLE = f"<style>{script('page.css')}{TABLE_CSS}</style>"
_MOST_ROWS = 300
_MOST_PROBLEMS = 8
# Streamlit turns these into emoji, arrows and links even when they are escaped. A word joiner prevents it.
_REWRITTEN = re.compile(r"(?<=:)(?=[\w/+-]+:|//)|(?<=[<>~-])(?=[-=>])|(?<=www)(?=\.)|(?<=\w@)(?=\w)")
_FORMATTED = re.compile(r"([*_$`~]).*\1|!\[|\]\(|:\w+\[")


def literal(words: str) -> str:
    """Text for a label or a message, where Streamlit reads Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", _REWRITTEN.sub("\u2060", words))


def spoken(words: str) -> str:
    """Text for a collapsed label, which screen readers get as it is, backslashes included.

    So it is escaped only where the hidden Markdown would form something, such as an image to fetch.
    """
    return literal(words) if _FORMATTED.search(words) else words


def say(words: str, kind: str = "plain") -> None:
    """A 'title', 'lead', 'heading', 'plain', 'small' or 'problem' paragraph."""
    tag = {"title": "h1", "heading": "h2"}.get(kind, "p")
    if words:
        st.html(f'<{tag} class="lsd-{kind}">{html.escape(words)}</{tag}>')


def bullets(lines: Sequence[str]) -> None:
    if lines:
        st.html(f'<ul class="lsd-list">{"".join(f"<li>{html.escape(line)}</li>" for line in lines)}</ul>')


def show_problems(problems: Sequence[str], kind: str = "error") -> None:
    lines = [literal(problem).replace("\n", "  \n") for problem in problems[:_MOST_PROBLEMS]]
    more = [f"And {len(problems) - _MOST_PROBLEMS} more."] * (len(problems) > _MOST_PROBLEMS)
    getattr(st, kind)("\n\n".join(lines + more))


def show_notices() -> None:
    for kind, lines in st.session_state.pop("notices", []):
        show_problems(lines, kind)


def link_to(page: str, label: str) -> None:
    st.page_link(ROOT / "pages" / f"{page}.py", label=f"{label} →")


def go_to(page: str) -> NoReturn:
    st.switch_page(ROOT / "pages" / f"{page}.py")


def chart(figure: Figure, name: str, **settings: Any) -> Any:
    config = {
        "displaylogo": False,
        **({"displayModeBar": False} if is_narrow() else {}),  # It would cover the legend.
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"filename": name},
    }
    shown = in_one_column(figure) if is_narrow() else figure
    return st.plotly_chart(shown, key=f"chart-{name}", config=config, **settings)


def table(content: Table, name: str) -> None:
    """The table, and a button that downloads its exact values."""
    with st.container(key=f"table-{name}", gap=None, horizontal_alignment="right"):
        st.html(scrolling(content.html(_MOST_ROWS)))
        label = (
            f"Download all {len(content.rows):,} rows" if len(content.rows) > _MOST_ROWS else "Download CSV"
        )
        download(label, f"{name}.csv", lambda: csv_bytes(content.values()), type="tertiary")


def scrolling(table_html: str) -> str:
    """A frame in which a large table scrolls, also by keyboard."""
    return f'<div class="lsd-scroll" tabindex="0" role="group" aria-label="Table">{table_html}</div>'


def download(label: str, file_name: str, make: Callable[[], bytes], **settings: Any) -> None:
    st.download_button(
        label, make, file_name, key=f"download-{label}-{file_name}", on_click="ignore", **settings
    )


def file_stem(model: Model) -> str:
    return _slug(model.name) or "model"


def _slug(words: str) -> str:
    return re.sub(r"\W+", "-", words.casefold())[:60].strip("-")


def tabs(labels: Sequence[str], key: str, default: str | None = None) -> str:
    """A page's one row of tabs. Unlike st.tabs, only the chosen one is computed. A new `key` starts afresh.

    The choice is remembered over a change of page, and stands in the address for Back and a refresh.
    """
    state, memory = st.session_state, f"tabs-from-{labels[0]}"
    by_slug = {_slug(label): label for label in labels}
    last_key, last = state.get(memory, (key, None))
    chosen = state.get(key, last if key == last_key else None)
    chosen = chosen if chosen in labels else default or labels[0]
    if last is not None and chosen != last:
        st.query_params["tab"] = _slug(chosen)
    else:
        chosen = by_slug.get(st.query_params.get("tab", ""), chosen)
    state[key], state[memory] = chosen, (key, chosen)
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
    settings: dict[str, Any] = {"required": True, "persist_state": "session", "format_func": str.capitalize}
    return str(
        st.segmented_control("Mapping", MAPPINGS, default=start, key=f"mapping-{start}", help=tip, **settings)
    )


def some_of(model: Model, default: Sequence[str], key: str, most: int) -> list[str]:
    """All subsystems if they are few; otherwise those that the visitor picks."""
    return _picked("Subsystems shown", model.names, default, key, most)


def some_sources(model: Model, default: Sequence[str], key: str, most: int) -> list[str]:
    """Likewise of the sources that are decided on."""
    label = "Subsystems shown" if model.source_names == model.names else "Sources shown"
    return _picked(label, tuple(decisions(model)), default, key, most)


def _picked(label: str, names: tuple[str, ...], default: Sequence[str], key: str, most: int) -> list[str]:
    if len(names) <= most:
        return list(names)
    return st.multiselect(label, names, default, key=scoped(key, names), max_selections=most) or list(default)


def scoped(name: str, *about: object) -> str:
    """A widget key that is new whenever `about` changes, or the server has restarted."""
    return f"{name}-{hash((workspace().visitor, about)) & 0xFFFFFFFFFF:x}"


def number_field(label: str, default: float, key: str, **settings: Any) -> float:
    """A field for any number. Streamlit's own rounds what it shows and misreads a decimal comma."""
    typed = st.text_input(label, plain(default), key=key, persist_state="session", **settings)
    try:
        return read_number(typed)
    except ValueError as error:
        say(f"{label}: {str(error).rstrip('.')}. Enter a number such as 0.5.", "problem")
        st.stop()
