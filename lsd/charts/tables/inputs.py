"""A model's inputs as tables."""

from lsd.charts.tables import Table
from lsd.editing.rows import COLUMNS, Row, demand_columns, row_of
from lsd.model import Model
from lsd.support.formatting import number


def inputs_table(model: Model) -> Table:
    """The subsystems' inputs, without the optional columns that none of them uses."""
    rows = list(map(row_of, model.subsystems))
    optional = {
        "scale_exponent": 1,
        "existing_capacity": 0,
        "max_capacity": None,
        "import_price": None,
        "unit": "",
    }
    keys = ["name", "unit", "stage1_cost", "stage2_cost", "stage1_demand", *list(optional)[:-1]]
    keys = [key for key in keys if key not in optional or any(row[key] != optional[key] for row in rows)]

    def later(row: Row) -> str:
        cells = {key: row[key] for key in demand_columns(row["distribution"]) if row[key] is not None}
        lists = {key: cell if isinstance(cell, tuple) else (cell,) for key, cell in cells.items()}
        parts = [f"{key} {'; '.join(map(number, values))}" for key, values in lists.items()]
        return f"{row['distribution']}: {', '.join(parts)}".removeprefix("values: ")

    body = [[*("" if row[key] is None else row[key] for key in keys), later(row)] for row in rows]
    return Table([*(COLUMNS[key].title for key in keys), "Demand later"], body)
