"""Merges a table's sectors into a few groups."""

import re
from collections.abc import Sequence

from lsd.importers.tables.keys import Labels
from lsd.importers.tables.reading import Group
from lsd.importers.tables.words import Vocabulary
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key

_MOVING = r"transport|shipping|交通|运输|輸送"
_TRADES = r"machin|equipment|applian|services? activit|trade|retail|wholesale|设备|器材|機械"
# What the sectors of the usual three groups are called. These only propose members, which the user then sees.
USUAL_GROUPS = {
    "Water": Vocabulary(
        r"water|sewer|\bagua|\beaux?\b|wasser|água|水的生产|水道", unless=rf"{_MOVING}|drink|bottled"
    ),
    "Energy": Vocabulary(
        r"electricity|\belectric power|^power|energ|\bgas\b|\bcoal\b|petrol|\bcoke\b|\bfuels?\b|crude|utilities|"
        r"electricidad|électricité|strom|电力|煤|石油|燃气|電力",
        unless=rf"{_MOVING}|{_TRADES}|non-energy",
    ),
    "Food": Vocabulary(
        r"agri|agro|\bfarm|\bcrops?\b|\bfood|fish|livestock|\bmeat|dairy|\bgrain|\brice\b|bakery|beverage|aliment|"
        r"pesca|landwirt|nahrung|农|食品|農|食料",
        unless=rf"{_TRADES}|food serv|beverage serv|accommodation|agrochem",
    ),
}


def parse_group(text: str) -> Group:
    """'Energy=Coal|Electricity', or a name alone."""
    name, _, members = text.partition("=")
    return Group(name.strip(), tuple(filter(None, map(str.strip, members.split("|")))))


def proposed(group_name: str, names: Sequence[str]) -> list[str]:
    """The sectors that sound as if they belonged to a group of this name."""
    role = USUAL_GROUPS.get(group_name.capitalize()) or Vocabulary(rf"\b{re.escape(group_name.casefold())}")
    return [name for name in names if role([name])]


def members_of(
    groups: Sequence[Group], rest: str, names: Sequence[str], labels: Sequence[Labels]
) -> dict[str, list[int]]:
    """Each group's sectors. Those in none form the group `rest`, or stay as they are if that has no name."""
    home: dict[int, str] = {}
    for group in groups:
        if not group.name or sum(group.name == other.name for other in groups) > 1:
            raise ModelError("Each group needs a name of its own, as in Energy=Coal|Electricity.")
        for at in (at for member in group.members for at in _sectors_called(member, names, labels)):
            if home.setdefault(at, group.name) != group.name:
                raise ModelError(f"{names[at]} is in both {home[at]} and {group.name}. Take it out of one.")
    for group in (group for group in groups if not group.members):
        free = [at for at in map(names.index, proposed(group.name, names)) if at not in home]
        if not free:
            raise ModelError(
                f"No sector sounds like '{group.name}'. Name its sectors: {group.name}={names[0]}|…"
            )
        home |= dict.fromkeys(free, group.name)
    members: dict[str, list[int]] = {group.name: [] for group in groups}
    for at, name in enumerate(names):
        if at not in home and not rest and name in members:
            raise ModelError(f"The group {name} has the name of a sector outside it. Rename the group.")
        members.setdefault(home.get(at, rest or name), []).append(at)
    return members


def _sectors_called(member: str, names: Sequence[str], labels: Sequence[Labels]) -> list[int]:
    """By name, by a label such as a code or a region, by a span such as '5..9' of those, or by position."""
    if member in names:
        return [names.index(member)]
    key = label_key(member)
    first, is_span, last = member.partition("..")
    if is_span and label_key(first) and label_key(last):
        ends = [at for end in (first, last) for at in _sectors_called(end.strip(), names, labels)]
        return list(range(min(ends), max(ends) + 1))
    if key and (found := [at for at, each in enumerate(labels) if key in map(label_key, (names[at], *each))]):
        return found
    has_numbers = any(text.isdecimal() for each in labels for text in each)
    if member.isdecimal() and not has_numbers and 1 <= int(member[:9]) <= len(names):
        return [int(member) - 1]
    raise ModelError(f"The table has no sector called '{member}'. {suggest(member, names)}")
