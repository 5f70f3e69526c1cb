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
    for (const part of Object.keys(data.parts)) {
      try {
        found[part] = sessionStorage.getItem(keyOf(part)) ?? localStorage.getItem(keyOf(part));
      } catch {
        found[part] = null; // Storage is switched off. The visitor is told on the first edit.
      }
    }
    seen.cases = found.cases;
    // Left in the history, a share link would be opened again by Back, over later edits.
    if (new URLSearchParams(location.search).has("m")) history.replaceState({}, "", location.pathname);
    setTriggerValue("found", found);
    return;
  }
  for (const [part, text] of Object.entries(data.parts)) {
    const before = seen[part];
    if (!text || text === before) continue;
    seen[part] = text;
    try {
      // Cases that another tab has pinned meanwhile are added to this tab's, not overwritten.
      const shared = localStorage.getItem(keyOf(part));
      if (part === "cases" && shared && shared !== before) setTriggerValue("other", shared);
      for (const storage of [sessionStorage, localStorage]) storage.setItem(keyOf(part), text);
    } catch {
      if (!seen.full) setTriggerValue("full", (seen.full = true));
    }
  }
}
