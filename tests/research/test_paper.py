"""The paper's tables, recomputed."""

import pytest

import lsd
from lsd.research import paper


def test_table_2_to_its_printed_digits():
    table = paper.table_2(lsd.example("nexus"))
    assert table["Fully flexible"].tolist() == ["2058.4261", "4933.1405", "98.2857", ""]
    assert table["LSD"].tolist() == ["2061.8483", "4923.3329", "98.2857", "0.0026"]


def test_table_1_shows_the_printed_figure_where_it_differs():
    table = paper.table_1(lsd.example("paper-two")).set_index("Figure")
    assert table.loc["Fully flexible: cost", "S = 16"] == "12.6922 (paper: 12.6979)"
    assert table.loc["LSD: variables"].tolist() == ["14", "34", "114", "418"]


def test_table_3_has_the_papers_coordination_sizes_and_capacities():
    options = {"-".join(map("".join, o.clusters)): o for o in lsd.partitions(lsd.example("paper-three"))}
    ordered = [options[label] for label in ("AB-C", "A-BC", "AC-B", "A-B-C")]
    assert [o.coordination for o in ordered] == pytest.approx([0.1099, 0.8208, 0.7653, 0.8480], abs=1e-4)
    assert [o.max_size for o in ordered] == [114, 34, 34, 17]
    assert [o.on_front for o in ordered] == [True, False, True, True]
    assert paper.table_3(lsd.example("paper-three"))["AB-C"].tolist()[:3] == ["2.2129", "3.0037", "1.5733"]
