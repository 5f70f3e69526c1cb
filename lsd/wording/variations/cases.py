"""The inputs on which cases differ, each with its label and as a person would read it."""

import hashlib
from collections.abc import Sequence

import pandas as pd

from lsd.analysis.variations.cases import Case, basis_of
from lsd.analysis.variations.inputs import Input, Kind, inputs_of
from lsd.model import Driver, Model, Source, Subsystem, sources_of
from lsd.model.driver import has_many_states
from lsd.model.fields import Unit, declarations
from lsd.support.formatting import listing
from lsd.support.numerals import plain
from lsd.wording.variations.sensitivity import value_text

_ABSENT = "–"
# The fields of a later demand that hold something other than one real number.
_OTHER_DEMAND_FIELDS = ("distribution", "scenarios", "values", "probabilities")

_Facts = dict[str, float | str]


def ranking_heading(cases: Sequence[Case]) -> str:
    is_mixed = len(set(map(basis_of, cases))) > 1
    among = ", among cases with the same currency, years and discount rate" if is_mixed else ""
    return f"Ranked by expected cost{among}"


def differences(cases: Sequence[Case]) -> pd.DataFrame:
    """The inputs on which the cases differ, a row each, with a column for each case."""
    columns = [_facts(case.model) for case in cases]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = []
    for label in labels:
        cells = [column.get(label, _ABSENT) for column in columns]
        if len(set(cells)) > 1:
            rows.append([label, *cells])
    return pd.DataFrame(rows, columns=["Input", *(case.name for case in cases)])


def _facts(model: Model) -> _Facts:
    """All that a model states, by label. A demand's listed values are given in full, not by their largest."""
    facts: _Facts = {item.label: _stated(item) for item in inputs_of(model) if item.field != "values"}
    for subsystem in model.subsystems:
        facts[f"{subsystem.name}: unit"] = subsystem.unit or _ABSENT
        facts |= _demand_facts(subsystem)
        for source in sources_of(subsystem):
            facts |= _yes_or_no_facts(source)
    for driver in model.drivers:
        facts |= _driver_facts(driver)
    facts["Today draws on"] = model.today_draws_on
    facts["Currency"] = model.currency or _ABSENT
    return facts


def _stated(item: Input) -> float | str:
    """An input's value. One that does not read as a plain number is given as text."""
    return value_text(item, item.value) if item.kind in (Kind.DISCOUNT_RATE, Kind.YEAR) else item.value


def _demand_facts(subsystem: Subsystem) -> _Facts:
    facts: _Facts = {}
    for key in _OTHER_DEMAND_FIELDS:
        value = getattr(subsystem.stage2_demand, key, None)
        if isinstance(value, tuple):
            value = listing([plain(item) for item in value], most=len(value))
        if value is not None:
            facts[f"{subsystem.name}: demand later, {key}"] = value
    return facts


def _driver_facts(driver: Driver) -> _Facts:
    """Whether it recurs. One whose states are too many for a row each gets a code that changes with any of them."""
    facts: _Facts = {f"{driver.name}: behaviour": "keeps varying" if driver.recurs else "settles"}
    if has_many_states(driver):
        code = hashlib.sha256(driver.model_dump_json().encode()).hexdigest()[:6]
        facts[f"{driver.name}: table"] = f"{len(driver.states):,} states, version {code}"
    return facts


def _yes_or_no_facts(source: Source | Subsystem) -> _Facts:
    facts: _Facts = {}
    for key, declaration in declarations(Source).items():
        if declaration.unit is Unit.YES_OR_NO:
            facts[f"{source.name}: {declaration.title.lower()}"] = "yes" if getattr(source, key) else "no"
    return facts
