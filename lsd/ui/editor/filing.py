"""Starting anew, opening, saving and sharing a model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn
from urllib.parse import urlsplit

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

import lsd
from lsd.editing import blank_model
from lsd.editing.assumed import AssumedFigure, figures_assumed
from lsd.examples import EXAMPLES
from lsd.files.disk import File
from lsd.files.models import READ_SUFFIXES, WRITERS, open_files
from lsd.files.models.documents import Opened
from lsd.files.models.packed import link_code
from lsd.files.sheets import SUFFIXES
from lsd.support import limits, progress
from lsd.ui.runtime.results import need
from lsd.ui.runtime.server import home_path
from lsd.ui.runtime.session import notify, workspace
from lsd.ui.unsaved import note_in_file, saving
from lsd.ui.widgets import download, file_stem, go_to, say, scoped, show_problems

_FORMATS = {"YAML": "yaml", "JSON": "json", "Excel workbook": "xlsx", "CSV": "csv"}
# A model's settings and each of its five lists may be a file of its own.
_MOST_FILES = 6
# Reading more than this takes long enough to hold up other visitors.
_MOST_BYTES_READ_IN_SERVER = 100_000


def examples_menu(label: str, with_blank: bool = False) -> None:
    """A menu that opens an example, or a blank model. It asks no confirmation: My models keeps the present one."""
    choices = {"Blank: one subsystem to start from": blank_model} if with_blank else {}
    choices |= {about: partial(lsd.example, name) for name, about in EXAMPLES.items()}
    chosen = st.menu_button(label, [*choices, "My models…"], key=f"examples-{label}")
    if chosen in choices:
        workspace().load(choices[chosen]())
        st.rerun()
    if chosen:
        go_to("model", tab="My models")


def save_menu(label: str = "Save") -> None:
    """A menu that downloads the model in each kind of file."""
    menu = st.popover(label, key=f"save-{label}", on_change="rerun")
    if not menu.open:
        return
    model = workspace().model
    with menu:
        if not workspace().is_applied:
            say("This saves the last valid model, without the edit that has a problem.", "small")
        for kind, suffix in _FORMATS.items():
            download(kind, f"{file_stem(model)}.{suffix}", _file_maker(suffix), width="stretch")


def _file_maker(suffix: str) -> Callable[[], bytes]:
    """A function that gives the file of the present model, with its assumed figures marked."""
    model = workspace().model
    draft = workspace().valid_draft
    return saving(model, lambda: WRITERS[suffix](model, assumed=figures_assumed(draft)))


def share_menu() -> None:
    """A link that holds the model, or a download if the model is too large for one."""
    menu = st.popover("Share", key="share", on_change="rerun")
    if not menu.open:
        return
    model = workspace().model
    address = urlsplit(st.context.url or "")
    with menu:
        is_applied = workspace().is_applied
        if not is_applied:
            say("Your last edit has a problem, and is not shared. Mend it first if it should be.", "problem")
        try:
            code = link_code(model, figures_assumed(workspace().valid_draft))
        except lsd.ModelError as error:
            show_problems(error.problems, "warning")
            download("Download the model", f"{file_stem(model)}.yaml", _file_maker("yaml"))
            return
        held = "the model as it is now" if is_applied else "the last valid model"
        say(f"This link holds a copy of {held}. Nothing is stored on the server.", "small")
        home = f"{address.scheme}://{address.netloc}{home_path(address.geturl())}"
        st.code(f"{home}/?m={code}", language=None, width=460)
        if address.hostname in ("127.0.0.1", "localhost"):
            say(
                "It opens only where LSD Planner runs at this same address. For a room, start it with --host 0.0.0.0.",
                "small",
            )


def uploads(label: str, suffixes: Sequence[str], name: str, several: bool = False) -> list[File]:
    """Draw an uploader, and give the files that the visitor has chosen. All are turned away if one is empty."""
    settings: dict[str, Any] = {"accept_multiple_files": several, "max_upload_size": limits.UPLOAD_MEGABYTES}
    key = scoped(name, st.session_state.get("uploads", 0))
    chosen = st.file_uploader(label, list(suffixes), key=key, **settings)
    uploaded = chosen if isinstance(chosen, list) else [chosen]
    try:
        files = [File(file.name, file.getvalue()) for file in uploaded if file]
    except lsd.ModelError as error:
        turn_away(error.problems)
    if len(files) > _MOST_FILES:
        turn_away(["Choose one model, or the lists that make it up: at most six files."])
    return files


def uploaded_or_pasted(label: str, name: str, paste_label: str, placeholder: str) -> File | None:
    """Ask for a table. Gives the file that was uploaded, or else the text that was pasted, or None for neither."""
    files = uploads(label, SUFFIXES, name)
    if files:
        return files[0]
    pasted = st.text_area(paste_label, placeholder=placeholder, height=110)
    # A phone has no Ctrl+Enter. Leaving the field is what sends it, so the button needs no action.
    st.button("Read what is pasted")
    return File("Pasted text", pasted.encode(errors="replace")) if pasted.strip() else None


def turn_away(problems: Sequence[str]) -> NoReturn:
    """Say what is wrong with the uploads and drop them, or the next file would be read together with them."""
    notify("error", *problems)
    forget_uploads()
    st.rerun()


def forget_uploads() -> None:
    """Empty every uploader. Streamlit would keep its files in memory until the session ends."""
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


def open_model() -> None:
    """Open what is uploaded, then go back to the canvas."""
    work = workspace()
    label = "A YAML, JSON or Excel model, or its CSV lists. The present model stays under My models."
    files = uploads(label, READ_SUFFIXES, "open", several=True)
    download(
        "Download an Excel template, filled with an example",
        "template.xlsx",
        lambda: WRITERS["xlsx"](lsd.example()),
        type="tertiary",
    )
    if files:
        (model, assumed), notes = need(_opened, files, work.model, refused=turn_away)
        if model.subsystems == work.model.subsystems:  # As when only couplings or drivers were opened.
            assumed = [*assumed, *figures_assumed(work.valid_draft)]
        note_in_file(model)
        replace_model(model, f"Opened {files[0].name}.", notes, assumed)


def replace_model(
    model: lsd.Model, message: str, notes: Sequence[str] = (), assumed: Sequence[AssumedFigure] = ()
) -> None:
    """Turn to this model and say so. Any `notes` make the message a warning."""
    workspace().load(model, Opened(model, assumed).draft)
    forget_uploads()
    notify("warning" if notes else "success", message, *notes)
    start_on_first_view()
    st.rerun()


def start_on_first_view() -> None:
    """Have the Model page forget which of its tabs was chosen."""
    st.session_state["views"] = st.session_state.get("views", 0) + 1


def keep_large_out_of_the_server(files: Sequence[File]) -> None:
    """Call this before reading uploads. If they are large, the reading moves to a worker process."""
    if sum(len(file.data) for file in files) > _MOST_BYTES_READ_IN_SERVER:
        progress.slow_step()


def _opened(files: list[File], present: lsd.Model) -> tuple[Opened, list[str]]:
    """The model in the files, and the notes on reading it. Lists without subsystems amend the `present` model."""
    keep_large_out_of_the_server(files)
    notes: list[str] = []
    return open_files(files, notes, present), notes
