"""A model is written, and known by its digest, in the oldest format that holds it."""

import json

import pytest

import lsd
from lsd.model import FORMAT, fingerprint, format_of
from lsd.model.demand import DISTRIBUTIONS
from lsd.model.fields import declarations, declare
from tests.models import model_of, reference, subsystem

NEXT_FORMAT = FORMAT + 1
MODELS = {1: lsd.example("germany"), 2: reference("format-2/island")}


def new_field():
    return declare("Novelty", "A field that the next format adds.", default=0.0, since=NEXT_FORMAT)


class NextUniform(lsd.Uniform):
    novelty: float = new_field()


class NextSource(lsd.Source):
    novelty: float = new_field()


class NextSubsystem(lsd.Subsystem):
    novelty: float = new_field()
    stage2_demand: NextUniform | lsd.Normal | lsd.Lognormal | lsd.Triangular | lsd.Values = declare(
        "", "", discriminator="distribution", since=1
    )
    sources: tuple[NextSource, ...] = declare("", "", default=(), since=2)


class NextCoupling(lsd.Coupling):
    novelty: float = new_field()


class NextEffect(lsd.Effect):
    novelty: float = new_field()


class NextDriver(lsd.Driver):
    novelty: float = new_field()
    effects: tuple[NextEffect, ...] = declare("", "", default=(), since=2)


class NextModel(lsd.Model):
    """A model as a later release might declare it, with one more field on every kind of part."""

    novelty: float = new_field()
    subsystems: tuple[NextSubsystem, ...] = declare("", "", since=1)
    couplings: tuple[NextCoupling, ...] = declare("", "", default=(), since=1)
    drivers: tuple[NextDriver, ...] = declare("", "", default=(), since=2)


@pytest.mark.parametrize(
    "kind",
    [lsd.Model, lsd.Subsystem, lsd.Source, lsd.Coupling, lsd.Driver, lsd.Effect, *DISTRIBUTIONS.values()],
)
def test_every_field_is_declared(kind):
    assert list(declarations(kind)) == list(kind.model_fields)


def test_a_field_at_its_default_asks_for_no_newer_format():
    assert model_of(subsystem(running_cost=0, can_expand=True)).to_dict()["format"] == 1
    assert model_of(subsystem(running_cost=1)).to_dict()["format"] == 2


@pytest.mark.parametrize(("version", "released"), [(1, "20007e36c4c06ed1"), (2, "b685617b9a76f2eb")])
def test_a_model_keeps_the_fingerprint_that_browsers_know_it_by(version, released):
    assert format_of(MODELS[version]) == version
    assert fingerprint(MODELS[version])[:16] == released


@pytest.mark.parametrize("version", MODELS)
def test_a_newer_field_at_its_default_changes_neither_the_fingerprint_nor_the_document(version):
    model = MODELS[version]
    later = NextModel.from_dict(model.to_dict())
    assert fingerprint(later) == fingerprint(model)
    assert json.dumps(later.to_dict()) == json.dumps(model.to_dict())


@pytest.mark.parametrize(
    "path",
    [
        (),
        ("subsystems", 2),
        ("subsystems", 0, "stage2_demand"),
        ("subsystems", 1, "sources", 1),
        ("couplings", 1),
        ("drivers", 2),
        ("drivers", 0, "effects", 1),
    ],
)
def test_a_newer_field_that_is_set_is_written_and_changes_the_format_and_the_fingerprint(path):
    def with_novelty(novelty):
        document = part = MODELS[2].to_dict()
        for step in path:
            part = part[step]
        part["novelty"] = novelty
        return NextModel.from_dict(document)

    written = with_novelty(3).to_dict()
    assert written["format"] == NEXT_FORMAT
    for step in path:
        written = written[step]
    assert written["novelty"] == 3
    assert fingerprint(with_novelty(3)) != fingerprint(with_novelty(4))
