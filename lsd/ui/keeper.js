// Keeps a visitor's work in the browser: per tab, so that two tabs stay apart, and for the next visit.

// After a lost connection the server may know nothing of this page, and would drop its first edit. So it
// is asked to draw the page again at once.
function onReconnecting(action) {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && action());
  if (app) watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  return watcher;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const seen = (parentElement.seen ??= {});
  window.lsdWatcher?.disconnect();
  window.lsdWatcher = onReconnecting(() => setTimeout(() => setTriggerValue("found", {})));
  const keyOf = (part) => `${data.shelf}/${part}`;
  if (data.ask) {
    if (seen.ask === data.ask) return;
    seen.ask = data.ask;
    const found = { ask: data.ask };
    for (const part of ["model", "cases"]) {
      try {
        found[part] = sessionStorage.getItem(keyOf(part)) ?? localStorage.getItem(keyOf(part));
      } catch {
        found[part] = null; // Storage is switched off. The visitor is told on the first edit.
      }
    }
    setTriggerValue("found", found);
    return;
  }
  for (const part of ["model", "cases"]) {
    if (!data[part] || seen[part] === data[part]) continue;
    seen[part] = data[part];
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(keyOf(part), data[part]);
    } catch {
      if (!seen.full) setTriggerValue("full", (seen.full = true));
    }
  }
}
