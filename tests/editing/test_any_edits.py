"""Whatever edits follow each other, the draft stays whole: it can be drawn, stored and, here, made a model."""

from hypothesis import given
from hypothesis import strategies as st

from lsd.charts.scene import Drawing
from lsd.editing import Draft, drivers, sources, tables
from lsd.editing.draft import owner_of
from tests.models import reference

ISLAND = reference("format-2/island")


def edits_of(draft, at, part, kind):
    """Each edit that the app offers for a subsystem and a part, as a function without arguments."""
    yield draft.with_subsystem
    yield lambda: sources.with_source(draft, at)
    yield lambda: draft.with_rate(at, part, 1e-4)
    yield lambda: draft.without_coupling(at, part)
    yield lambda: draft.with_cells(part, {"name": draft.free_name("Part", 1)})
    if len(draft.drivers) < 5:
        yield lambda: drivers.with_new_driver(draft, kind)
    if len(draft.rows) > 1:
        yield lambda: draft.without_subsystem(at)
    if part in tables.source_places(draft):
        yield lambda: sources.without_source(draft, part)
        if owner_of(part) != at:
            yield lambda: sources.without_source(sources.copied_to(draft, part, at), part)
    if len(sources.suppliers_of(draft, at)) > 1 and not draft.sources_at(at):
        yield lambda: sources.one_or_the_other(draft, at)[0]


@given(st.randoms(use_true_random=False))
def test_any_run_of_edits_leaves_a_model(random):
    draft = Draft.of(ISLAND)
    for _ in range(15):
        at, part = random.randrange(len(draft.rows)), random.choice(list(draft.parts))
        draft = random.choice(list(edits_of(draft, at, part, random.choice(list(drivers.STARTING_POINTS)))))()
        assert Draft.from_json(draft.to_json()) == draft
        model = draft.model()
        assert Draft.of(model, like=draft).assumed == draft.assumed
        assert len(Drawing.of_draft(draft, model).scene()["nodes"]) == len(model.names)
