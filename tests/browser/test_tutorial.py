"""The tutorial, followed from blank with the figures in its own tables."""

import re

from lsd.editing import essentials
from tests.browser.test_drawing import saved
from tests.browser.test_drivers import SETTLES, choose_kind
from tests.browser.test_island import fill, recommendation
from tests.test_tutorial import PAGE, finished_model, quoted_answers


def tables():
    """Each of the tutorial's tables, as a list of rows that have their filled cells by header."""
    for text in re.findall(r"(?:^\|.*\n)+", PAGE.read_text(encoding="utf-8"), re.MULTILINE):
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines())
        yield [{title: cell for title, cell in zip(header, row, strict=True) if cell} for row in rows]


def fill_subsystem(user, at, fields, sources):
    fill(user, fields)
    user.press("Add a source")
    for row, source in enumerate(sources):
        user.box(f"{at}.{row}").evaluate("row => row.scrollIntoView({block: 'center'})")
        fill(user.select(f"{at}.{row}"), {label: text for label, text in source.items() if label != "Row"})


def test_the_tutorial_leads_to_the_plan_that_solve_gives(user, tmp_path):
    (water,), water_sources, (power,), power_sources, _ = tables()
    answers = iter(quoted_answers())
    user.open("model").choose("New", "Blank").tab("Details")
    fill(user, {"Model name": "Our island", "Currency": "million EUR"})
    fill_subsystem(user.tab("Graph"), 0, water, water_sources)
    user.sees(next(answers))
    fill_subsystem(user.press("Add subsystem"), 1, power, power_sources)
    user.couple(1, "0.1", 4).sees("Desalination needs 4 GWh of Power per million m3.")
    user.sees(next(answers))

    user.tab("Drivers").press("Add Rainfall")
    user.sees("Rainfall is Dry 25 % of the time. What you build has to serve every state.")
    user.type("Availability of Wells in Dry", 50).sees(next(answers))
    choose_kind(user, SETTLES).sees(next(answers))
    choose_kind(user, "keeps varying").press("Add Growth").sees(next(answers))
    user.tab("Details").type("Budget", 120).sees(next(answers))

    finished = finished_model(tmp_path)
    assert essentials(saved(user)) == essentials(finished)
    user.go("Overview").sees(recommendation(finished))
    user.sees("If Growth turns out “Boom”, add about 1.75 million m3/yr of Desalination")
    assert b"Desalination (3 plants)" in user.download("Download report")
