"""One known history, written in many ways: each file is read exactly, or refused, or asked about.

`python -m tests.importers.test_any_history` prints the shares.
"""

import datetime as dt
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate

from pytest import approx

from lsd import ModelError
from lsd.importers.histories import Selection, Unclear, find_tables, read_history
from tests.files.sheets import as_csv, as_ods, as_xls, as_xlsx

CASES = 250
YEARS = range(2015, 2022)
DAYS = [dt.date(2015, 1, 1) + dt.timedelta(at) for at in range(2557)]
SEASON = [80, 75, 90, 100, 120, 140, 150, 145, 110, 100, 85, 82]
LEVEL = dict(zip(YEARS, [100, 103, 102, 106, 109, 108, 112], strict=True))
USE = {day: 2 * (SEASON[day.month - 1] * LEVEL[day.year] // 100 + day.toordinal() % 7) for day in DAYS}
TRUTH = {year: sum(use for day, use in USE.items() if day.year == year) for year in YEARS}

# For each step in months, where 0 is a day, the ways to write the period that starts on a day.
SPELLINGS = {
    12: ["%Y", "FY%y", "%Y-01-01", "Y%Y", "%Y*"],
    3: ["%Y-Q{quarter}", "Q{quarter} %Y", "%Y{quarter}", "%Y Quarter {quarter}", "%Y-%m-%d"],
    1: ["%Y-%m", "%Y%m", "%b %Y", "%YM%m", "%Y-%m-%d", "%d/%m/%Y", "%b-%y"],
    0: ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y"],
}
FINER = {12: 3, 3: 1, 1: 0}


@dataclass(frozen=True)
class Case:
    step: int
    # Whether the last two years have the next finer step.
    gets_finer: bool
    # How the last year shows that it is unfinished, if it is.
    unfinished: str
    has_hole: bool
    running: str
    layout: str
    kind: str


def draw(chance):
    step = chance.choices([12, 3, 1, 0], [4, 4, 6, 1])[0]
    running = chance.choice(
        ["", "", "", "", "", "", "from nothing", "meter", "each year" if step < 12 else ""]
    )
    return Case(
        step,
        gets_finer=step > 0 and not running and chance.random() < 0.25,
        unfinished=chance.choice(["", "", "cut", "blank", "zero", "labelled"]),
        has_hole=chance.random() < 0.3,
        running=running,
        layout=chance.choice(["down", "newest first", "titled", "across", "long", "parts"]),
        kind=chance.choice(["csv", "csv", "semicolons", "tabs", "xlsx", "xls", "ods"]),
    )


def entries_of(case, chance):
    """Each period's label and figure, and the years that the file does not give in full."""
    last_month = chance.choice([3, 6, 9]) if case.unfinished else 12
    hole = dt.date(2017, 4, 1) if case.has_hole else None
    spellings = {step: chance.choice(forms) for step, forms in SPELLINGS.items()}
    if case.step == 1 and "/" in spellings[1]:  # One file does not put the day both first and second.
        spellings[0] = spellings[1]
    periods = defaultdict(int)
    for day, use in USE.items():
        step = FINER[case.step] if case.gets_finer and day.year >= 2020 else case.step
        start = day.replace(month=(day.month - 1) // step * step + 1, day=1) if step else day
        periods[start, step] += use if (day.year, day.month) <= (2021, last_month) else 0

    figures = list(periods.values())
    if case.running == "each year":
        by_year = [[use for (start, _), use in periods.items() if start.year == year] for year in YEARS]
        figures = [total for uses in by_year for total in accumulate(uses)]
    elif case.running:
        figures = list(accumulate(figures, initial=4_000_000 if case.running == "meter" else 0))
        # A meter is read on its date, and a named period has the total at its end.
        figures = (
            figures[:-1] if "%d" in spellings[case.step] or "-01" in spellings[case.step] else figures[1:]
        )

    entries = []
    for ((start, step), use), figure in zip(periods.items(), figures, strict=True):
        label = start.strftime(spellings[step].format(quarter=(start.month + 2) // 3))
        is_missing = hole and start.year == hole.year and (step == 12 or start.month == hole.month)
        if step == 12 and start.year == 2021 and case.unfinished == "labelled":
            label = f"2021 (Jan-{dt.date(2021, last_month, 1):%b})"
        if is_missing or (not use and case.unfinished in ("cut", "labelled")):
            continue
        entries.append([label, figure if use else {"blank": "", "zero": 0}[case.unfinished]])
    damaged = {2021} if case.unfinished else set()
    if hole:
        damaged |= {2016, 2017, 2018} if case.running and case.step == 12 else {2017}
    return entries, damaged | ({2015, 2021} if case.running else set())


def file_of(case, entries, chance):
    # By its figures alone, a meter that is read once a year is like any growing demand.
    is_named = case.running and (case.step == 12 or chance.random() < 0.5)
    heading = "Meter reading" if is_named else chance.choice(["Use", "Use (ML)"])
    if case.layout == "long":
        rows = [["Town", "Period", heading], *(["Oakby", *entry] for entry in entries)]
        rows += [["Elmton", label, 7] for label, _ in entries]
    elif case.layout == "parts":
        halves = [[label, plant, figure and figure // 2] for label, figure in entries for plant in "AB"]
        rows = [["Period", "Plant", heading], *halves]
    else:
        rows = [["Period", heading], *(entries[::-1] if case.layout == "newest first" else entries)]
    if case.layout == "titled":
        rows = [["Water supplied"], [], *rows, [], ["Source: the works"]]
    elif case.layout == "across" and len(rows) < 250:
        rows = [list(line) for line in zip(*rows, strict=True)]
    if case.kind == "semicolons":
        spelt = [[f"{cell},0" if isinstance(cell, int) else cell for cell in row] for row in rows]
        return as_csv(spelt, ";", "cp1252")
    writers = {"csv": as_csv, "tabs": lambda rows: as_csv(rows, "\t"), "xls": as_xls, "ods": as_ods}
    return writers.get(case.kind, lambda rows: as_xlsx(Data=rows))(rows)


def outcome_of(seed):
    """Answers each question truthfully, and asserts that whatever is read in the end is the known history."""
    chance = random.Random(seed)
    case = draw(chance)
    entries, damaged = entries_of(case, chance)
    file = file_of(case, entries, chance)
    selection = Selection(
        (("Town", "Oakby"),) if case.layout == "long" else (), add_up=case.layout == "parts"
    )
    answers = {
        "figures": "running" if case.running else "amounts",
        "last_year": "drop" if case.unfinished else "keep",
    }
    outcome = "read"
    while True:
        try:
            history = read_history(find_tables(file), selection)
            break
        except Unclear as unclear:
            field = unclear.questions[0].field
            if field not in answers:
                return "asked about something else"
            selection = replace(selection, **{field: answers.pop(field)})
            outcome = "asked, then read"
        except ModelError:
            return "refused"
    found = dict(zip(history.years, history.values, strict=True))
    assert found == approx({year: TRUTH.get(year) for year in found}, rel=1e-9), (seed, case)
    assert found.keys() >= TRUTH.keys() - damaged, (seed, case)
    return outcome


def test_a_known_history_is_never_read_as_another():
    outcomes = Counter(map(outcome_of, range(CASES)))
    assert outcomes["read"] > CASES / 3
    assert outcomes["read"] + outcomes["asked, then read"] > 0.95 * CASES


if __name__ == "__main__":
    print(Counter(map(outcome_of, range(10 * CASES))))
