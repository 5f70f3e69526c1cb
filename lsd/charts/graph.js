// Draws a scene from scene.py as SVG. Users' words only ever go into textContent.

// A box is this large, and each of its sources adds a row below its name.
const BOX = { width: 136, height: 50 };
const ROW = 28;
const heightOf = (node) => BOX.height + ROW * node.rows.length;
const topOf = (node) => node.y - heightOf(node) / 2;
const endsOf = (edge) => [edge.from, edge.end];

function shape(tag, attributes, parent, words) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (words !== undefined) element.textContent = words;
  return parent.appendChild(element);
}

function block(tag, className, parent, words = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: words }));
}

const inside = (point, node, margin) =>
  Math.abs(point.x - node.x) < BOX.width / 2 + margin && Math.abs(point.y - node.y) < heightOf(node) / 2 + margin;

const overlap = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2 + 2;

const trace = (steps, at) => Array.from({ length: steps + 1 }, (_, step) => at(step / steps));

// The part of a bent line between two boxes that lies outside both.
function arc(from, to, bend) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  const side = { x: (to.y - from.y) / length, y: (from.x - to.x) / length };
  const points = trace(Math.min(Math.ceil(length / 3), 200), (t) => ({
    x: from.x + t * (to.x - from.x) + 4 * t * (1 - t) * bend * side.x,
    y: from.y + t * (to.y - from.y) + 4 * t * (1 - t) * bend * side.y,
  }));
  const clear = points.filter((point) => !inside(point, from, 1) && !inside(point, to, 3));
  return clear.length > 1 ? clear : points;
}

function loop(node, up) {
  return trace(40, (t) => ({
    x: node.x - 24 * Math.cos(Math.PI * t) - 12 * Math.sin(2 * Math.PI * t),
    y: node.y + (up ? -1 : 1) * (heightOf(node) / 2 + 2 + 30 * Math.sin(Math.PI * t) ** 0.8 || 0),
  }));
}

// A curve that meets a box level with its name or with one row, from the left (side -1) or the right (1).
function sideways(from, to, row, side) {
  const level = row === null ? BOX.height / 2 - 8 : BOX.height + ROW * (row + 0.5);
  const end = { x: to.x + side * (BOX.width / 2 + 3), y: topOf(to) + level };
  const exit = Math.sign(end.x + 30 * side - from.x) || side;
  const start = { x: from.x + (exit * BOX.width) / 2, y: topOf(from) + BOX.height / 2 + 8 };
  const reach = exit === side ? 48 + 10 * (row ?? 0) : Math.max(Math.abs(end.x - start.x) / 2.4, 36);
  const pulls = [start, { x: start.x + exit * reach, y: start.y }, { x: end.x + side * reach, y: end.y }, end];
  return trace(90, (t) => {
    const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t ** 2 * (1 - t), t ** 3];
    const along = (axis) => pulls.reduce((sum, pull, at) => sum + weights[at] * pull[axis], 0);
    return { x: along("x"), y: along("y") };
  });
}

const lengthOf = (points) => points.slice(1).reduce((sum, p, at) => sum + Math.hypot(p.x - points[at].x, p.y - points[at].y), 0);

// Two boxes to a line, in the order in which they would be read.
function inTwoColumns(nodes) {
  const ordered = [...nodes].sort((a, b) => Math.round((a.y - b.y) / 60) || a.x - b.x);
  const spots = new Map();
  for (let at = 0, top = 0; at < ordered.length; at += 2) {
    const line = ordered.slice(at, at + 2);
    line.forEach((node, k) => spots.set(node, { x: line.length > 1 ? 226 * k : 113, y: top + heightOf(node) / 2 }));
    top += Math.max(...line.map(heightOf)) + 90;
  }
  return nodes.map((node) => ({ ...node, ...spots.get(node) }));
}

class Graph {
  constructor(parent) {
    this.root = block("div", "graph", parent);
    this.svg = shape("svg", { role: "img" }, this.root);
    this.world = shape("g", {}, this.svg);
    this.foot = block("div", "foot", this.root);
    this.ruler = document.createElement("canvas").getContext("2d");
    this.inset = { top: 12, bottom: 12 };
    this.selected = [];
    new ResizeObserver(() => this.scene && this.resized()).observe(this.root);
  }

  show(scene, height) {
    Object.assign(this, { scene, height, width: this.root.clientWidth });
    // Shrunk to a phone's width, the words would be too small to read. The boxes are stacked instead.
    const xs = scene.nodes.map((node) => node.x);
    const span = Math.max(...xs) - Math.min(...xs) + BOX.width;
    this.isNarrow = this.width > 0 && this.width < 480;
    this.isStacked = this.isNarrow && this.width - 24 < 0.88 * span && xs.length <= 20;
    this.nodes = this.isStacked ? inTwoColumns(scene.nodes) : scene.nodes;
    this.root.classList.toggle("narrow", this.isNarrow);
    this.svg.setAttribute("aria-label", `Graph of ${xs.length} subsystems. An arrow runs from supplier to consumer.`);
    this.drawFoot();
    this.draw();
    const needed = this.world.getBBox().height + this.inset.top + this.inset.bottom + this.foot.offsetHeight;
    this.root.style.height = `${this.isNarrow && xs.length <= 20 ? Math.max(Math.ceil(needed), 220) : height}px`;
    if (!this.steered) this.fit();
  }

