"""Which partitions could be teams: each has something to decide, and a cap stays with one that draws on it."""

from collections.abc import Sequence

from lsd.analysis.roles import caps, decisions
from lsd.model import Model
from lsd.partition import Partition, partitions, with_front


def team_options(model: Model, max_size: int | None, mapping: str) -> list[Partition]:
    """Those of `lsd.partitions` that could be teams, lowest coordination first."""
    deciders = {model.subsystem(source).name for source in decisions(model)}
    users_of = users_of_caps(model)

    def is_a_team(cluster: Sequence[str]) -> bool:
        has_stray_cap = any(set(users_of[name]).isdisjoint(cluster) for name in cluster if name in users_of)
        return not has_stray_cap and not deciders.isdisjoint(cluster)

    found = partitions(model, max_size, mapping=mapping)
    return with_front([option for option in found if all(map(is_a_team, option.clusters))])


def users_of_caps(model: Model) -> dict[str, list[str]]:
    """For each subsystem that is only a cap, such as CO2, the subsystems that draw on it."""
    users_of: dict[str, list[str]] = {model.subsystem(source).name: [] for source in caps(model)}
    for coupling in model.couplings:
        if coupling.supplier in users_of:
            users_of[coupling.supplier].append(model.subsystem(coupling.consumer).name)
    return users_of


def with_caps(model: Model, groups: Sequence[Sequence[str]]) -> list[list[str]]:
    """Groups of all subsystems but the caps, with each cap added to the first group that draws on it."""
    teams = [list(group) for group in groups]
    for cap, users in users_of_caps(model).items():
        next(team for team in teams if not set(users).isdisjoint(team)).append(cap)
    return teams
