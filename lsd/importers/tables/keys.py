"""Makes the keys by which labels are compared."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import permutations

from lsd.importers.tables.words import is_non_sector
from lsd.support.formatting import label_key

# One line's labels, from the outermost level in.
Labels = tuple[str, ...]

# For each line, its keys and how many levels each stands on.
Keys = list[dict[str, int]]

_PREFIX = re.compile(r"[^\W\d_]+(?:_(?=\w)|[ .-]?(?=\d))")

_MOST_LEVELS = 5


def loose_keys(text: str) -> set[str]:
    """Every key by which a label might match another."""
    parts = {text, *_code_and_name(text)}
    parts |= {part[prefix.end() :] for part in parts if (prefix := _PREFIX.match(part))}
    parts |= {part[prefix.end() :] for part in parts if (prefix := _PREFIX.match(part))}
    parts |= set(re.split(r" ?[_|/:] ?| - |, ", text, maxsplit=1)) | set(text.split(" ", 1)[1:])
    return {key.lstrip("0") or key for part in parts if (key := label_key(part))}


def with_outer_labels(lines: Sequence[Labels]) -> list[Labels]:
    """The labels with an outer one, which is written only once, repeated for each line under it."""
    result: list[Labels] = []
    for labels in lines:
        above = result[-1] if result else labels
        result.append(
            tuple(text or (above[at] if any(labels[at + 1 :]) else "") for at, text in enumerate(labels))
        )
    return result


def _code_and_name(text: str) -> tuple[str, ...]:
    if bracketed := re.fullmatch(r"(.+?) [(\[]([^()\[\]]+)[)\]]", text):
        return bracketed.groups()
    first, *rest = re.split(r"[: ]+", text, maxsplit=1)
    is_code = any(map(str.isdigit, first)) or (first.isupper() and len(first) <= 6) or "_" in first
    return (first, *rest) if is_code and rest else ()


def key_tiers(lines: Sequence[Labels]) -> list[Keys]:
    whole: Keys = []
    for own, labels in zip(lines, with_outer_labels(lines), strict=True):
        levels = [key for text in labels if (key := label_key(text))][-_MOST_LEVELS:]
        keys = {"".join(group): size for size in (2, 3) for group in permutations(levels, size)}
        keys = {key: size for key, size in keys.items() if has_letters(key)}
        whole.append(keys | {key: 1 for text in own if label_key(text) for key in (text, label_key(text))})
    parts = [[part for text in labels for part in (text, *_code_and_name(text))] for labels in lines]
    return [whole, *([_keyed(texts) for texts in each] for each in (parts, _without_prefixes(parts, lines)))]


def _keyed(texts: Sequence[str]) -> dict[str, int]:
    return {key: 1 for text in texts if (key := label_key(text))}


def _without_prefixes(parts: list[list[str]], lines: Sequence[Labels]) -> list[list[str]]:
    """Adds each label without a prefix that many lines share. P3, for consumption, keeps its P."""
    is_code = [is_non_sector(labels, by_code=True) and not is_non_sector(labels) for labels in lines]
    for _ in range(2):  # CPA_A01 has two.
        found = [{text: prefix[0] for text in texts if (prefix := _PREFIX.match(text))} for texts in parts]
        counts = Counter(
            prefix
            for prefixes, skip in zip(found, is_code, strict=True)
            if not skip
            for prefix in set(prefixes.values())
        )
        least = max(2, max(counts.values(), default=0) / 2, len(lines) / 5)
        shared = {prefix for prefix, count in counts.items() if count >= least}
        shared |= {prefix for prefixes in found[:1] for prefix in prefixes.values() if counts[prefix] > 1}
        parts = [
            [*texts, *(text[len(start) :] for text, start in prefixes.items() if start in shared)]
            for texts, prefixes in zip(parts, found, strict=True)
        ]
    return parts


def has_letters(key: str) -> bool:
    return any(map(str.isalpha, key))


def has_name(labels: Labels) -> bool:
    parts = (part for text in labels for part in _code_and_name(text) or (text,))
    return any(len(part) > 1 and has_letters(part) and not any(map(str.isdigit, part)) for part in parts)


def number_keys(tiers: Sequence[Keys]) -> Keys:
    """The keys that are whole numbers, without leading zeros."""
    return [
        {str(int(key)): 1 for keys in line for key in keys if key.isdecimal() and len(key) < 12}
        for line in zip(*tiers, strict=True)
    ]