  resized() {
    if (this.root.clientWidth !== this.width) requestAnimationFrame(() => this.show(this.scene, this.height));
    else if (!this.steered) this.fit();
  }

  node(id) {
    return this.nodes.find((node) => node.id === id);
  }

  isSelected(...ids) {
    return String(ids) === String(this.selected);
  }

  fit() {
    const box = this.world.getBBox();
    const width = this.root.clientWidth;
    const height = this.root.clientHeight - this.inset.top - this.inset.bottom - this.foot.offsetHeight;
    if (!width || !box.width) return;
    const scale = Math.min((width - (this.isNarrow ? 12 : 24)) / box.width, height / box.height, 1.15);
    this.look({
      scale,
      x: width / 2 - scale * (box.x + box.width / 2),
      y: this.inset.top + height / 2 - scale * (box.y + box.height / 2),
    });
  }

  look(view) {
    this.view = view;
    this.world.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
  }

  drawFoot() {
    this.foot.replaceChildren();
    for (const { sign, name } of this.scene.drivers) {
      const entry = block("span", "driver", this.foot);
      block("span", "sign", entry, sign);
      entry.append(name);
    }
    if (this.scene.caption) block("div", "caption", this.foot, this.scene.caption);
  }

  draw() {
    this.world.replaceChildren();
    this.family = getComputedStyle(this.root).fontFamily;
    const [lines, boxes, labels] = [0, 1, 2].map(() => shape("g", {}, this.world));
    const taken = this.nodes.map((node) => ({ ...node, width: BOX.width + 14, height: heightOf(node) }));
    const routes = this.scene.edges.map((edge) => this.route(edge));
    // Arrowheads stay uncovered.
    taken.push(...routes.map((points) => ({ ...points.at(-2), width: 12, height: 12 })));
    this.scene.edges.forEach((edge, at) => {
      const isSelected = this.isSelected(...endsOf(edge));
      const isNear = [edge.from, edge.to, edge.end].some((id) => this.isSelected(id));
      const isCrowded = this.scene.edges.length > (edge.row === null ? 12 : 6);
      const attributes = {
        class: `edge ${edge.kind} ${isSelected ? "selected" : isNear && isCrowded ? "near" : ""}`,
        "data-edge": endsOf(edge),
      };
      this.drawArrow(edge, routes[at], shape("g", attributes, lines));
      const isNeeded = isSelected || edge.kind === "bad" || edge.marks.length > 0;
      this.drawLabel(edge, routes[at], routes, taken, isNeeded, shape("g", attributes, labels));
    });
    for (const node of this.nodes) this.drawNode(node, boxes);
  }

  // The gentlest bend that passes behind the fewest boxes. Opposite arrows each keep to their own side.
  route(edge) {
    const [from, to] = [this.node(edge.from), this.node(edge.to)];
    if (to.rows.length && (from !== to || edge.row !== null)) {
      const sides = [-1, 1].map((side) => sideways(from, to, edge.row, side));
      const cost = (points) => lengthOf(points) + 12 * points.filter((p) => this.nodes.some((n) => inside(p, n, -1))).length;
      return cost(sides[0]) <= cost(sides[1]) ? sides[0] : sides[1];
    }
    const others = this.nodes.filter((node) => node !== from && node !== to);
    const middle = this.nodes.reduce((sum, node) => sum + node.y, 0) / this.nodes.length;
    const isPaired = this.scene.edges.some((other) => other.from === edge.to && other.to === edge.from);
    const isUp = from.y <= middle || from.rows.length > 0;
    const tries =
      from === to
        ? [loop(from, isUp), loop(from, !isUp)]
        : (isPaired ? [22, 45, 70, 100] : [0, 25, -25, 50, -50, 80, -80]).map((bend) => arc(from, to, bend));
    const hidden = tries.map((points, at) => at + points.filter((p) => others.some((n) => inside(p, n, 6))).length);
    return tries[hidden.indexOf(Math.min(...hidden))];
  }

  describe(edge) {
    const to = this.node(edge.to);
    return `${this.node(edge.from).name} → ${(to.rows[edge.row] ?? to).name}: ${edge.label}`;
  }

