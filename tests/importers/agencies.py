"""Writes random balanced tables in the layouts that statistical agencies use."""

from dataclasses import dataclass
from string import ascii_lowercase

import numpy as np

SECTORS = [
    "Crop production", "Forestry", "Fishing", "Coal mining", "Food products", "Textiles", "Paper", "Refined petroleum",
    "Chemicals", "Basic metals", "Consumer electronics", "Electricity", "Water supply", "Construction", "Retail trade",
    "Taxi operation", "Water transport", "Legal and tax advice", "Government", "Education", "Households as employers",
]  # fmt: skip
ENGLISH = {
    "spending": ["Households", "Government spending", "Capital formation"],
    "consumption": "Final consumption expenditure",
    "exports": "Exports",
    "imports": "Imports",
    "sold": "Total intermediate use",
    "bought": "Total intermediate inputs",
    "final": "Total final use",
    "use": "Total use",
    "wages": "Compensation of employees",
    "surplus": "Operating surplus",
    "added": "Value added",
    "output": "Output at basic prices",
    "supply": "Total supply",
    "jobs": "Employment",
}


def language(text):
    """Labels from a text that lists them in the order of `ENGLISH`, with a bar between each two."""
    words = text.split("|")
    return {"spending": words[:3]} | dict(zip(list(ENGLISH)[1:], words[3:], strict=True))


LANGUAGES = [
    ENGLISH,
    language("P3_S14|P3_S13|P51G|P3|P6|P7|TOTAL|TOTAL|TFU|TU|D1|B2A3G|B1G|P1|TS_BP|EMP"),
    language("HFCE|GGFC|GFCF|CONS|EXPO|IMPO|TTL_INT|TTL_INT_FNL|FD|TOTAL|LABR|GOPS|VALU|OUTPUT|SUPPLY|EMPN"),
    language(
        "居民消费|政府消费|资本形成总额|消费合计|出口|进口|中间使用合计|中间投入合计|最终使用合计|总使用|劳动者报酬|营业盈余|增加值合计|总产出|总供给|就业"
    ),
    language(
        "Hogares|Gobierno|Formación de capital|Consumo final|Exportaciones|Importaciones|Total intermedio|"
        "Consumo intermedio total|Demanda final|Utilización total|Remuneraciones|Excedente|Valor agregado|Producción|"
        "Oferta total|Empleo"
    ),
]


STYLES = [
    "names", "codes and names", "codes above", "one cell", "prefixes", "products", "numbered", "numbers above", "regions",
]  # fmt: skip
# A table has no imports; or a column of them, with either sign; or a row of them by product, below its output; or
# a row of what each sector buys abroad, among its inputs.
IMPORT_LAYOUTS = ["none", "positive", "negative", "below", "inputs"]


@dataclass
class Written:
    """A table's `rows`, with its true `flows` and `output`, and the cell in which its block starts."""

    rows: list
    flows: np.ndarray
    output: np.ndarray
    first_row: int
    first_column: int


class RandomEconomy:
    """Whole numbers for each sector, with which every row and every column adds up to that sector's output."""

    def __init__(self, size, rng):
        self.flows = rng.integers(1, 400, (size, size)) * (rng.random((size, size)) < 0.8)
        self.households, self.government, self.investment = rng.integers(150 * size, 500 * size, (3, size))
        self.exports = rng.integers(20, 300 * size, size)
        self.import_layout = rng.choice(IMPORT_LAYOUTS)
        self.imports = rng.integers(20, 40 * size, size) * (self.import_layout not in ("none", "inputs"))
        self.final_use = self.households + self.government + self.investment + self.exports
        self.total_use = self.flows.sum(axis=1) + self.final_use
        self.output = self.total_use - self.imports
        self.bought_abroad = rng.integers(20, 40 * size, size) * (self.import_layout == "inputs")
        self.value_added = self.output - self.flows.sum(axis=0) - self.bought_abroad
        self.wages = self.value_added * rng.integers(30, 70, size) // 100


def chance(rng, share=0.5):
    return rng.random() < share


def sector_labels(style, size, rng):
    """The levels of labels beside the table, and those above it. Each level has a label for each sector."""
    real = sorted(rng.choice(len(SECTORS), min(size, len(SECTORS)), replace=False))
    names = [SECTORS[at] for at in real] + [made_up_name(at) for at in range(size - len(real))]
    codes = [f"{code:02}" for code in np.cumsum(rng.integers(1, 4, size))]
    serials = list(range(1, size + 1))
    in_north = (size + 1) // 2
    in_south = size - in_north
    regions = ["North"] * in_north + ["South"] * in_south
    repeated = names[:in_north] + names[:in_south]
    return {
        "names": ([names], [names]),
        "codes and names": ([codes, names], [codes, names]),
        "codes above": ([codes, names], [codes]),
        "one cell": ([codes, names], [[f"{code} {name}" for code, name in zip(codes, names, strict=True)]]),
        "prefixes": ([[f"TTL_{code}" for code in codes]], [[f"D{code}" for code in codes]]),
        "products": ([[f"CPA_C{code}" for code in codes], names], [[f"C{code}" for code in codes]]),
        "numbered": ([serials, names], [names, serials]),
        "numbers above": ([serials, names], [serials]),
        "regions": ([regions, repeated], [regions, repeated]),
    }[style]


