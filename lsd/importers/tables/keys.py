"""Makes the keys by which labels are compared. Two lines that share a key may be the same sector.

A key is a label, a part of one, or several joined, usually without its case, spaces and punctuation.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import permutations

from lsd.importers.tables.words import is_non_sector
from lsd.support.formatting import label_key

# One line's labels, from the outermost level in.
Labels = tuple[str, ...]
# One line's keys, each with its weight: the number of levels that it was made from.
Keys = dict[str, int]

# The letters before a code, such as TTL_ in TTL_01 and D in D01.
_PREFIX = re.compile(r"[^\W\d_]+(?:_(?=\w)|[ .-]?(?=\d))")
# CPA_A01 has two prefixes.
_MOST_PREFIXES = 2
_SEPARATOR = re.compile(r" ?[_|/:] ?| - |, ")
_ENDS_IN_BRACKETS = re.compile(r"(.+?) [(\[]([^()\[\]]+)[)\]]")
# Only the innermost levels are joined, since their combinations grow quickly.
_MOST_LEVELS = 5
# A longer word in capitals is a name, and a longer run of digits is no sector's number.
_LONGEST_CAPITAL_CODE = 6
_LONGEST_NUMBER = 11


def loose_keys(text: str) -> set[str]:
    """Every key by which a label might match another. They serve to find a table, not to pair its lines."""
    parts = {text, *_code_and_name(text)}
    for _ in range(_MOST_PREFIXES):
        parts |= {part.removeprefix(prefix) for part, prefix in _prefixes_of(parts).items()}
    halves = set(_SEPARATOR.split(text, maxsplit=1))
    after_first_word = set(text.split(" ", 1)[1:])
    keys = map(label_key, parts | halves | after_first_word)
    return {key.lstrip("0") or key for key in keys if key}


def key_tiers(lines: Sequence[Labels]) -> list[list[Keys]]:
    """Three lists of each line's keys, from the surest to the least sure.

    The first has whole labels and their combinations. The second has the code and the name within a label such
    as '01 Farming'. The third also has codes without their prefixes.
    """
    filled_in = with_outer_labels(lines)
    whole = [_joined_keys(filled) | _whole_keys(own) for own, filled in zip(lines, filled_in, strict=True)]
    parts = [_with_parts(labels) for labels in lines]
    unprefixed = _with_prefixes_removed(parts, lines)
    return [whole, [_keys_of(texts) for texts in parts], [_keys_of(texts) for texts in unprefixed]]


def number_keys(tiers: Sequence[Sequence[Keys]]) -> list[Keys]:
    """For each line, those of its keys in any tier that are whole numbers, without leading zeros."""
    numbers = []
    for tiers_of_line in zip(*tiers, strict=True):
        keys = [key for tier in tiers_of_line for key in tier]
        numbers.append({str(int(key)): 1 for key in keys if key.isdecimal() and len(key) <= _LONGEST_NUMBER})
    return numbers


def with_outer_labels(lines: Sequence[Labels]) -> list[Labels]:
    """Repeats an outer label that is written only once, such as a region, for each line under it.

    >>> with_outer_labels([("North", "Grain"), ("", "Coal")])
    [('North', 'Grain'), ('North', 'Coal')]
    """
    result: list[Labels] = []
    for labels in lines:
        previous = result[-1] if result else labels
        filled = list(labels)
        for level, text in enumerate(labels):
            if not text and any(labels[level + 1 :]):
                filled[level] = previous[level]
        result.append(tuple(filled))
    return result


def has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def has_name(labels: Labels) -> bool:
    """Whether a line is labelled with a word, and not with codes and numbers alone."""
    parts = (part for text in labels for part in _code_and_name(text) or (text,))
    return any(len(part) > 1 and has_letters(part) and not _has_digits(part) for part in parts)


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _code_and_name(text: str) -> tuple[str, ...]:
    """The two parts of a label such as '01 Farming' or 'Farming (01)', or nothing if it has no such parts."""
    if bracketed := _ENDS_IN_BRACKETS.fullmatch(text):
        return bracketed.groups()
    first, *rest = re.split(r"[: ]+", text, maxsplit=1)
    is_capitals = first.isupper() and len(first) <= _LONGEST_CAPITAL_CODE
    is_code = _has_digits(first) or is_capitals or "_" in first
    return (first, *rest) if is_code and rest else ()


def _with_parts(labels: Labels) -> list[str]:
    """Each label, followed by its code and its name if it holds both."""
    return [part for text in labels for part in (text, *_code_and_name(text))]


def _keys_of(texts: Sequence[str]) -> Keys:
    return {key: 1 for key in map(label_key, texts) if key}


def _whole_keys(labels: Labels) -> Keys:
    """Each label as a key, and also exactly as written, which tells apart labels such as 1.11 and 11.1."""
    keys = {}
    for text in labels:
        if key := label_key(text):
            keys[text] = 1
            keys[key] = 1
    return keys


def _joined_keys(labels: Labels) -> Keys:
    """Two or three levels joined in any order, so that 'North' beside 'grain' matches 'North_grain'."""
    levels = [key for key in map(label_key, labels) if key][-_MOST_LEVELS:]
    keys = {"".join(joined): count for count in (2, 3) for joined in permutations(levels, count)}
    return {key: weight for key, weight in keys.items() if has_letters(key)}


def _with_prefixes_removed(parts: list[list[str]], lines: Sequence[Labels]) -> list[list[str]]:
    """Each line's texts, followed by what is left of them without a prefix that many lines share."""
    # P3, for consumption, keeps its P: codes of the national accounts do not make a prefix a shared one.
    is_account_code = [is_non_sector(labels, by_code=True) and not is_non_sector(labels) for labels in lines]
    for _ in range(_MOST_PREFIXES):
        prefixes_by_line = [_prefixes_of(texts) for texts in parts]
        shared = _shared_prefixes(prefixes_by_line, is_account_code)
        extended = []
        for texts, prefixes in zip(parts, prefixes_by_line, strict=True):
            remainders = [text.removeprefix(prefix) for text, prefix in prefixes.items() if prefix in shared]
            extended.append(texts + remainders)
        parts = extended
    return parts


def _prefixes_of(texts: Iterable[str]) -> dict[str, str]:
    """The texts that have a prefix, each with that prefix."""
    matches = {text: _PREFIX.match(text) for text in texts}
    return {text: prefix[0] for text, prefix in matches.items() if prefix}


def _shared_prefixes(prefixes_by_line: Sequence[dict[str, str]], is_ignored: Sequence[bool]) -> set[str]:
    """The prefixes that a fifth of the lines have, and at least half as many as have the commonest.

    The first line is nearly always a sector, so its prefix counts as soon as two lines have it.
    """
    counts: Counter[str] = Counter()
    for prefixes, ignored in zip(prefixes_by_line, is_ignored, strict=True):
        if not ignored:
            counts.update(set(prefixes.values()))
    commonest = max(counts.values(), default=0)
    enough = max(2, commonest / 2, len(prefixes_by_line) / 5)
    shared = {prefix for prefix, count in counts.items() if count >= enough}
    if prefixes_by_line:
        shared |= {prefix for prefix in prefixes_by_line[0].values() if counts[prefix] > 1}
    return shared