  drawArrow(edge, points, group) {
    const tip = points.at(-1);
    const size = 8 + 1.5 * edge.width;
    const shaft = points.filter((p, at) => at < points.length / 2 || Math.hypot(p.x - tip.x, p.y - tip.y) > size - 3);
    const path = `M${shaft.map((point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`).join("L")}`;
    const turn = (Math.atan2(tip.y - shaft.at(-1).y, tip.x - shaft.at(-1).x) * 180) / Math.PI;
    shape("title", {}, group, this.describe(edge));
    shape("path", { class: "hit", d: path }, group);
    shape("path", { class: "line", d: path, "stroke-width": edge.width }, group);
    const head = `M0 0L${-size} ${size / 2.3}V${-size / 2.3}Z`;
    shape("path", { class: "head", d: head, transform: `translate(${tip.x} ${tip.y}) rotate(${turn})` }, group);
  }

  // A label goes where it covers nothing, if it can be clear of other arrows too, or else is left to the tooltip.
  drawLabel(edge, points, routes, taken, isNeeded, group) {
    const signs = 19 * Math.min(edge.marks.length, 3);
    const size = { width: this.measure(edge.label, "13px") + 12 + signs, height: 20 };
    const shares = edge.row === null ? [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8] : [0.7, 0.78, 0.6, 0.5, 0.4, 0.3, 0.2];
    const spots = shares.map((t) => ({ ...points[Math.floor(t * points.length)], ...size }));
    const free = spots.filter((tried) => !taken.some((other) => overlap(tried, other)));
    const isOnAnother = (tried) => routes.some((r) => r !== points && r.some((p) => overlap(tried, { ...p, width: 0, height: 0 })));
    const spot = free.find((tried) => !isOnAnother(tried)) ?? free[0] ?? (isNeeded && spots[0]);
    if (!spot) return;
    taken.push(spot);
    const label = shape("g", { class: "rate", transform: `translate(${spot.x} ${spot.y})` }, group);
    shape("rect", { x: -size.width / 2, y: -10, rx: 10, ...size }, label);
    shape("text", { x: -signs / 2 }, label, edge.label);
    this.drawMarks(edge.marks, size.width / 2 - 10, 0, label);
  }

  drawNode(node, parent) {
    const place = { transform: `translate(${node.x} ${node.y})`, "data-node": node.id };
    const group = shape("g", { class: `node ${this.isSelected(node.id) ? "selected" : ""}`, ...place }, parent);
    const top = -heightOf(node) / 2;
    const box = { x: -BOX.width / 2, y: top, rx: 10, width: BOX.width, height: heightOf(node) };
    shape("title", {}, group, node.note ? `${node.name} (${node.note})` : node.name);
    shape("rect", { class: "under", ...box }, group);
    shape("rect", { class: "box", fill: node.colour, stroke: node.colour, ...box }, group);
    const lines = this.wrap(node.name).map((words) => ["name", words]);
    if (lines.length === 1 && node.note) lines.push(["note", this.clip(node.note, "13px")]);
    const first = top + BOX.height / 2 - 9 * (lines.length - 1);
    lines.forEach(([kind, words], at) => shape("text", { class: kind, y: first + 18 * at }, group, words));
    node.rows.forEach((row, at) => this.drawRow(row, node.colour, top + BOX.height + ROW * (at + 0.5), group));
    this.drawMarks(node.marks, BOX.width / 2 - 14, top, group);
    return group;
  }

  drawRow(row, colour, y, parent) {
    const place = { transform: `translate(0 ${y})`, "data-source": row.id };
    const group = shape("g", { class: `source ${this.isSelected(row.id) ? "selected" : ""}`, ...place }, parent);
    const signs = 19 * Math.min(row.marks.length, 3);
    shape("title", {}, group, row.name);
    shape("rect", { x: 4 - BOX.width / 2, y: -ROW / 2, width: BOX.width - 8, height: ROW - 4, rx: 6, stroke: colour }, group);
    shape("text", { x: 11 - BOX.width / 2, y: -2 }, group, this.clip(row.name, "14px", signs));
    this.drawMarks(row.marks, BOX.width / 2 - 16, -2, group);
  }

  // Up to three drivers' signs, from right to left.
  drawMarks(marks, right, y, parent) {
    const rest = { sign: "+", title: marks.slice(2).map((mark) => mark.title).join("\n") };
    (marks.length > 3 ? [...marks.slice(0, 2), rest] : [...marks]).reverse().forEach(({ sign, title }, at) => {
      const group = shape("g", { class: "mark", transform: `translate(${right - 19 * at} ${y})` }, parent);
      shape("title", {}, group, title);
      shape("circle", { r: 9 }, group);
      shape("text", {}, group, sign);
    });
  }

  measure(words, font) {
    this.ruler.font = `${font} ${this.family}`;
    return this.ruler.measureText(words).width;
  }

  fits(words, font = "600 15px", taken = 0) {
    return this.measure(words, font) <= BOX.width - 18 - taken;
  }

  // Long names often differ only at the end, so the middle goes.
  clip(words, font, taken) {
    const letters = [...words];
    for (let kept = Math.min(letters.length, 40); !this.fits(words, font, taken) && kept > 3; kept--) {
      const tail = Math.floor(kept / 3);
      words = `${letters.slice(0, kept - tail).join("")}…${letters.slice(-tail).join("")}`;
    }
    return words;
  }

  wrap(name) {
    const words = name.split(" ");
    if (this.fits(name) || words.length === 1) return [this.clip(name)];
    let first = 1;
    while (this.fits(words.slice(0, first + 1).join(" "))) first++;
    return [words.slice(0, first), words.slice(first)].map((line) => this.clip(line.join(" ")));
  }
}
