"""What a cash flow comes to, and how to read it."""

import pandas as pd

from lsd.analysis.evaluation import Evaluation
from lsd.model import Calendar
from lsd.support.formatting import number, quantity, rate_text
from lsd.wording.futures import futures_used

# The titles of the columns of `lsd.cash_flow`.
TITLES = {
    "building": "Building",
    "renewal": "Renewal",
    "upkeep": "Upkeep",
    "running": "Running",
    "imports": "Imports or shortage",
    "credit": "Credit",
    "total": "Total",
    "present_value": "Present value",
}


def cash_flow_headline(calendar: Calendar, flows: pd.DataFrame, whose: str, currency: str) -> str:
    """The payments' plain sum and their present value. `whose` names the plan."""
    credit = -flows["credit"].sum()
    paid = flows["total"].sum() + credit
    less_credit = f", and less a credit of {number(credit)}" if credit else ""
    return (
        f"With {whose}, expect to pay {quantity(paid, currency)} from {calendar.today} to {calendar.until}, of which "
        f"{number(flows['total'].iloc[0])} at once. At {rate_text(calendar.discount_rate)} a year{less_credit}, that "
        f"has a present value of {number(flows['present_value'].sum())}."
    )


def cash_flow_terms(calendar: Calendar, flows: pd.DataFrame, evaluation: Evaluation) -> list[str]:
    """How to read the flows, and what they were worked out on."""
    sentences = [
        "A year's figures are paid as it begins: what is built in it, and the running and upkeep of the year before.",
        f"From {calendar.later} on they are means over {futures_used(evaluation.samples)}, so no one future need have them.",
    ]
    if flows["credit"].any():
        sentences.append(
            f"The credit is not cash, but the share of new capacity's life that is left in {calendar.until}."
        )
    if evaluation.is_local:
        sentences.append("What is done later is a local optimum, so the true cost may be lower.")
    return sentences
