// Hands the server a block of spreadsheet cells that is pasted into a table, with the cell that it was pasted on.
// Streamlit's grid would take headers for data, and drop in silence whatever has no column or fits no list of choices.

const { document } = window;

// The grid tells which cell is selected in a table for screen readers, which it redraws 200 ms after a change.
const REDRAW_MILLISECONDS = 300;

function selectedCell(editor) {
  const cell = editor.querySelector("canvas td[aria-selected=true]");
  if (!cell) return {};
  const header = editor.querySelector(`canvas th[aria-colindex="${cell.getAttribute("aria-colindex")}"]`);
  const headerRows = 1;
  return {
    row: Number(cell.parentElement.getAttribute("aria-rowindex")) - headerRows - 1,
    title: header.textContent,
    first_cell: cell.parentElement.firstElementChild.textContent,
  };
}

function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

export default function ({ data, setTriggerValue }) {
  const selector = `.st-key-editor-${data.name}`;
  const tables = (window.lsdTables ??= { listeners: {}, lastUsed: null });
  tables.listeners[selector]?.abort();
  const listeners = (tables.listeners[selector] = new AbortController());
  const options = { capture: true, signal: listeners.signal };

  // A cell that is being edited lies outside its table, so it belongs to the table that was used last.
  function noteUse(event) {
    if (event.target.closest?.(selector)) tables.lastUsed = selector;
  }

  function takeBlock(event) {
    const focused = document.activeElement;
    const isEditing = focused.closest("#portal") && tables.lastUsed === selector;
    const text = event.clipboardData.getData("text/plain");
    const isBlock = /[\t\n]/.test(text.trim()) || /^\t/.test(text);
    if (!isBlock || !(isEditing || focused.closest(`${selector} canvas`))) return;
    swallow(event);
    const editor = document.querySelector(selector);
    // The selection must not move on before it has been read.
    const meanwhile = { capture: true, signal: AbortSignal.timeout(REDRAW_MILLISECONDS) };
    for (const kind of ["keydown", "pointerdown"]) window.addEventListener(kind, swallow, meanwhile);
    setTimeout(() => setTriggerValue("block", { text, ...selectedCell(editor) }), REDRAW_MILLISECONDS);
  }

  window.addEventListener("pointerdown", noteUse, options);
  window.addEventListener("focusin", noteUse, options);
  window.addEventListener("paste", takeBlock, options);
  return () => listeners.abort();
}
