// A team's phone. It draws what the server sends, always as text, and keeps only the plan that is being tried.

const [, joinPath, code = ""] = location.pathname.match(/^(.*?\/join)(?:\/([^/]+))?\/?$/i);
const roomPath = `${joinPath}/${code}`;
const byId = (id) => document.getElementById(id);
const SILENCE_MS = 60000, PATIENCE_MS = 20000, RETRY_MS = 1500, PAUSE_MS = 150, STALE_MS = 2000;
const ANOTHER_PLAN = "another"; // In place of submitted entries that differ from those on show.

let view = {}; // What the server last said of the room.
let plan = {}; // By source: an exact number, or the text that was typed.
let submitted = null; // The entries that the server last accepted, as JSON.
let unconfirmed = null; // The entries that were sent without an answer, as JSON.
let setters = new Map(); // By source: shows an amount on its control.
let deadline = null;

const unbroken = (text) => (text || "").replace(/(\d) %/g, "$1\u00a0%");

function show(element, text) {
  element.textContent = unbroken(text);
  element.hidden = !text;
}

// The server's reply, or null if there was none.
async function ask(action, body = {}) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), PATIENCE_MS);
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const reply = await fetch(`${roomPath}/${action}`, { ...request, signal: stop.signal })
    .then((response) => response.json())
    .catch(() => null);
  clearTimeout(timer);
  byId("offline").hidden = reply !== null;
  return reply;
}

// ---- Following the room

let socket = null, socketTimer = null, looks = 0;

async function look() {
  const turn = ++looks;
  const reply = await ask("view");
  if (turn !== looks) return;
  if (!reply) return listenIn(RETRY_MS);
  draw(reply.view ?? { stage: "code" });
  if (reply.refused) show(byId("notice"), reply.refused);
}

function listenIn(milliseconds) {
  clearTimeout(socketTimer);
  socketTimer = setTimeout(listen, milliseconds * (1 + Math.random()));
}

function listen() {
  if (socket) socket.onclose = socket.onmessage = null;
  socket?.close();
  socket = new WebSocket(`${location.origin.replace("http", "ws")}${roomPath}/bell`);
  listenIn(SILENCE_MS);
  socket.onopen = look;
  socket.onmessage = ({ data }) => {
    listenIn(SILENCE_MS);
    if (data === "changed") look();
  };
  // Where a network lets no socket through, this is a slow poll.
  socket.onclose = () => {
    listenIn(RETRY_MS);
    look();
  };
}

// ---- Drawing

function draw(next) {
  const before = view;
  view = next;
  const isNewStep = before.stage !== view.stage || before.round !== view.round;
  byId("team").textContent = view.team ?? "Workshop";
  byId("title").textContent = [view.model, view.title].filter(Boolean).join(" · ");
  byId("code-form").hidden = view.stage !== "code";
  byId("join-form").hidden = view.stage !== "join";
  byId("plan-form").hidden = byId("jump").hidden = view.stage !== "plan";
  byId("report").hidden = !view.has_report;
  // A card that is drawn again is folded again, which moves the controls below it.
  if (JSON.stringify(view.cards) !== JSON.stringify(before.cards)) {
    byId("cards").replaceChildren(...(view.cards ?? []).map(drawCard));
  }
  deadline = view.stage === "plan" ? Date.now() + 1000 * view.seconds : null;
  tick();
  if (!isNewStep) {
    if (unconfirmed) check();
    return;
  }
  const wasRemoved = before.team && view.stage === "join";
  show(byId("notice"), wasRemoved && "The facilitator has taken this phone out of the room.");
  if (view.stage === "join") byId("name").maxLength = view.longest;
  if (view.stage === "plan") startPlanning();
  scrollTo(0, 0);
}

function drawCard({ title, figure, lines, is_urgent, is_folded }) {
  const part = (tag, text, className = "") => Object.assign(document.createElement(tag), { textContent: unbroken(text), className });
  const card = part(is_folded ? "details" : "section", "", is_urgent ? "card urgent" : "card");
  card.append(part(is_folded ? "summary" : "h2", title), part("p", figure, "figure"), ...lines.map((line) => part("p", line)));
  return card;
}

function tick() {
  const left = Math.ceil((deadline - Date.now()) / 1000);
  const time = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  byId("clock").textContent = deadline === null ? "" : left > 0 ? time : "Time is up";
}

// ---- Planning

const draftKey = `lsd-workshop/${code.toUpperCase()}`;
const written = (amount) => (typeof amount === "number" ? String(Number(amount.toPrecision(6))) : amount);
const entries = () => JSON.stringify(view.controls.map(({ name }) => plan[name]));

