"""The tutorial, followed from blank with the figures in its own tables."""

from lsd.editing import essentials
from tests.browser.test_drawing import saved
from tests.browser.test_drivers import SETTLES, choose_kind
from tests.browser.test_island import fill, recommendation
from tests.test_tutorial import dated_model, finished_model, quoted_answers, tables


def fill_subsystem(user, at, fields, sources):
    fill(user, fields)
    user.press("Add a source")
    for row, source in enumerate(sources):
        user.box(f"{at}.{row}").evaluate("row => row.scrollIntoView({block: 'center'})")
        fill(user.select(f"{at}.{row}"), {label: text for label, text in source.items() if label != "Row"})


def test_the_tutorial_leads_to_the_plan_that_solve_gives(user, tmp_path):
    (water,), water_sources, (power,), power_sources, _, (dates,), (solar,), plans = tables()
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
    user.sees("If Growth is Boom, add about 1.8 million m3/yr of Desalination")
    assert b"Desalination (3 plants)" in user.download("Download report")

    user.go("Model").tab("Details").press("Add dates")
    fill(user, dates)
    user.press("Use these dates").sees("Running costs were divided by 15.37")
    user.tab("Graph").box("1.1").evaluate("row => row.scrollIntoView({block: 'center'})")
    fill(user.select("1.1"), solar)
    user.tab("Details")
    for plan in plans:
        rate = plan["Discount rate (%)"]
        dated = dated_model(finished, rate)
        user.type("Discount rate (%)", rate).sees(recommendation(dated))
    assert essentials(saved(user)) == essentials(dated)
