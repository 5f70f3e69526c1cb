"""What is left to work out once a round has been revealed, so that the ranking does not wait for it.

First comes each plan's worst tenth, which the debrief shows, and then each team's largest mistake.
"""

from dataclasses import replace

from lsd.analysis.decision.scorecard import WORST_TENTH, sampled_futures, worst_tenth
from lsd.engines.decomposed.keeping import keeping_solvers
from lsd.support import progress
from lsd.wording.decision.scorecard import basis_of_worst_tenth
from lsd.workshop.analyses import Scorer
from lsd.workshop.mistakes import with_mistakes
from lsd.workshop.records import Round, Scores, Setup


def is_complete(played: Round) -> bool:
    """Whether nothing is left to work out. That goes for a round that has not been revealed, too."""
    if played.reveal is None:
        return True
    scores = played.reveal.scores
    return _has_scorecard(scores) and all(entrant.mistakes for entrant in scores.entrants if entrant.teams)


def further_scores(played: Round) -> Scores:
    """A revealed round's scores, with the next thing that they lack."""
    assert played.reveal
    scores = played.reveal.scores
    if _has_scorecard(scores):
        return with_mistakes(played.setup, played.plans, scores)
    return _with_scorecard(played.setup, scores)


def _has_scorecard(scores: Scores) -> bool:
    return all(WORST_TENTH.key in entrant.score.figures for entrant in scores.entrants)


@keeping_solvers()
def _with_scorecard(setup: Setup, scores: Scores) -> Scores:
    model = setup.model
    scorer = Scorer(model, setup.best_plan)
    entrants = []
    for entrant in progress.track(scores.entrants, "Costing the worst futures"):
        # A round from format 1 has none of the scorecard's figures.
        figures = entrant.score.figures or scorer.score(entrant.capacities).figures
        tail, _ = worst_tenth(model, entrant.capacities)
        score = replace(entrant.score, figures=figures | {WORST_TENTH.key: tail})
        entrants.append(replace(entrant, score=score))
    basis = f"{scores.basis} {basis_of_worst_tenth(sampled_futures(model))}".rstrip()
    return Scores(tuple(entrants), basis)