// Only the slider and its buttons go by this. The server reads what counts.
function guessAmount(entry) {
  const isDigit = (point) => /\p{Nd}/u.test(String.fromCodePoint(point));
  // Every script has its digits in a row, from 0 to 9.
  const valueOf = (point) => (isDigit(point - 1) ? (valueOf(point - 1) + 1) % 10 : 0);
  const inAscii = String(entry).replace(/\p{Nd}/gu, (digit) => valueOf(digit.codePointAt(0)));
  return Number(inAscii.replace(/[,\u060c\u066b]/, "."));
}

function startPlanning() {
  plan = { ...view.start };
  submitted = view.submitted ? entries() : null;
  unconfirmed = null;
  try {
    const draft = JSON.parse(localStorage.getItem(draftKey));
    if (draft.round === view.round && draft.number === view.number) plan = draft.plan;
  } catch {
    // There is no draft, or storage is switched off.
  }
  setters = new Map();
  byId("controls").replaceChildren(...view.controls.map(drawControl));
  showFeedback({});
  changed();
}

// The amounts that the slider stops at: whole plants, or else round numbers.
function stopsOf({ built, most, plant_size }) {
  if (most <= built) return [built];
  if (plant_size) {
    const plants = Math.round((most - built) / plant_size), stride = Math.ceil(plants / 500);
    return Array.from({ length: Math.floor(plants / stride) + 1 }, (_, at) => built + at * stride * plant_size);
  }
  const power = 10 ** Math.floor(Math.log10((most - built) / 40));
  const step = power * [5, 2, 1].find((factor) => (most - built) / (power * factor) >= 39);
  const first = Math.floor(built / step) + 1, count = Math.ceil(most / step) - first;
  const between = Array.from({ length: count }, (_, at) => Number(((first + at) * step).toPrecision(12)));
  return [built, ...between.filter((stop) => built < stop && stop < most), most];
}

function drawControl(control, at) {
  const { name, subsystem, unit, built, facts } = control;
  const box = byId("control").content.firstElementChild.cloneNode(true), find = (what) => box.querySelector(what);
  const typed = find(".typed"), slider = find("[type=range]"), stops = stopsOf(control);
  find("label").textContent = name;
  find("label").htmlFor = typed.id = `amount-${at}`;
  find(".built").textContent = [subsystem !== name && subsystem, unit, `${written(built)} built`].filter(Boolean).join(" · ");
  find(".facts").textContent = unbroken(facts);
  slider.max = stops.length - 1;
  for (const [what, label] of [["[type=range]", "Slide"], [".less", "Less"], [".more", "More"]]) {
    find(what).setAttribute("aria-label", `${label}: ${name}`);
  }
  const amount = () => guessAmount(plan[name]) || built;
  const moveSlider = () => {
    slider.value = Math.max(stops.filter((stop) => stop <= amount()).length - 1, 0);
    slider.setAttribute("aria-valuetext", written(plan[name]));
  };
  const set = (value) => {
    plan[name] = value;
    typed.value = written(value);
    moveSlider();
  };
  const pick = (value) => {
    set(value ?? plan[name]);
    changed();
  };
  slider.oninput = () => pick(stops[slider.value]);
  find(".less").onclick = () => pick(stops.filter((stop) => stop < amount()).pop());
  find(".more").onclick = () => pick(stops.find((stop) => stop > amount()));
  typed.onfocus = () => typed.select();
  typed.addEventListener("keydown", ({ key }) => key === "Enter" && typed.blur());
  typed.oninput = () => {
    plan[name] = typed.value;
    moveSlider();
    changed();
  };
  setters.set(name, set);
  set(plan[name]);
  return box;
}

let checkTimer = null, isChecking = false, isSending = false;
let staleTimer = null; // Runs from a change until there is feedback on it.
let sendings = 0; // Rises as a submission starts, and again as it ends.

function keepDraft() {
  try {
    localStorage.setItem(draftKey, JSON.stringify({ round: view.round, number: view.number, plan }));
  } catch {
    // Only a refresh would miss the draft.
  }
}

function changed() {
  keepDraft();
  showStatus();
  byId("mend").disabled = true; // Its amounts are for the plan as it was.
  clearTimeout(checkTimer);
  checkTimer = setTimeout(check, PAUSE_MS);
  staleTimer ??= setTimeout(withdrawFeedback, STALE_MS);
}

// What is on show is about an earlier plan.
function withdrawFeedback() {
  showFeedback({ money: "Spending is not known until the server answers." });
}

