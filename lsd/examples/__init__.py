"""The example models that come with the package."""

from functools import cache
from pathlib import Path

from lsd.files.models import load
from lsd.model import Model
from lsd.support.errors import check_choice

# Each example's name, and what it is good for.
EXAMPLES = {
    "island": "An island: wells or desalination, dry years, a boom and a budget",
    "seasons": "Sun, wind and gas: seasons, day and night, and why solar alone will not do",
    "nexus": "Water, electricity and rice: the paper's Table 2",
    "coastal": "A dry coastal region with seven subsystems",
    "coastal-limits": "The same region with an aquifer limit and food imports",
    "paper-two": "Two subsystems with economies of scale: Table 1",
    "paper-three": "Three subsystems, one loosely coupled: Table 3",
    "germany": "Germany 1995, from a real input-output table",
    "lands": "LandS: the textbook choice among four power plants",
}
# Other names by which two of them are accepted.
_ALIASES = {"paper-nexus": "nexus", "germany-1995": "germany"}


def example(name: str = "nexus") -> Model:
    """A built-in model: island, seasons, nexus, coastal, coastal-limits, paper-two, paper-three, germany or lands."""
    name = _ALIASES.get(str(name), name)
    check_choice("example", name, EXAMPLES)
    return _loaded(name)


def is_example(name: str) -> bool:
    return name in EXAMPLES or name in _ALIASES


@cache
def _loaded(name: str) -> Model:
    if name == "coastal-limits":
        return _with_limits(_loaded("coastal"))
    return load(Path(__file__).with_name(f"{name}.yaml"))


def _with_limits(coastal: Model) -> Model:
    """The example coastal-limits, which has no file of its own because it differs from coastal in two figures."""
    changes: dict[str, dict[str, float]] = {
        "Groundwater": {"max_capacity": 65},
        "Crops": {"import_price": 2.2},
    }
    return coastal.replace(
        name="A dry coastal region, with limits",
        description=f"{coastal.description}\n\nAlso assumed. The aquifer yields at most 65 million m3 a year. Crops "
        "can be imported later, at 2.2 million EUR for a lasting supply of 1 kt a year.",
        subsystems=[subsystem.replace(**changes.get(subsystem.name, {})) for subsystem in coastal.subsystems],
    )
