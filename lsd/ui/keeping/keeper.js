// Makes the server's changes to the browser's storage, and reports what that holds. See storage.py.

const OURS = "lsd-planner/";
const TAB = "tab:";
const SPARE_CHARACTERS = 4000;

// After a lost connection the server may know nothing of this page, and would drop its first edit. So it
// is asked to draw the page again at once.
function onReconnecting(action) {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && action());
  if (app) watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  return watcher;
}

function storedItems() {
  const ours = (storage, prefix) =>
    Object.entries(storage)
      .filter(([name]) => name.startsWith(OURS))
      .map(([name, text]) => [prefix + name.slice(OURS.length), text]);
  try {
    return Object.fromEntries([...ours(localStorage, ""), ...ours(sessionStorage, TAB)]);
  } catch {
    return {}; // Storage is switched off. The visitor is told on the first edit.
  }
}

// Stores the text, or removes the key if it is null. Returns what was there.
function swap(key, text) {
  const [storage, name] = key.startsWith(TAB) ? [sessionStorage, OURS + key.slice(TAB.length)] : [localStorage, OURS + key];
  const before = storage.getItem(name);
  if (text === null) storage.removeItem(name);
  else storage.setItem(name, text);
  return before;
}

// Streamlit stores a few settings for each page, and draws a blank screen if one does not fit. So some room
// is always left for them. Throws if there is less.
function demandSpareRoom() {
  localStorage.setItem("lsd-spare", " ".repeat(SPARE_CHARACTERS));
  localStorage.removeItem("lsd-spare");
}

// Makes the whole change, or none of it. Returns whether it did.
function make({ put, drop }) {
  const undo = [];
  try {
    for (const [key, text] of [...drop.map((key) => [key, null]), ...Object.entries(put)]) undo.unshift([key, swap(key, text)]);
    if (Object.keys(put).some((key) => !key.startsWith(TAB))) demandSpareRoom();
    return true;
  } catch {
    for (const [key, text] of undo) swap(key, text);
    return false;
  }
}

export default function ({ data, setTriggerValue }) {
  const isNew = window.lsdKeeper?.visitor !== data.visitor;
  if (isNew) window.lsdKeeper = { visitor: data.visitor, done: new Set(), isFull: false, isBehind: false };
  const keeper = window.lsdKeeper;
  const report = () => {
    keeper.isBehind = false;
    setTriggerValue("report", { visitor: data.visitor, items: storedItems(), done: [...keeper.done], full: keeper.isFull });
  };
  window.lsdWatcher?.disconnect();
  window.lsdWatcher = onReconnecting(() => setTimeout(report));

  // What another tab stores is reported once this one is in view.
  document.onvisibilitychange = () => keeper.isBehind && !document.hidden && report();
  window.onstorage = (event) => {
    keeper.isBehind ||= event.key === null || event.key.startsWith(OURS);
    clearTimeout(keeper.timer);
    keeper.timer = setTimeout(document.onvisibilitychange, 100);
  };

  const done = data.changes.filter((change) => keeper.done.has(change.serial) || make(change));
  keeper.done = new Set(done.map((change) => change.serial));
  const wasFull = keeper.isFull;
  keeper.isFull = done.length < data.changes.length;

  // Left in the history, a share link would be opened again by Back, over later edits.
  const address = new URL(location);
  if (isNew && address.searchParams.has("m")) {
    address.searchParams.delete("m");
    history.replaceState({}, "", address);
  }
  if (isNew || keeper.isFull !== wasFull) report();

  // Streamlit drops a report if another message cuts its run short, and the first page waits for one.
  clearInterval(window.lsdReminder);
  if (data.waiting || data.full !== keeper.isFull) window.lsdReminder = setInterval(report, 3000);
}
