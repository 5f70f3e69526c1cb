"""Adds, moves and removes a draft's sources, so that nothing that was typed is lost.

A plain subsystem is one without sources. A part's supply is its costs and capacities: the cells of the SOURCE_KEYS.
"""

from dataclasses import replace

from lsd.editing.cells import cell_text, number_in
from lsd.editing.columns import DEFAULTS
from lsd.editing.draft import Draft, Link, Place, SourceAt, Target, without
from lsd.editing.rows import Row, is_stated
from lsd.editing.starting import COSTS
from lsd.model.driver import SUBSYSTEM_INPUTS
from lsd.model.subsystem import SOURCE_KEYS
from lsd.support import limits


def with_source(draft: Draft, at: int) -> Draft:
    """Add a source at the end of a subsystem's. What a plain subsystem stated becomes its first source.

    The new source is assumed to cost what the first does.
    """
    if not draft.sources_at(at):
        draft = as_one_source(draft, at)
    sources = draft.rows[at]["sources"]
    cost_now = number_in(sources[0]["stage1_cost"]) or 1.0
    cost_later = number_in(sources[0]["stage2_cost"]) or draft.markup * cost_now
    row = {key: DEFAULTS[key] for key in SOURCE_KEYS} | {
        "stage1_cost": cost_now,
        "stage2_cost": cost_later,
        "name": draft.free_name("Source", len(sources) + 1),
        "assumed": COSTS,
    }
    return draft.with_row(SourceAt(at, len(sources)), row)


def as_one_source(draft: Draft, at: int) -> Draft:
    """The same model, with a plain subsystem's supply, needs and effects moved to a single source."""
    return _handed_over(_with_supply_as_source(draft, at), at, SourceAt(at, 0))


def without_source(draft: Draft, place: SourceAt) -> Draft:
    """Delete a source with its couplings and effects. The only source hands them back to its subsystem."""
    at = place.subsystem
    row = draft.rows[at]
    if len(row["sources"]) == 1:
        return _as_plain_subsystem(draft, at)

    def new_place(other: Place) -> Place | None:
        if other == place:
            return None
        if isinstance(other, SourceAt) and other.subsystem == at and other.source > place.source:
            return SourceAt(at, other.source - 1)
        return other

    remaining = without(row["sources"], place.source)
    return draft.with_row(at, row | {"sources": remaining}).renumbered(new_place)


def _as_plain_subsystem(draft: Draft, at: int) -> Draft:
    """The same model, with the supply, needs and effects of a subsystem's only source moved to the subsystem."""
    source = SourceAt(at, 0)
    row = draft.rows[at]
    supply = _supply_of(draft.parts[source])
    assumed = (*row.get("assumed", ()), *supply["assumed"])
    draft = draft.with_row(at, row | supply | {"sources": (), "assumed": assumed})
    draft = draft.renumbered(lambda place: at if place == source else place)
    return _with_repeated_couplings_added_up(draft)


def has_own_supply(row: Row) -> bool:
    """Whether anything was typed about a subsystem's own costs or capacity. A cost of 0 does not count."""
    for key in SOURCE_KEYS:
        is_typed = key not in row.get("assumed", ()) and is_stated(row, key)
        if is_typed and not (key in COSTS and row[key] == 0):
            return True
    return False


def with_room_for_source(draft: Draft, at: int) -> tuple[Draft, SourceAt]:
    """The draft with a new source, and its place. It is the only one if the subsystem had no supply of its own."""
    if draft.sources_at(at) or has_own_supply(draft.rows[at]):
        draft = with_source(draft, at)
    else:
        draft = _with_supply_as_source(draft, at)
    return draft, draft.sources_at(at)[-1]


def copied_to(draft: Draft, place: Place, at: int) -> Draft:
    """Give subsystem `at` a source like the part at `place`, which takes over that part's needs and effects."""
    original = draft.parts[place]
    draft, new_place = with_room_for_source(draft, at)
    draft = draft.with_row(new_place, _supply_of(original) | {"name": original["name"]})
    return _handed_over(draft, place, new_place)


def suppliers_of(draft: Draft, at: int) -> list[int]:
    """The other subsystems that this one draws on as a whole, and not for one source. It needs all of them."""
    suppliers = dict.fromkeys(link.supplier for link in draft.links if link.consumer == at)
    return [supplier for supplier in suppliers if supplier is not None and supplier != at]


def are_sources_in_all_but_name(draft: Draft, at: int) -> bool:
    """Whether a plain subsystem only collects from suppliers that make the same thing for nobody else."""
    if has_own_supply(draft.rows[at]):
        return False
    return all(_only_feeds(draft, supplier, at) for supplier in suppliers_of(draft, at))


