"""Which partition to choose, how the options were found, and how their clusters divide a budget."""

from collections.abc import Sequence

from lsd.analysis.shortcuts.options import BudgetShare
from lsd.analysis.shortcuts.survey import Survey
from lsd.model import Model
from lsd.partition import Partition
from lsd.scenarios.clusters import clusters_text
from lsd.support.formatting import counted, listing, number, quantity
from lsd.wording.optimum import gap_text


def no_split(model: Model) -> str:
    """Why there is no option."""
    if len(model.names) == 1:
        return "A single subsystem cannot be split."
    return "No split was found that gives every team something to decide, and keeps each cap with one that draws on it."


def survey_headline(survey: Survey) -> str:
    """The cheapest option, with how many it is the cheapest of, and the mapping that its gap depends on."""
    with_mapping = f"With the {survey.mapping} mapping"
    within = _within(survey.max_size)
    if not survey.listed:
        return f"Plan together. {with_mapping}, the teams' plans do not fit together in {_costed(survey)}{within}."
    best = clusters_text(survey.listed[0].clusters)
    gap = gap_text(survey.entries[0].verdict)
    which = "The only split" if survey.count == 1 else f"The cheapest of {_costed(survey)}"
    return f"{which}{within} is {best}. {with_mapping}, it costs {gap} more than the best plan made together."


def least_coordination(survey: Survey) -> str:
    """What the option that needs least coordination costs, which is how the paper chooses. Empty if it is the cheapest."""
    least = survey.drawn[0]
    entry = survey.entry_of(least)
    if not survey.entries or entry is survey.entries[0]:
        return ""
    outcome = f"gap is {gap_text(entry.verdict)}" if entry else "plans do not fit together"
    return f"The least coordination is needed by {clusters_text(least.clusters)}, whose {outcome}."


def survey_basis(survey: Survey) -> str:
    """How the options were found, and how many were costed."""
    sentences = [search_basis(survey.drawn[0], survey.count, survey.costed, survey.mapping, survey.max_size)]
    if survey.infeasible:
        sentences.append(f"In {number(survey.infeasible)} of those, the teams' plans do not fit together.")
    return " ".join(sentences)


def search_basis(first: Partition, count: int, costed: int, mapping: str, max_size: int | None) -> str:
    """How `count` options were found, of which this is the `first`, and that so many were `costed`."""
    splits = f"{counted(count, 'split')} into teams{_within(max_size)}"
    found = (
        f"A heuristic search found {splits}, and there are more"
        if first.heuristic
        else f"The model has {splits}"
    )
    if costed == count:
        return f"{found}. Each was planned by LSD with the {mapping} mapping, and costed."
    return (
        f"{found}. LSD with the {mapping} mapping planned and costed {number(costed)}, so a cheaper one may be among "
        "the rest."
    )


def budget_sentence(shares: Sequence[BudgetShare], currency: str) -> str:
    """How the clusters divide the model's budget."""
    parts = [f"{quantity(share.amount, currency)} for “{', '.join(share.subsystems)}”" for share in shares]
    return f"The teams divide the budget as a plan for the highest demands would spend it: {listing(parts)}."


def _within(max_size: int | None) -> str:
    return "" if max_size is None else f" with at most {number(max_size)} variables for a team"


def _costed(survey: Survey) -> str:
    """Such as 'all 876 splits', or 'the 60 splits that were costed'."""
    if survey.costed == 1:
        return "the one split that was costed"
    if survey.costed == survey.count and not survey.drawn[0].heuristic:
        return f"all {counted(survey.count, 'split')}"
    return f"the {counted(survey.costed, 'split')} that were costed"
