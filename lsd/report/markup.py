"""The pieces of HTML that the report is made of. Users' words pass through here as literal text."""

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path

from plotly.io import to_json
from plotly.offline import get_plotlyjs

from lsd.charts.scene import GRAPH_CSS, GRAPH_JS, Drawing
from lsd.charts.style import Figure
from lsd.charts.tables import TABLE_CSS, Table
from lsd.support.formatting import as_html

_CSS = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_GRID = {"gridcolor": "#e4e6ea"}
_LOOK = {"font": {"size": 13, "color": "#23272f"}, "xaxis": _GRID, "yaxis": _GRID}
# A script draws in the element just before it, so nothing needs an id.
_PLACE = "document.currentScript.previousElementSibling"
# A longer table may run over the end of a page.
_ROWS_KEPT_TOGETHER = 12


def document(title: str, body: Sequence[str], has_charts: bool = True) -> bytes:
    """An HTML file that needs no network. The scripts that draw charts take megabytes, so they can be left out."""
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{GRAPH_CSS}{TABLE_CSS}{_CSS}</style>"
    )
    if has_charts:
        head += f"<script>{get_plotlyjs()}</script><script>{GRAPH_JS}</script>"
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'.encode()


def heading(words: str, level: int = 2) -> str:
    return f"<h{level}>{as_html(words)}</h{level}>"


def paragraph(words: str, kind: str = "plain") -> str:
    """A 'lead', 'plain' or 'small' paragraph, or one whose line breaks are 'kept'."""
    return f'<p class="{kind}">{as_html(words)}</p>' if words else ""


def bullets(lines: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{as_html(line)}</li>' for line in lines)}</ul>" if lines else ""


def group(kind: str, *parts: str) -> str:
    return f'<div class="{kind}">{"".join(parts)}</div>'


def together(*parts: str) -> str:
    """Parts that are printed on one page, such as a heading and its chart."""
    return group("together", *parts)


def table(content: Table, *above: str) -> str:
    """The table below its heading and introduction, on one page if it is short."""
    parts = (*above, group("wide", content.html()))
    return together(*parts) if len(content.rows) <= _ROWS_KEPT_TOGETHER else "".join(parts)


def chart(figure: Figure) -> str:
    """A place for the figure, and the script that draws it there in the report's own colours."""
    spec = json.loads(to_json(figure, validate=False))
    spec["layout"]["template"] = {"layout": _LOOK}
    spec["config"] = {"displayModeBar": False, "responsive": True}
    place = f'<div class="chart" style="height: {int(spec["layout"]["height"])}px"></div>'
    return f"{place}<script>Plotly.newPlot({_PLACE}, {_script(spec)})</script>"


def graph(drawing: Drawing) -> str:
    """A place for the system's boxes and arrows, and the script that draws them there."""
    return f"<div></div><script>new Graph({_PLACE}).show({_script(drawing.scene())}, 380)</script>"


def folded(summary: str, text: str) -> str:
    """Text that opens on a click, and is not printed."""
    return f"<details><summary>{as_html(summary)}</summary><pre>{escape(text)}</pre></details>"


def _script(value: object) -> str:
    """JSON in which no name can end the script element."""
    return json.dumps(value).replace("<", "\\u003c")
