"""Adds, moves and removes a draft's sources, so that nothing that was typed is lost."""

from dataclasses import replace

from lsd.editing.cells import cell_text, number_in
from lsd.editing.draft import Draft, Link, Place, SourceAt, Target, without
from lsd.editing.rows import Row, is_stated
from lsd.editing.starting import COSTS
from lsd.model import Source
from lsd.model.driver import SUBSYSTEM_INPUTS
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support import limits


def with_source(draft: Draft, at: int) -> Draft:
    """Add a source at the end of a subsystem's. What a plain subsystem stated becomes its first source."""
    draft = draft if draft.rows[at]["sources"] else as_one_source(draft, at)
    sources = draft.rows[at]["sources"]
    row = {key: Source.model_fields[key].default for key in SOURCE_KEYS}
    cost = number_in(sources[0]["stage1_cost"]) or 1.0
    row |= {"stage1_cost": cost, "stage2_cost": number_in(sources[0]["stage2_cost"]) or 2 * cost}
    row |= {"name": draft.free_name("Source", len(sources) + 1), "assumed": COSTS}
    return draft.with_row(SourceAt(at, len(sources)), row)


def as_one_source(draft: Draft, at: int) -> Draft:
    """The same model, with a plain subsystem's costs, needs and effects moved to a single source."""
    source = _supply(draft.rows[at]) | {"name": draft.free_name("Source", 1)}
    return _aimed_at(_with_sources(draft, at, [source]), at, SourceAt(at, 0))


def without_source(draft: Draft, place: SourceAt) -> Draft:
    """Delete a source with its couplings and effects. The only source hands them back to its subsystem."""
    at, row = place.subsystem, draft.rows[place.subsystem]
    if len(row["sources"]) == 1:
        supply = _supply(draft.parts[place])
        assumed = (*row.get("assumed", ()), *supply["assumed"])
        draft = draft.with_row(at, row | supply | {"sources": (), "assumed": assumed})
        return _summed(draft.renumbered(lambda other: at if other == place else other))

    def moved(other: Place) -> Place | None:
        if isinstance(other, SourceAt) and other.subsystem == at and other.source >= place.source:
            return None if other == place else SourceAt(at, other.source - 1)
        return other

    return draft.with_row(at, row | {"sources": without(row["sources"], place.source)}).renumbered(moved)


def has_own_supply(row: Row) -> bool:
    """Whether anything was typed about a subsystem's own costs or capacity."""
    typed = (key for key in SOURCE_KEYS if key not in row.get("assumed", ()))
    return any(is_stated(row, key) and not (key in COSTS and row[key] == 0) for key in typed)


def with_room_for_source(draft: Draft, at: int) -> tuple[Draft, SourceAt]:
    """A new source and its place. It is the only one if nothing was typed for the subsystem's own supply."""
    if draft.rows[at]["sources"] or has_own_supply(draft.rows[at]):
        draft = with_source(draft, at)
    else:
        draft = _with_sources(draft, at, [_supply(draft.rows[at]) | {"name": draft.free_name("Source", 1)}])
    return draft, draft.sources_at(at)[-1]


def copied_to(draft: Draft, place: Place, at: int) -> Draft:
    """Give subsystem `at` a source like the one at `place`, which takes over its needs and effects."""
    row = draft.parts[place]
    draft, new = with_room_for_source(draft, at)
    return _aimed_at(draft.with_row(new, _supply(row) | {"name": row["name"]}), place, new)


def suppliers_of(draft: Draft, at: int) -> list[int]:
    """The other subsystems whose arrows end on the box. It needs all of them."""
    ends = (link.supplier for link in draft.links if link.consumer == at)
    return list(dict.fromkeys(end for end in ends if end is not None and end != at))