// One question at a time, and an answer is shown only beside the plan that it is about.
async function check() {
  if (isChecking || view.stage !== "plan") return;
  isChecking = true;
  const asked = entries(), round = view.round, sendingsBefore = sendings;
  const reply = await ask("check", { round, plan });
  isChecking = false;
  if (view.stage !== "plan") return;
  if (asked !== entries() || round !== view.round) return check();
  if (!reply) {
    if (staleTimer) withdrawFeedback();
    clearTimeout(checkTimer);
    checkTimer = setTimeout(check, 2 * RETRY_MS);
    return;
  }
  if (!reply.feedback) return;
  showFeedback(reply.feedback);
  // An answer that crossed a submission may be from before it.
  if (sendings === sendingsBefore && !isSending) noteWhatServerHas(reply.has);
}

function noteWhatServerHas(has) {
  const wasLost = unconfirmed === entries() && has !== "this";
  const before = submitted;
  if (has === "this") submitted = entries();
  else if (has === "none") submitted = null;
  else submitted = ANOTHER_PLAN;
  if (wasLost) showStatus("Not submitted: your plan did not arrive. Tap Submit plan again.");
  else if (unconfirmed || submitted !== before) showStatus();
  unconfirmed = null;
}

function showFeedback({ problems = {}, money, share, note, fault, advice, mend }) {
  clearTimeout(staleTimer);
  staleTimer = null;
  const wrong = new Set(Object.keys(problems));
  view.controls.forEach(({ name }, at) => byId(`amount-${at}`).setAttribute("aria-invalid", wrong.has(name)));
  byId("money").textContent = unbroken(money);
  byId("note").textContent = unbroken(note);
  byId("meter").hidden = typeof share !== "number";
  byId("meter").classList.toggle("over", share > 1 + 1e-6);
  byId("meter").firstElementChild.style.width = `${100 * Math.min(share ?? 0, 1)}%`;
  show(byId("fault"), [fault, advice].filter(Boolean).join(" "));
  byId("mend").disabled = !mend;
  byId("mend").onclick = () => {
    for (const [name, amount] of Object.entries(mend)) setters.get(name)(amount);
    changed();
  };
}

function showStatus(text) {
  const standing = submitted === entries()
    ? "✓ Plan submitted. You may change it until the round closes."
    : submitted && "Changed since you submitted. Submit again for it to count.";
  const carried = view.is_carried ? "Your first plan stands until you submit another." : "";
  byId("status").textContent = text ?? standing ?? carried;
  byId("verdict").scrollTop = 0;
}

async function submit() {
  if (isSending) return;
  isSending = true;
  const sent = entries(), round = view.round;
  showStatus("Sending…");
  sendings++;
  const reply = await ask("submit", { round, plan });
  sendings++;
  isSending = false;
  if (reply?.refused) {
    await look();
    return show(byId("notice"), reply.refused);
  }
  if (view.stage !== "plan" || view.round !== round) return;
  unconfirmed = reply ? null : sent;
  if (!reply) {
    check();
    return showStatus("Not confirmed: there is no connection. Tap Submit plan again.");
  }
  if (reply.submitted) submitted = sent;
  if (sent === entries()) {
    showFeedback(reply.feedback);
    // From here on the draft holds numbers, as the server does, so that the two still match after a refresh.
    for (const [name, amount] of Object.entries(reply.submitted ?? {})) setters.get(name)(amount);
    if (reply.submitted) submitted = entries();
    keepDraft();
  }
  showStatus(reply.submitted ? undefined : "Not submitted: mend the plan first.");
}

// ---- Starting

async function join(event) {
  event.preventDefault();
  const reply = await ask("join", { name: byId("name").value });
  show(byId("notice"), reply?.refused);
  if (reply?.view) {
    looks++; // An answer that is on its way is from before joining.
    draw(reply.view);
  }
}

byId("code-form").onsubmit = (event) => {
  event.preventDefault();
  location.assign(`${joinPath}/${byId("code").value.replace(/[^a-z0-9]/gi, "").toUpperCase()}`);
};
byId("join-form").onsubmit = join;
byId("plan-form").onsubmit = (event) => event.preventDefault();
byId("jump").onclick = () => byId("plan-form").scrollIntoView();
byId("submit").onclick = submit;
byId("report").href = `${roomPath}/report`;
setInterval(tick, 500);
if (code) {
  listen();
  look();
  // A phone that has slept or changed network may hold a socket that only looks open.
  document.addEventListener("visibilitychange", () => document.hidden || listen());
  addEventListener("online", listen);
} else {
  draw({ stage: "code" });
}
