"""The paper's three tables, recomputed, with the reason for each difference."""

import lsd
from lsd.charts.tables import Table
from lsd.research import paper
from lsd.support.formatting import precise
from lsd.ui.runtime.results import need
from lsd.ui.widgets import say, table


def show() -> None:
    say(
        "Each figure is computed here, and LSD's with the paper mapping. Where Ho, Isaji, Patel and Garoust printed "
        "another, theirs follows in brackets."
    )

    say("Table 1: two subsystems with economies of scale", "heading")
    say(
        "With an exponent of 0.9 the cost has many local minima. The paper's solver stopped at or near one; ours are "
        "proven global optima, so they cost no more. At S = 16 the paper's fully flexible plan costs more than its LSD "
        "plan, so its gap of 0.04 % is really negative."
    )
    figures = need(paper.table_1, lsd.example("paper-two"))
    table(Table.of(figures, precise), "paper-table-1")

    say("Table 2: water, energy and food", "heading")
    say("This model is linear, so it has no local minima to differ by.")
    figures = need(paper.table_2, lsd.example("nexus"))
    table(Table.of(figures, precise), "paper-table-2")

    say("Table 3: partitions", "heading")
    say(
        "Capacities differ where the paper's solver stopped at a local optimum. CS differs only by rounding. The paper's "
        "gaps do not follow from its own capacities: its AB-C plan is the same as ours, with the gap shown here. The "
        "cause is unknown; perhaps the solve that judged it stopped early."
    )
    figures = need(paper.table_3, lsd.example("paper-three"))
    table(Table.of(figures, precise), "paper-table-3")