def _only_feeds(draft: Draft, supplier: int, consumer: int) -> bool:
    """Whether the supplier is a plain subsystem that makes what the consumer does, and only for the consumer."""
    row = draft.rows[supplier]
    if row["sources"] or is_stated(row, "import_price"):
        return False
    has_same_unit = cell_text(row["unit"]) in ("", cell_text(draft.rows[consumer]["unit"]))
    has_other_consumers = any(link.supplier == supplier and link.consumer != consumer for link in draft.links)
    return has_same_unit and not has_other_consumers and not _has_own_demand(row)


def _has_own_demand(row: Row) -> bool:
    """Whether a demand other than 0 was typed, for today or for later."""
    typed = [key for key in ("stage1_demand", "high", "mean", "values") if key not in row.get("assumed", ())]
    return any(row[key] not in (None, 0, (0,)) for key in typed)


def one_or_the_other(draft: Draft, at: int) -> tuple[Draft, int]:
    """Let a plain subsystem choose among its suppliers, with a source for each. Also gives its new place."""
    suppliers = suppliers_of(draft, at)
    if not are_sources_in_all_but_name(draft, at):
        return _split_by_supplier(draft, at, suppliers), at
    for supplier in suppliers:
        draft = copied_to(draft.without_coupling(supplier, at), supplier, at)
    for supplier in sorted(suppliers, reverse=True):
        draft = draft.without_subsystem(supplier)
    deleted_before = sum(supplier < at for supplier in suppliers)
    return draft, at - deleted_before


def _split_by_supplier(draft: Draft, at: int, suppliers: list[int]) -> Draft:
    """Split a plain subsystem's supply into equal sources, each of which draws on one of the suppliers."""
    supply = _supply_of(draft.rows[at])
    # What is built, and the room to build, are shared out, or the split would multiply them.
    for key in ("existing_capacity", "max_capacity"):
        if (amount := number_in(supply[key])) is not None:
            supply[key] = amount / len(suppliers)
    names = [f"{draft.names[at]} from {draft.names[supplier]}" for supplier in suppliers]
    draft = _with_sources(draft, at, [supply | {"name": name[: limits.NAME_LENGTH]} for name in names])

    links = []
    for link in draft.links:
        if link.consumer == at and link.supplier is not None and link.supplier in suppliers:
            link = replace(link, consumer=SourceAt(at, suppliers.index(link.supplier)))
        links.append(link)
    return draft.with_links(links)


def with_consumer(draft: Draft, supplier: int, old: Place, new: Place) -> Draft:
    """Let a coupling end on another part of the same subsystem. Effects on its rate go along."""

    def new_target(target: Target) -> Target:
        is_its_rate = target.supplier == supplier and target.of == old
        return replace(target, of=new) if is_its_rate else target

    links = [replace(link, consumer=new) if link.joins(supplier, old) else link for link in draft.links]
    return draft.retargeted(new_target).with_links(links)


def _supply_of(row: Row) -> Row:
    """A part's supply, and which of that is assumed."""
    assumed = tuple(key for key in row.get("assumed", ()) if key in SOURCE_KEYS)
    return {key: row[key] for key in SOURCE_KEYS} | {"assumed": assumed}


def _with_supply_as_source(draft: Draft, at: int) -> Draft:
    """Move a plain subsystem's supply to a single source. Its needs and effects stay with the subsystem."""
    source = _supply_of(draft.rows[at]) | {"name": draft.free_name("Source", 1)}
    return _with_sources(draft, at, [source])


def _with_sources(draft: Draft, at: int, sources: list[Row]) -> Draft:
    """Give a subsystem these sources in place of its own supply."""
    row = draft.rows[at]
    assumed = tuple(key for key in row.get("assumed", ()) if key not in SOURCE_KEYS)
    without_supply = row | dict.fromkeys(SOURCE_KEYS)
    return draft.with_row(at, without_supply | {"sources": tuple(sources), "assumed": assumed})


def _handed_over(draft: Draft, old: Place, new: SourceAt) -> Draft:
    """What `old` needs, and the effects on its supply, become those of `new`."""

    def new_target(target: Target) -> Target:
        is_of_its_supply = target.of == old and target.input not in SUBSYSTEM_INPUTS
        return replace(target, of=new) if is_of_its_supply else target

    links = [replace(link, consumer=new) if link.consumer == old else link for link in draft.links]
    return draft.retargeted(new_target).with_links(links)


def _with_repeated_couplings_added_up(draft: Draft) -> Draft:
    """Couplings with the same ends become one, since their rates add. A rate that is no number stays apart."""
    links: list[Link] = []
    first_places: dict[tuple[int | None, Place | None], int] = {}
    for link in draft.links:
        ends = (link.supplier, link.consumer)
        if ends not in first_places:
            first_places[ends] = len(links)
            links.append(link)
            continue
        at = first_places[ends]
        total_so_far = number_in(links[at].rate)
        rate = number_in(link.rate)
        if total_so_far is None or rate is None:
            links.append(link)
        else:
            links[at] = replace(link, rate=total_so_far + rate)
    return draft.with_links(links)