def made_up_name(number):
    """Branch aa, Branch ab and so on. A digit in the name would be taken for a code."""
    rounds, within_round = divmod(number, 26 * 26)
    first, second = divmod(within_round, 26)
    return f"Branch {ascii_lowercase[first]}{ascii_lowercase[second]}{'x' * rounds}"


def columns_beside(economy, labels, rng):
    """Final demand, with some of the totals that agencies print. Each column is a heading and its figures."""
    households, government, investment = labels["spending"]
    columns = []
    if chance(rng):
        columns.append((labels["sold"], economy.flows.sum(axis=1)))
    consumption = [(households, economy.households), (government, economy.government)]
    if chance(rng, 0.3):
        before_or_after = rng.choice([0, 2])
        consumption.insert(before_or_after, (labels["consumption"], economy.households + economy.government))
    columns += [*consumption, (investment, economy.investment), (labels["exports"], economy.exports)]
    if chance(rng, 0.3):
        columns.append((labels["final"], economy.final_use))
    if chance(rng):
        columns.append((labels["use"], economy.total_use))
    if economy.import_layout == "positive":
        columns.append((labels["imports"], economy.imports))
    if economy.import_layout == "negative":
        columns.append((labels["imports"], -economy.imports))
    if economy.import_layout != "below" and chance(rng, 0.4):
        columns.append((labels["output"], economy.output))
    return columns


def rows_below(economy, labels, rng):
    """Value added, output and the like, most of which may be missing. Each row is a label and its figures."""
    rows = []
    if chance(rng):
        rows.append((labels["bought"], economy.flows.sum(axis=0)))
    if economy.import_layout not in ("below", "inputs") and not chance(rng, 0.8):
        return rows
    if economy.import_layout == "inputs":
        rows.append((labels["imports"], economy.bought_abroad))
    parts = []
    if chance(rng):
        parts = [(labels["wages"], economy.wages), (labels["surplus"], economy.value_added - economy.wages)]
    whole = (labels["added"], economy.value_added)
    rows += [whole, *parts] if chance(rng, 0.3) else [*parts, whole]
    if chance(rng, 0.8):
        rows.append((labels["output"], economy.output))
    if economy.import_layout == "below":
        rows += [(labels["imports"], economy.imports), (labels["supply"], economy.total_use)]
    if chance(rng, 0.3):
        rows.append((labels["jobs"], rng.integers(1, 900, len(economy.output))))
    return rows


def header_rows(levels, order, headings, label_width, rng):
    """Some titles, and a row for each level of labels. The `headings` of final demand stand on one of them."""
    titles = [["Table 7. Total flows at basic prices"], ["Millions", "", 2019], []]
    rows = titles[: rng.integers(len(titles) + 1)]
    captions = ["Code", "Product"][-label_width:]
    ends_in_serials = isinstance(levels[-1][0], int)
    level_of_headings = 0 if ends_in_serials else len(levels) - 1
    for at, level in enumerate(levels):
        corner = captions if chance(rng, 0.3) else [""] * label_width
        beside = headings if at == level_of_headings else [""] * len(headings)
        rows.append([*corner, *(level[sector] for sector in order), *beside])
    if chance(rng, 0.2):
        rows.append(captions)
    return rows


def written(seed, size=None):
    """A table in a random language and layout, whose columns may stand in another order than its rows."""
    rng = np.random.default_rng(seed)
    size = size or int(rng.choice([2, 3, 4, 6, 10, 18]))
    labels = LANGUAGES[rng.integers(len(LANGUAGES))]
    economy = RandomEconomy(size, rng)
    beside = columns_beside(economy, labels, rng)
    below = rows_below(economy, labels, rng)
    row_levels, column_levels = sector_labels(rng.choice(STYLES), size, rng)
    order = rng.permutation(size) if chance(rng) else np.arange(size)
    zero = str(rng.choice(["0", "", "-", "..."]))
    label_width = len(row_levels)

    rows = header_rows(column_levels, order, [heading for heading, _ in beside], label_width, rng)
    first_row = len(rows)
    for sector in range(size):
        own_labels = [level[sector] for level in row_levels]
        flows = [int(flow) or zero for flow in economy.flows[sector, order]]
        rows.append([*own_labels, *flows, *(int(figures[sector]) for _, figures in beside)])
    indent = [""] * (label_width - 1)
    rows += [[*indent, label, *figures[order].tolist()] for label, figures in below]
    if chance(rng):
        rows += [[], ["Source: the statistical office"]]
    return Written(rows, economy.flows, economy.output, first_row, label_width)
