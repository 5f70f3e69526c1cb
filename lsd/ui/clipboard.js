// On http:// at a network address, a browser has no navigator.clipboard. Streamlit's copy button then does nothing,
// and its tables fail on a paste. This stands in for it. It can only write, so a table takes what is pasted from the
// paste event, as it does in an old browser.

const { document } = globalThis;

// Browsers copy only a selection, so the text is put in a field that nobody sees.
function writeText(text) {
  const focused = document.activeElement;
  const field = document.createElement("textarea");
  field.value = text;
  field.readOnly = true; // Or a phone would open its keyboard.
  field.style.cssText = "position: fixed; top: 0; opacity: 0";
  // A menu or a dialog takes the focus back from anything outside it.
  const parent = focused?.closest("[role=dialog]") ?? document.body;
  parent.append(field);
  field.focus({ preventScroll: true });
  field.setSelectionRange(0, text.length);
  const isCopied = document.execCommand("copy");
  focused?.focus({ preventScroll: true });
  field.remove();
  return isCopied ? Promise.resolve() : Promise.reject(new Error("The browser refused to copy."));
}

export default function () {
  if (navigator.clipboard) return;
  Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}
