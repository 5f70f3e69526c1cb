"""How much should coupled systems build now, and how much should wait until demand is known?

The names below, and those of `lsd.custom`, are the public interface. Everything else may change.
"""

from lsd.analysis.decision.cash_flow import cash_flow
from lsd.analysis.decision.scorecard import scorecard
from lsd.analysis.evaluation import Evaluation, evaluate
from lsd.analysis.shortcuts.allocation import dynamic_couplings
from lsd.engines.plan import Plan
from lsd.examples import example
from lsd.files.models import load, save
from lsd.forecast import demand_from_history
from lsd.methods import solve
from lsd.model import Calendar, Coupling, Driver, Effect, Model, Source, Subsystem
from lsd.model.demand import Lognormal, Normal, Triangular, Uniform, Values
from lsd.partition import Partition, partitions
from lsd.research.study import run_study
from lsd.support.errors import ModelError, SolveError
from lsd.wording.shortcuts.comparison import compare

__all__ = [
    "Calendar",
    "Coupling",
    "Driver",
    "Effect",
    "Evaluation",
    "Lognormal",
    "Model",
    "ModelError",
    "Normal",
    "Partition",
    "Plan",
    "SolveError",
    "Source",
    "Subsystem",
    "Triangular",
    "Uniform",
    "Values",
    "cash_flow",
    "compare",
    "demand_from_history",
    "dynamic_couplings",
    "evaluate",
    "example",
    "load",
    "partitions",
    "run_study",
    "save",
    "scorecard",
    "solve",
]
