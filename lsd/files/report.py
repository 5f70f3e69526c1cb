"""The report: one HTML file that opens offline, with the recommendation, its charts and the model behind it."""

import json
from collections.abc import Sequence
from html import escape
from itertools import count

from plotly.io import to_json
from plotly.offline import get_plotlyjs

from lsd.analysis.comparison import compare_methods
from lsd.analysis.overview import leading, recommend
from lsd.analysis.risk import RISK_TERMS, cost_distributions
from lsd.analysis.value import VALUE_TERMS, findings, value_of_flexibility
from lsd.charts import plans, what_if
from lsd.charts.scene import GRAPH_CSS, GRAPH_JS, Drawing
from lsd.charts.style import Figure
from lsd.charts.tables import TABLE_CSS
from lsd.charts.tables.inputs import inputs_table
from lsd.charts.tables.methods import methods_table
from lsd.charts.tables.plans import capacities_table, plan_table
from lsd.files.models.documents import yaml_bytes
from lsd.model import Model
from lsd.model.wording import ASSUMPTIONS, coupling_sentence
from lsd.scenarios.futures import coverage
from lsd.support import progress

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #23272f; max-width: 700px; margin: 2em auto; padding: 0 1em; }
h1, p, li { overflow-wrap: anywhere; }
h2 { margin-top: 1.6em; break-after: avoid; }
.lead { font-size: 1.2em; }
.small { font-size: 0.9em; color: #555; }
.kept { white-space: pre-wrap; }
.chart, .graph, tr { break-inside: avoid; }
.chart, .graph, table.lsd { margin: 1em 0; }
table.lsd { font-size: 11.5px; }
table.lsd th, table.lsd td { padding: 4px; }
pre { font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
@media print { body { margin: 0 auto; padding: 0; print-color-adjust: exact; } details, a[download] { display: none; } }
"""
_LOOK = {
    "font": {"size": 13, "color": "#23272f"},
    "xaxis": {"gridcolor": "#e4e6ea"},
    "yaxis": {"gridcolor": "#e4e6ea"},
}
_MOST_COUPLINGS = 60


def report_bytes(model: Model) -> bytes:
    with progress.step(0, 4, "Finding the best plan"):
        advice = recommend(model)
    optimum = advice.optimum
    with progress.step(1, 4, "Valuing flexibility"):
        value = value_of_flexibility(model, optimum)
    with progress.step(2, 4, "Working out the risk"):
        spreads = cost_distributions(model, optimum)
    with progress.step(3, 4, "Comparing the methods"):
        comparison = compare_methods(model, optimum=optimum)
    numbers = count()

    def chart(figure: Figure) -> str:
        name, spec = f"chart{next(numbers)}", json.loads(to_json(figure, validate=False))
        spec["layout"]["template"], spec["config"] = (
            {"layout": _LOOK},
            {"displayModeBar": False, "responsive": True},
        )
        return (
            f'<div class="chart" id="{name}"></div><script>Plotly.newPlot("{name}", {_script(spec)})</script>'
        )

    scene = Drawing.of(model).scene()
    sentences = [coupling_sentence(model, coupling) for coupling in model.couplings[:_MOST_COUPLINGS]]
    sentences += ["The other couplings are in the model file below."] * (
        len(model.couplings) > _MOST_COUPLINGS
    )
    body = [
        f"<h1>{escape(model.name)}</h1>",
        _paragraph(f"{advice.advice} {advice.saving}", "lead"),
        _paragraph(advice.trust, "small"),
        chart(plans.capacity_bars(model, optimum.capacity, leading(model, optimum, 12))),
        plan_table(model, optimum.capacity, optimum.evaluation).html(),
        "<h2>The system</h2>",
        _paragraph(
            "An arrow runs from supplier to consumer, and shows how much one unit of the consumer needs."
        ),
        f'<div id="graph"></div><script>new Graph(document.getElementById("graph")).show({_script(scene)}, 380)</script>',
        "<h2>What waiting is worth</h2>",
        _list(findings(model, value)),
        chart(what_if.strategy_costs(value, model.currency)),
        what_if.value_table(model, value).html(),
        _paragraph(VALUE_TERMS, "small"),
        "<h2>Risk</h2>",
        _paragraph(f"{RISK_TERMS} Worked out on {coverage(next(iter(spreads.values())).samples)}.", "small"),
        chart(what_if.risk_curves(spreads, model.currency)),
        what_if.risk_table(spreads).html(),
        "<h2>The methods compared</h2>",
        methods_table(model, comparison.entries).html(),
        *(_paragraph(reason, "small") for reason in comparison.skipped.values()),
        capacities_table(model, comparison.capacities).html(),
        "<h2>Assumptions</h2>",
        _paragraph(model.description, "kept"),
        _list(ASSUMPTIONS),
        "<h2>The model</h2>",
        inputs_table(model).html(),
        _list(sentences),
        "<details><summary>The model file. Save this text as model.yaml to open it in LSD Planner.</summary>",
        f"<pre>{escape(yaml_bytes(model).decode())}</pre></details>",
    ]
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<title>{escape(model.name)}</title><style>{GRAPH_CSS}{TABLE_CSS}{_STYLE}</style>"
        f"<script>{get_plotlyjs()}</script><script>{GRAPH_JS}</script>"
    )
    return f'<!doctype html><html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'.encode()


def _paragraph(words: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(words)}</p>'


def _list(items: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>"


def _script(value: object) -> str:
    """JSON in which no name can end the script element."""
    return json.dumps(value).replace("<", "\\u003c")
