// Gestures on top of graph.js. Python owns the model: each gesture becomes one operation for it.

const handleOf = (node) => ({ x: node.x + BOX.width / 2 - 4, y: topOf(node) + BOX.height - (node.rows.length ? 14 : 4) });

class Editor extends Graph {
  constructor(parent) {
    super(parent);
    this.root.classList.add("editor");
    this.root.tabIndex = 0;
    this.root.setAttribute("role", "group");
    this.root.ariaLabel = "Canvas. The arrow keys select a box, a source or a rate, and Enter edits it.";
    this.svg.setAttribute("role", "group");
    this.inset.top = 54;
    this.pending = [];
    this.pointers = new Map();
    const tools = block("div", "tools", this.root);
    const tool = (label, title, action) => Object.assign(block("button", "", tools, label), { title, onclick: action });
    tool("Add subsystem", "Or double-click where you want it", () => this.send({ do: "add" }, true));
    const another = "Another way to supply what is selected, such as wells or desalination for water";
    this.sourcer = tool("Add a source", another, () => this.send({ do: "source", at: this.selected }, true));
    this.remover = tool("Delete", "Delete what is selected", () => this.remove());
    block("span", "spacer", tools);
    tool("Tidy", "Arrange the boxes", () => this.send({ do: "tidy" }, true)).className = "roomy";
    tool("Fit", "Show everything", () => ((this.steered = false), this.fit()));
    tool("−", "Zoom out", () => this.zoom(1 / 1.25)).className = "roomy";
    tool("+", "Zoom in", () => this.zoom(1.25)).className = "roomy";
    this.svg.onpointerdown = (event) => this.press(event);
    this.svg.onpointermove = (event) => this.drag(event);
    this.svg.onpointerup = this.svg.onpointercancel = (event) => this.lift(event);
    // On a phone a finger scrolls the page, unless it starts on a round arrow.
    this.svg.addEventListener("touchstart", (event) => event.target.closest(".handle") && event.preventDefault(), { passive: false });
    this.svg.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // A plain wheel scrolls the page.
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 300), this.local(event));
    };
    this.root.onkeydown = (event) => {
      const letter = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if (letter === "z" || letter === "y") {
        event.preventDefault();
        this.send({ do: letter === "y" || event.shiftKey ? "redo" : "undo" });
      }
      if (!letter && (event.target === this.root || this.svg.contains(event.target))) this.key(event);
    };
  }

  key(event) {
    const stops = [
      ...this.nodes.flatMap((node) => [node, ...node.rows].map((part) => [part.id])),
      ...this.scene.edges.map(endsOf),
    ];
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const focused = event.target.dataset.part ? [event.target.dataset.part] : this.selected;
    if (step) {
      const at = stops.findIndex((stop) => String(stop) === String(focused));
      this.root.focus({ preventScroll: true });
      this.select(stops.at(at < 0 ? Math.min(step, 0) : (at + step) % stops.length));
    } else if (["Enter", " "].includes(event.key)) {
      if (!this.isSelected(...focused)) this.select(focused);
      else if (focused.length === 2) this.editRate(focused);
      else if (focused.length) this.rename(focused[0]);
    } else if (["Delete", "Backspace"].includes(event.key)) {
      if (this.isSelected(...focused)) this.remove();
    } else return;
    event.preventDefault();
  }

  update(data) {
    this.latest = data;
    this.pending = this.pending.filter((operation) => operation.id > data.handled && operation.epoch === data.epoch);
    // Drawing now would undo a gesture that is under way, or that Python has not seen yet.
    if (this.gesture || this.pending.length) return;
    if (this.epoch !== data.epoch) this.steered = false;
    this.epoch = data.epoch;
    this.selected = data.selected;
    const target = data.scene.nodes.some((node) => node.rows.length) ? "box or the source" : "box";
    const hint = `Drag a box's round arrow onto the ${target} that it supplies. Click a rate to change it, double-click to rename.`;
    this.show({ ...data.scene, caption: `${data.scene.caption || hint} ${data.below}` }, data.height);
    if (this.coupled && this.isSelected(...this.coupled)) this.editRate(this.coupled);
    this.coupled = null;
  }

  draw() {
    const focused = this.root.getRootNode().activeElement?.dataset.part;
    super.draw();
    if (focused) (this.world.querySelector(`[data-part="${focused}"]`) ?? this.root).focus({ preventScroll: true });
    this.sourcer.disabled = this.selected.length !== 1;
    this.remover.disabled = !this.selected.length;
  }

  drawNode(node, parent) {
    const group = super.drawNode(node, parent);
    const shapes = [group.querySelector(".box"), ...group.querySelectorAll(".source rect")];
    [node, ...node.rows].forEach(({ id, name }, at) => {
      const stop = { tabindex: 0, role: "button", "aria-label": name || "Unnamed", "aria-pressed": this.isSelected(id), "data-part": id };
      for (const [attribute, value] of Object.entries(stop)) shapes[at].setAttribute(attribute, value);
    });
    const spot = handleOf(node);
    const handle = shape("g", { class: "handle", transform: `translate(${spot.x - node.x} ${spot.y - node.y})` }, group);
    shape("title", {}, handle, "Drag onto the subsystem or the source that this one supplies");
    shape("circle", { r: 20, fill: "transparent" }, handle);
    shape("circle", { r: 11, fill: node.colour }, handle);
    shape("path", { d: "M-5 0H5M1 -4L5 0L1 4" }, handle);
    return group;
  }

  // Operations are sent again until Python confirms them, because quick ones can overwrite each other.
  send(operation, refit = false) {
    this.lastId = Math.max((this.lastId ?? 0) + 1, this.latest.handled + 1);
    this.pending.push({ ...operation, id: this.lastId, epoch: this.epoch });
    if (refit) this.steered = false;
    this.trigger("operations", { list: this.pending });
  }

  remove() {
    if (this.selected.length) this.send({ do: "delete", at: this.selected });
  }

  select(at) {
    if (this.isSelected(...at)) return;
    this.selected = at;
    this.draw();
    this.send({ do: "select", at });
  }

  local(event) {
    const frame = this.svg.getBoundingClientRect();
    return { x: event.clientX - frame.left, y: event.clientY - frame.top };
  }

  inWorld({ x, y }) {
    return { x: (x - this.view.x) / this.view.scale, y: (y - this.view.y) / this.view.scale };
  }

  zoom(factor, about = { x: this.root.clientWidth / 2, y: this.root.clientHeight / 2 }) {
    const fixed = this.inWorld(about);
    const scale = Math.min(Math.max(this.view.scale * factor, 0.1), 4);
    this.steered = true;
    this.look({ scale, x: about.x - scale * fixed.x, y: about.y - scale * fixed.y });
  }

  press(event) {
    if (event.button) return;
    event.preventDefault();
    this.root.focus({ preventScroll: true });
    this.svg.setPointerCapture(event.pointerId);
    const start = this.local(event);
    this.pointers.set(event.pointerId, start);
    if (this.pointers.size > 1) return void (this.gesture = { kind: "pinch", moved: true });
    const node = this.node(Number(event.target.closest("[data-node]")?.dataset.node));
    const edge = event.target.closest("[data-edge]")?.dataset.edge.split(",");
    const part = event.target.closest("[data-source]")?.dataset.source ?? node?.id;
    const kind = event.target.closest(".handle") ? "couple" : node && this.scene.movable && !this.isStacked ? "move" : "pan";
    this.gesture = { kind, node, part, edge, start };
  }

  drag(event) {
    const [gesture, before, now] = [this.gesture, this.pointers.get(event.pointerId), this.local(event)];
    if (!gesture || !before) return;
    if (!gesture.moved && Math.hypot(now.x - gesture.start.x, now.y - gesture.start.y) < 5) return;
    gesture.moved = true;
    this.pointers.set(event.pointerId, now);
    const step = { x: now.x - before.x, y: now.y - before.y };
    if (gesture.kind === "pinch") {
      const other = [...this.pointers.values()].find((point) => point !== now);
      const apart = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
      if (other) this.zoom(apart(now) / apart(before), other);
    } else if (gesture.kind === "pan") {
      this.steered = true;
      this.look({ ...this.view, x: this.view.x + step.x, y: this.view.y + step.y });
    } else if (gesture.kind === "move") {
      this.steered = true;
      gesture.node.x += step.x / this.view.scale;
      gesture.node.y += step.y / this.view.scale;
      this.draw();
    } else {
      this.pull(gesture, this.inWorld(now));
    }
  }

  // Own use takes a deliberate gesture: away from the box, and back onto it.
  pull(gesture, point) {
    gesture.hasLeft ||= !inside(point, gesture.node, 25);
    const box = this.nodes.find((node) => inside(point, node, 8) && (node !== gesture.node || gesture.hasLeft));
    const row = box && Math.min(Math.floor((point.y - topOf(box) - BOX.height) / ROW), box.rows.length - 1);
    gesture.target = box && String((box.rows[row] ?? box).id);
    const start = handleOf(gesture.node);
    gesture.line ??= shape("path", { class: "pull" }, this.world);
    gesture.line.setAttribute("d", `M${start.x} ${start.y}L${point.x} ${point.y}`);
    for (const part of this.world.querySelectorAll(".node, .source")) {
      part.classList.toggle("target", (part.dataset.node ?? part.dataset.source) === gesture.target);
    }
  }

  lift(event) {
    const gesture = this.gesture;
    this.pointers.delete(event.pointerId);
    if (!gesture || this.pointers.size) return;
    this.gesture = null;
    if (event.type === "pointercancel") this.draw();
    else if (!gesture.moved) this.tap(gesture);
    else if (gesture.kind === "move") this.send({ do: "move", at: [gesture.node.id], x: gesture.node.x, y: gesture.node.y });
    else if (gesture.kind === "couple") {
      this.draw();
      this.coupled = gesture.target && [gesture.node.id, gesture.target];
      if (this.coupled) this.send({ do: "couple", at: this.coupled });
    }
    if (this.latest.scene.nodes !== this.scene.nodes) this.update(this.latest);
  }

  tap({ node, part, edge, start }) {
    const last = this.lastTap;
    const isDouble = last && Date.now() - last.time < 450 && Math.hypot(last.x - start.x, last.y - start.y) < 15;
    this.lastTap = isDouble ? null : { ...start, time: Date.now() };
    if (isDouble && !node && !edge) return this.send({ do: "add", ...(this.isStacked ? {} : this.inWorld(start)) });
    this.select(node ? [part] : (edge ?? []));
    if (node && isDouble) this.rename(part);
    else if (edge) this.editRate(edge);
  }

  rename(id) {
    const node = this.node(parseInt(id));
    const at = node.rows.findIndex((row) => row.id === id);
    const part = node.rows[at] ?? node;
    const y = topOf(node) + (at < 0 ? BOX.height / 2 : BOX.height + ROW * (at + 0.5));
    if (!part.isSummary) this.prompt({ x: node.x, y }, "Name", part.name, (text) => this.send({ do: "rename", at: [id], text }));
  }

  editRate(at) {
    const edge = this.scene.edges.find((each) => String(endsOf(each)) === String(at));
    const place = this.world.querySelector(`[data-edge="${at}"] .rate`)?.transform.baseVal[0].matrix;
    if (place) this.prompt({ x: place.e, y: place.f }, "Rate", edge.exact, (text) => this.send({ do: "rate", at, text }));
  }

  prompt(point, label, value, accept) {
    const field = Object.assign(block("input", "prompt", this.root), { value, ariaLabel: `${label} on the canvas` });
    const clamp = (wanted, margin, size) => `${Math.min(Math.max(wanted, margin), size - margin)}px`;
    field.style.left = clamp(this.view.x + this.view.scale * point.x, 75, this.root.clientWidth);
    field.style.top = clamp(this.view.y + this.view.scale * point.y, 20, this.root.clientHeight);
    field.onkeydown = (event) => {
      event.stopPropagation(); // Or Streamlit takes R and C for its shortcuts.
      if (event.key === "Escape") field.value = value;
      if (["Enter", "Escape"].includes(event.key)) this.root.focus({ preventScroll: true });
    };
    field.onblur = () => {
      field.onblur = null;
      field.remove();
      if (field.value !== value) accept(field.value);
    };
    field.focus({ preventScroll: true });
    field.select();
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!data.editable) return (parentElement.graph ??= new Graph(parentElement)).show(data.scene, data.height);
  const editor = (parentElement.graph ??= new Editor(parentElement));
  editor.trigger = setTriggerValue;
  editor.update(data);
}
