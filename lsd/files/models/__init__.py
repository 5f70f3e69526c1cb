"""Opens and saves a model in any of its file formats."""

from collections.abc import Sequence
from typing import Protocol

from lsd.editing.assumed import AssumedFigure
from lsd.editing.draft import assumed_sentence
from lsd.files.disk import AnyPath, File, as_path, read_file, suffix_of, write_file
from lsd.files.models.documents import Opened, json_bytes, read_document, yaml_bytes
from lsd.files.models.lists import read_lists
from lsd.files.models.workbook import model_csv, model_workbook
from lsd.files.sheets import SUFFIXES, read_sheets
from lsd.model import Model
from lsd.support.errors import ModelError, warn_of
from lsd.support.formatting import listing


class Writer(Protocol):
    """Makes a model's file, which lists any figures that are only `assumed`."""

    def __call__(self, model: Model, *, assumed: Sequence[AssumedFigure] = ()) -> bytes: ...


WRITERS: dict[str, Writer] = {
    "yaml": yaml_bytes,
    "yml": yaml_bytes,
    "json": json_bytes,
    "xlsx": model_workbook,
    "csv": model_csv,
}
READ_SUFFIXES = ("yaml", "yml", "json", *SUFFIXES)


def load(path: AnyPath, *more: AnyPath) -> Model:
    """The model in a YAML, JSON, workbook or CSV file. Lists in separate CSV files are given together.

    Raises ModelError with every problem and its place. What had to be assumed comes as a warning.
    """
    notes: list[str] = []
    model = read_model([read_file(each) for each in (path, *more)], notes)
    warn_of(notes)
    return model


def save(model: Model, path: AnyPath) -> None:
    """Write the model in the format that the path ends with: .yaml, .json, .xlsx or .csv."""
    if not isinstance(model, Model):
        raise ModelError(
            f"Only a model can be saved, not a {type(model).__name__}. Call lsd.save(model, path)."
        )
    writer = WRITERS.get(suffix_of(as_path(path).name))
    if writer is None:
        raise ModelError(
            f"{path}: the ending does not name a format. End it with .yaml, .json, .xlsx or .csv."
        )
    write_file(path, writer(model))


def read_model(files: Sequence[File], notes: list[str], onto: Model | None = None) -> Model:
    """The model that `open_files` gives, with a note if the files mark some of its figures as assumed."""
    opened = open_files(files, notes, onto)
    draft = opened.draft
    caveat = assumed_sentence(draft) if draft else ""
    if caveat:
        notes.append(f"{files[0].name}: {caveat} The file lists them under 'assumed'.")
    return opened.model


def open_files(files: Sequence[File], notes: list[str], onto: Model | None = None) -> Opened:
    """The model in the files. What had to be guessed in reading them is added to `notes`.

    If the files hold only couplings or drivers, those replace the ones of the model `onto`.
    """
    documents = [file for file in files if not _is_tabular(file)]
    if documents and len(files) > 1:
        raise ModelError(f"{documents[0].name} is a whole model. Open it by itself.")
    if documents:
        model, assumed = read_document(documents[0], notes)
    else:
        sheets = [sheet for file in files for sheet in read_sheets(file, notes)]
        model, assumed = read_lists(sheets, notes, onto)

    parts = {*model.names, *model.source_names, *(driver.name for driver in model.drivers)}
    if strangers := sorted({figure.part for figure in assumed} - parts):
        notes.append(
            f"{files[0].name} lists assumed figures for {listing(strangers)}, which the model does not have. If that is "
            "an old name, its figures may be placeholders still."
        )
    return Opened(model, assumed)


def _is_tabular(file: File) -> bool:
    """Whether the file is a workbook or CSV, and not a YAML or JSON document."""
    if file.suffix == "txt":  # What Notepad adds to model.yaml, and what Excel calls a tab-separated file.
        return b"subsystems:" not in file.data and b'"subsystems"' not in file.data
    is_zip_archive = file.data.startswith(b"PK\x03\x04")
    return file.suffix in SUFFIXES or is_zip_archive
