// Draws a scene from scene.py as SVG. Users' words only ever go into textContent.

const BOX = { width: 136, height: 50 };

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
  Math.abs(point.x - node.x) < BOX.width / 2 + margin && Math.abs(point.y - node.y) < BOX.height / 2 + margin;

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
    y: node.y + (up ? -1 : 1) * (BOX.height / 2 + 2 + 30 * Math.sin(Math.PI * t) ** 0.8 || 0),
  }));
}

class Graph {
  constructor(parent) {
    this.root = block("div", "graph", parent);
    this.svg = shape("svg", { role: "img" }, this.root);
    this.world = shape("g", {}, this.svg);
    this.caption = block("div", "caption", this.root);
    this.ruler = document.createElement("canvas").getContext("2d");
    this.inset = { top: 12, bottom: 12 };
    this.selected = [];
    new ResizeObserver(() => this.scene && !this.steered && this.fit()).observe(this.root);
  }

  show(scene, height) {
    this.scene = scene;
    this.root.style.height = `${height}px`;
    this.caption.textContent = scene.caption;
    this.svg.setAttribute("aria-label", `Graph of ${scene.nodes.length} subsystems. An arrow runs from supplier to consumer.`);
    this.draw();
    if (!this.steered) this.fit();
  }

  node(id) {
    return this.scene.nodes.find((node) => node.id === id);
  }

  fit() {
    const box = this.world.getBBox();
    const width = this.root.clientWidth;
    const height = this.root.clientHeight - this.inset.top - this.inset.bottom - (this.caption.textContent ? 16 : 0);
    if (!width || !box.width) return;
    const scale = Math.min((width - 24) / box.width, height / box.height, 1.15);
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

  draw() {
    this.world.replaceChildren();
    this.family = getComputedStyle(this.root).fontFamily;
    const [lines, boxes, labels] = [0, 1, 2].map(() => shape("g", {}, this.world));
    const taken = this.scene.nodes.map((node) => ({ ...node, width: BOX.width + 14, height: BOX.height }));
    const routes = this.scene.edges.map((edge) => this.route(edge));
    // Arrowheads stay uncovered.
    taken.push(...routes.map((points) => ({ ...points.at(-2), width: 12, height: 12 })));
    this.scene.edges.forEach((edge, at) => {
      const ends = [edge.from, edge.to];
      const isSelected = String(ends) === String(this.selected);
      const isNear = this.selected.length === 1 && ends.includes(this.selected[0]);
      const isCrowded = this.scene.edges.length > 12;
      const attributes = {
        class: `edge ${edge.kind} ${isSelected ? "selected" : isNear && isCrowded ? "near" : ""}`,
        "data-edge": ends,
      };
      this.drawArrow(edge, routes[at], shape("g", attributes, lines));
      const isNeeded = isSelected || edge.kind === "bad";
      this.drawLabel(edge, routes[at], taken, isNeeded, shape("g", attributes, labels));
    });
    for (const node of this.scene.nodes) this.drawNode(node, boxes);
  }

  // The gentlest bend that passes behind the fewest boxes. Opposite arrows each keep to their own side.
  route(edge) {
    const [from, to] = [this.node(edge.from), this.node(edge.to)];
    const others = this.scene.nodes.filter((node) => node !== from && node !== to);
    const middle = this.scene.nodes.reduce((sum, node) => sum + node.y, 0) / this.scene.nodes.length;
    const isPaired = this.scene.edges.some((other) => other.from === edge.to && other.to === edge.from);
    const tries =
      from === to
        ? [loop(from, from.y <= middle), loop(from, from.y > middle)]
        : (isPaired ? [22, 45, 70, 100] : [0, 25, -25, 50, -50, 80, -80]).map((bend) => arc(from, to, bend));
    const hidden = tries.map((points, at) => at + points.filter((p) => others.some((n) => inside(p, n, 6))).length);
    return tries[hidden.indexOf(Math.min(...hidden))];
  }

  drawArrow(edge, points, group) {
    const tip = points.at(-1);
    const size = 8 + 1.5 * edge.width;
    const shaft = points.filter((p, at) => at < points.length / 2 || Math.hypot(p.x - tip.x, p.y - tip.y) > size - 3);
    const path = `M${shaft.map((point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`).join("L")}`;
    const turn = (Math.atan2(tip.y - shaft.at(-1).y, tip.x - shaft.at(-1).x) * 180) / Math.PI;
    shape("title", {}, group, `${this.node(edge.from).name} → ${this.node(edge.to).name}: ${edge.label}`);
    shape("path", { class: "hit", d: path }, group);
    shape("path", { class: "line", d: path, "stroke-width": edge.width }, group);
    const head = `M0 0L${-size} ${size / 2.3}V${-size / 2.3}Z`;
    shape("path", { class: "head", d: head, transform: `translate(${tip.x} ${tip.y}) rotate(${turn})` }, group);
  }

  // A label goes where it covers nothing, or else is left to the tooltip.
  drawLabel(edge, points, taken, isNeeded, group) {
    const size = { width: this.measure(edge.label, "13px") + 12, height: 20 };
    const spots = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8].map((t) => ({ ...points[Math.floor(t * points.length)], ...size }));
    const spot = spots.find((tried) => !taken.some((other) => overlap(tried, other))) ?? (isNeeded && spots[0]);
    if (!spot) return;
    taken.push(spot);
    const label = shape("g", { class: "rate", transform: `translate(${spot.x} ${spot.y})` }, group);
    shape("rect", { x: -size.width / 2, y: -10, rx: 10, ...size }, label);
    shape("text", {}, label, edge.label);
  }

  drawNode(node, parent) {
    const isSelected = String(this.selected) === String(node.id);
    const place = { transform: `translate(${node.x} ${node.y})`, "data-node": node.id };
    const group = shape("g", { class: `node ${isSelected ? "selected" : ""}`, ...place }, parent);
    const box = { x: -BOX.width / 2, y: -BOX.height / 2, rx: 10, ...BOX };
    shape("title", {}, group, node.note ? `${node.name} (${node.note})` : node.name);
    shape("rect", { class: "under", ...box }, group);
    shape("rect", { class: "box", fill: node.colour, stroke: node.colour, ...box }, group);
    const lines = this.wrap(node.name).map((words) => ["name", words]);
    if (lines.length === 1 && node.note) lines.push(["note", this.clip(node.note, "12px")]);
    lines.forEach(([kind, words], at) => shape("text", { class: kind, y: 18 * at - 9 * (lines.length - 1) }, group, words));
    return group;
  }

  measure(words, font) {
    this.ruler.font = `${font} ${this.family}`;
    return this.ruler.measureText(words).width;
  }

  fits(words, font = "600 15px") {
    return this.measure(words, font) <= BOX.width - 18;
  }

  // Long names often differ only at the end, so the middle goes.
  clip(words, font) {
    const letters = [...words];
    for (let kept = Math.min(letters.length, 40); !this.fits(words, font) && kept > 3; kept--) {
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
