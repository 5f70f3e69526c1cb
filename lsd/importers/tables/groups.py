"""Merges a table's sectors into a few groups."""

import re
from collections.abc import Collection, Sequence

from lsd.importers.tables.keys import Labels
from lsd.importers.tables.reading import Group
from lsd.importers.tables.words import Vocabulary
from lsd.support.errors import ModelError, suggest
from lsd.support.formatting import label_key

# Python refuses to convert thousands of digits, and no table has a position with more than this.
_MOST_DIGITS = 9

# Water transport is not water, and trade in food is not food.
_TRANSPORT = r"transport|shipping|交通|运输|輸送"
_EQUIPMENT_AND_TRADE = r"machin|equipment|applian|services? activit|trade|retail|wholesale|设备|器材|機械"
# What the sectors of the usual three groups are called. These only propose members, which the user then sees.
USUAL_GROUPS = {
    "Water": Vocabulary(
        r"water|sewer|\bagua|\beaux?\b|wasser|água|水的生产|水道", unless=rf"{_TRANSPORT}|drink|bottled"
    ),
    "Energy": Vocabulary(
        r"electricity|\belectric power|^power|energ|\bgas\b|\bcoal\b|petrol|\bcoke\b|\bfuels?\b|crude|utilities|"
        r"electricidad|électricité|strom|电力|煤|石油|燃气|電力",
        unless=rf"{_TRANSPORT}|{_EQUIPMENT_AND_TRADE}|non-energy",
    ),
    "Food": Vocabulary(
        r"agri|agro|\bfarm|\bcrops?\b|\bfood|fish|livestock|\bmeat|dairy|\bgrain|\brice\b|bakery|beverage|aliment|"
        r"pesca|landwirt|nahrung|农|食品|農|食料",
        unless=rf"{_EQUIPMENT_AND_TRADE}|food serv|beverage serv|accommodation|agrochem",
    ),
}


def parse_group(text: str) -> Group:
    """Reads a group as the command line gives it: 'Energy=Coal|Electricity', or a name alone."""
    name, _, listed = text.partition("=")
    members = [member.strip() for member in listed.split("|")]
    return Group(name.strip(), tuple(member for member in members if member))


def proposed(group_name: str, names: Sequence[str]) -> list[str]:
    """The sectors that sound as if they belonged to a group of this name."""
    starts_a_word = rf"\b{re.escape(group_name.casefold())}"
    sounds_like = USUAL_GROUPS.get(group_name.capitalize()) or Vocabulary(starts_a_word)
    return [name for name in names if sounds_like([name])]


def members_of(
    groups: Sequence[Group], rest: str, names: Sequence[str], labels: Sequence[Labels]
) -> dict[str, list[int]]:
    """Each group's sectors. Those in none form the group `rest`, or stay as they are if that has no name."""
    group_of = _named_members(groups, names, labels)
    for group in groups:
        if not group.members:
            group_of |= dict.fromkeys(_proposed_members(group, names, taken=group_of), group.name)

    members: dict[str, list[int]] = {group.name: [] for group in groups}
    for sector, name in enumerate(names):
        stays_alone = sector not in group_of and not rest
        if stays_alone and name in members:
            raise ModelError(f"The group {name} has the name of a sector outside it. Rename the group.")
        subsystem = name if stays_alone else group_of.get(sector, rest)
        members.setdefault(subsystem, []).append(sector)
    return members


def _named_members(groups: Sequence[Group], names: Sequence[str], labels: Sequence[Labels]) -> dict[int, str]:
    """The sectors that the user put in a group, each with that group's name."""
    group_names = [group.name for group in groups]
    group_of: dict[int, str] = {}
    for group in groups:
        if not group.name or group_names.count(group.name) > 1:
            raise ModelError("Each group needs a name of its own, as in Energy=Coal|Electricity.")
        for member in group.members:
            for sector in _sectors_called(member, names, labels):
                first_group = group_of.setdefault(sector, group.name)
                if first_group != group.name:
                    raise ModelError(
                        f"{names[sector]} is in both {first_group} and {group.name}. Take it out of one."
                    )
    return group_of


def _proposed_members(group: Group, names: Sequence[str], taken: Collection[int]) -> list[int]:
    """The sectors for a group that was given by its name alone."""
    sectors = [names.index(name) for name in proposed(group.name, names)]
    free = [sector for sector in sectors if sector not in taken]
    cure = f"Name its sectors: {group.name}={names[0]}|…"
    if not sectors:
        raise ModelError(f"No sector sounds like '{group.name}'. {cure}")
    if not free:
        raise ModelError(f"Every sector that sounds like '{group.name}' is already in another group. {cure}")
    return free


def _sectors_called(member: str, names: Sequence[str], labels: Sequence[Labels]) -> list[int]:
    """Finds sectors by name, by a span such as '5..9', by a label such as a code or a region, or by position."""
    if member in names:
        return [names.index(member)]

    first, dots, last = member.partition("..")
    if dots and label_key(first) and label_key(last):
        ends = _sectors_called(first.strip(), names, labels) + _sectors_called(last.strip(), names, labels)
        return list(range(min(ends), max(ends) + 1))

    key = label_key(member)
    labelled = [sector for sector, name in enumerate(names) if key in map(label_key, (name, *labels[sector]))]
    if key and labelled:
        return labelled

    # Where the table has numbers of its own, a position would be mistaken for one of them.
    has_numbers = any(text.isdecimal() for sector_labels in labels for text in sector_labels)
    is_position = member.isdecimal() and len(member) <= _MOST_DIGITS and not has_numbers
    if is_position and 1 <= int(member) <= len(names):
        return [int(member) - 1]
    raise ModelError(f"The table has no sector called '{member}'. {suggest(member, names)}")