def are_sources_in_all_but_name(draft: Draft, at: int) -> bool:
    """Whether a plain subsystem only collects from boxes that make the same thing for nobody else."""
    unit = cell_text(draft.rows[at]["unit"])

    def only_feeds_it(supplier: int) -> bool:
        row = draft.rows[supplier]
        demands = ("stage1_demand", "high", "mean", "values")
        return (
            not (row["sources"] or is_stated(row, "import_price"))
            and cell_text(row["unit"]) in ("", unit)
            and all(key in row.get("assumed", ()) or row[key] in (None, 0, (0,)) for key in demands)
            and all(link.consumer == at for link in draft.links if link.supplier == supplier)
        )

    return not has_own_supply(draft.rows[at]) and all(map(only_feeds_it, suppliers_of(draft, at)))


def one_or_the_other(draft: Draft, at: int) -> tuple[Draft, int]:
    """Let a plain subsystem choose among its suppliers, with a source for each. Also gives its new place."""
    suppliers = suppliers_of(draft, at)
    if are_sources_in_all_but_name(draft, at):
        for supplier in suppliers:
            draft = copied_to(draft.without_coupling(supplier, at), supplier, at)
        for supplier in sorted(suppliers, reverse=True):
            draft = draft.without_subsystem(supplier)
        return draft, at - sum(supplier < at for supplier in suppliers)
    supply = _supply(draft.rows[at])
    # What is built, and the room to build, are shared out, or the split would multiply them.
    for key in ("existing_capacity", "max_capacity"):
        if (amount := number_in(supply[key])) is not None:
            supply[key] = amount / len(suppliers)
    names = [f"{draft.names[at]} from {draft.names[s]}"[: limits.NAME_LENGTH] for s in suppliers]
    draft = _with_sources(draft, at, [supply | {"name": name} for name in names])
    own = {supplier: SourceAt(at, k) for k, supplier in enumerate(suppliers)}
    links = [
        replace(k, consumer=own[k.supplier]) if k.consumer == at and k.supplier in own else k
        for k in draft.links
    ]
    return draft.with_links(links), at


def with_consumer(draft: Draft, supplier: int, old: Place, new: Place) -> Draft:
    """Move an arrow's head within its box. Effects on its rate go along."""
    draft = draft.retargeted(lambda t: replace(t, of=new) if (t.supplier, t.of) == (supplier, old) else t)
    return draft.with_links(
        [replace(k, consumer=new) if (k.supplier, k.consumer) == (supplier, old) else k for k in draft.links]
    )


def _supply(row: Row) -> Row:
    assumed = tuple(key for key in row.get("assumed", ()) if key in SOURCE_KEYS)
    return {key: row[key] for key in SOURCE_KEYS} | {"assumed": assumed}


def _with_sources(draft: Draft, at: int, sources: list[Row]) -> Draft:
    row = draft.rows[at]
    assumed = tuple(key for key in row.get("assumed", ()) if key not in SOURCE_KEYS)
    return draft.with_row(
        at, row | dict.fromkeys(SOURCE_KEYS) | {"sources": tuple(sources), "assumed": assumed}
    )


def _aimed_at(draft: Draft, old: Place, new: SourceAt) -> Draft:
    """What `old` needs, and the effects on its supply, become those of `new`."""

    def moved(target: Target) -> Target:
        is_moved = target.of == old and target.input not in SUBSYSTEM_INPUTS
        return replace(target, of=new) if is_moved else target

    links = [replace(link, consumer=new) if link.consumer == old else link for link in draft.links]
    return draft.retargeted(moved).with_links(links)


def _summed(draft: Draft) -> Draft:
    """Two arrows with the same ends become one, since their rates add."""
    links: list[Link] = []
    seen: dict[tuple[int | None, Place | None], int] = {}
    for link in draft.links:
        at = seen.setdefault((link.supplier, link.consumer), len(links))
        first, second = number_in(links[at].rate) if at < len(links) else None, number_in(link.rate)
        if first is None or second is None:
            links.append(link)
        else:
            links[at] = replace(link, rate=first + second)
    return draft.with_links(links)
