"""Writes random balanced tables in the layouts that statistical agencies use."""

from dataclasses import dataclass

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


@dataclass
class Written:
    """`flows` and `output` are the truth. The first sector is in row `header`, after `left` labels."""

    rows: list
    flows: np.ndarray
    output: np.ndarray
    header: int
    left: int


def labels_of(style, size, rng):
    """Each sector's labels beside the table, and above it."""
    names = [SECTORS[at] for at in sorted(rng.choice(len(SECTORS), min(size, len(SECTORS)), replace=False))]
    names += [
        f"Branch {chr(97 + at // 26 % 26)}{chr(97 + at % 26)}{'x' * (at // 676)}"
        for at in range(size - len(names))
    ]
    codes = [f"{code:02}" for code in np.cumsum(rng.integers(1, 4, size))]
    serials = list(range(1, size + 1))
    regions = [("North", "South")[2 * at >= size] for at in range(size)]
    repeated = [names[at if 2 * at < size else at - (size + 1) // 2] for at in range(size)]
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


STYLES = [
    "names", "codes and names", "codes above", "one cell", "prefixes", "products", "numbered", "numbers above", "regions",
]  # fmt: skip


def written(seed, size=None):
    rng = np.random.default_rng(seed)
    size = size or int(rng.choice([2, 3, 4, 6, 10, 18]))

    def chance(share=0.5):
        return rng.random() < share

    say = LANGUAGES[rng.integers(len(LANGUAGES))]
    flows = rng.integers(1, 400, (size, size)) * (rng.random((size, size)) < 0.8)
    spending = rng.integers(150 * size, 500 * size, (3, size))
    exports = rng.integers(20, 300 * size, size)
    trade = rng.choice(["none", "positive", "negative", "below", "inputs"])
    imports = rng.integers(20, 40 * size, size) * (trade not in ("none", "inputs"))
    use = flows.sum(axis=1) + spending.sum(axis=0) + exports
    output = use - imports
    bought_abroad = rng.integers(20, 40 * size, size) * (trade == "inputs")
    added = output - flows.sum(axis=0) - bought_abroad
    wages = added * rng.integers(30, 70, size) // 100

    beside = [(say["sold"], flows.sum(axis=1))] if chance() else []
    consumption = list(zip(say["spending"][:2], spending[:2], strict=True))
    if chance(0.3):
        consumption.insert(rng.choice([0, 2]), (say["consumption"], spending[:2].sum(axis=0)))
    beside += [*consumption, (say["spending"][2], spending[2]), (say["exports"], exports)]
    beside += [(say["final"], use - flows.sum(axis=1))] if chance(0.3) else []
    beside += [(say["use"], use)] if chance() else []
    if trade in ("positive", "negative"):
        beside.append((say["imports"], imports if trade == "positive" else -imports))
    beside += [(say["output"], output)] if trade != "below" and chance(0.4) else []

    below = [(say["bought"], flows.sum(axis=0))] if chance() else []
    if trade in ("below", "inputs") or chance(0.8):
        below += [(say["imports"], bought_abroad)] if trade == "inputs" else []
        parts = [(say["wages"], wages), (say["surplus"], added - wages)] if chance() else []
        below += [(say["added"], added), *parts] if chance(0.3) else [*parts, (say["added"], added)]
        below += [(say["output"], output)] if chance(0.8) else []
        below += [(say["imports"], imports), (say["supply"], use)] if trade == "below" else []
        below += [(say["jobs"], rng.integers(1, 900, size))] if chance(0.3) else []

    down, across = labels_of(rng.choice(STYLES), size, rng)
    order = rng.permutation(size) if chance() else np.arange(size)
    zero = rng.choice(["0", "", "-", "..."])
    left = len(down)
    rows = [["Table 7. Total flows at basic prices"], ["Millions", "", 2019], []][: rng.integers(4)]
    for at, level in enumerate(across):
        is_named = at == (0 if isinstance(across[-1][0], int) else len(across) - 1)
        corner = ["Code", "Product"][-left:] if chance(0.3) else [""] * left
        rows.append([*corner, *(level[k] for k in order), *(name * is_named for name, _ in beside)])
    rows += [["Code", "Product"][-left:]] if chance(0.2) else []
    header = len(rows)
    for k in range(size):
        cells = [int(flow) or str(zero) for flow in flows[k, order]]
        rows.append([*(level[k] for level in down), *cells, *(int(values[k]) for _, values in beside)])
    rows += [[*[""] * (left - 1), name, *values[order].tolist()] for name, values in below]
    rows += [[], ["Source: the statistical office"]] if chance() else []
    return Written(rows, flows, output, header, left)
