// Paints a frame: the graticule, the latest bitmap of the edges moved into place, spare links, the route, and names.

/** Milliseconds of each frame that go to the next bitmap, and of rest before one is begun. */
const WORK_A_FRAME = 10;
const SETTLE_TIME = 60;
/** Past this scale the rim of the world is too large for a canvas. */
const RIM_SCALE = 1e5;
const BUTTONS_WIDTH = 215;
/** Up to how many visible vertices are all named, and up to how many a name may stand on a leader line. */
const MOST_NAMED = 250;
const MOST_LEADERS = 100;
/** With more of a route's hops on the screen, only its ends are marked and named. */
const MOST_NAMED_HOPS = 20;
const LONGEST_NAME = 32;
const COLORS = ["paper", "sea", "grid", "text", "muted", "edge", "cell", "point", "climb", "crossing", "descent"];

class Scene {
  ends = [null, null];
  route = null;
  hovered = null;
  /** The names in the last frame: each one's row and box, and whether it is on a leader line. */
  names = [];
  #picture = null;
  #job = null;
  #movedAt = -Infinity;
  #waiting = false;

  constructor(canvas, network, surface, camera, painted) {
    Object.assign(this, { canvas, network, surface, camera, painted, context: canvas.getContext("2d") });
    this.spareLinks = network.spareLinks();
    this.readTheme();
  }

  readTheme() {
    const style = getComputedStyle(this.canvas);
    this.theme = Object.fromEntries(COLORS.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
    this.theme.route = this.theme.crossing;
    this.font = style.fontFamily;
  }

  /** The camera or the colours have changed, so the bitmap is out of date. */
  moved() {
    this.#job = drawDensity(this.network, this.surface, { ...this.camera }, this.theme);
    this.#movedAt = performance.now();
    this.canvas.setAttribute("aria-busy", "true");
    this.repaint();
  }

  repaint() {
    this.stale = true;
    this.#askForFrame();
  }

  /** The vertex nearest to a pixel, if one is within reach. */
  vertexAt(left, top, reach) {
    let [nearest, least] = [null, reach * reach];
    for (let v = 0; v < this.network.size; v++) {
      const dx = this.camera.screenX(this.surface.x[v]) - left;
      const dy = this.camera.screenY(this.surface.y[v]) - top;
      if (dx * dx + dy * dy < least) [nearest, least] = [v, dx * dx + dy * dy];
    }
    return nearest;
  }

  pixelOf(v) {
    return [this.camera.screenX(this.surface.x[v]), this.camera.screenY(this.surface.y[v])];
  }

  #askForFrame() {
    if (!this.#waiting) requestAnimationFrame(() => this.#frame());
    this.#waiting = true;
  }

  #frame() {
    this.#waiting = false;
    const began = performance.now();
    while (this.#job && began - this.#movedAt > SETTLE_TIME && performance.now() - began < WORK_A_FRAME) {
      const { done, value } = this.#job.next();
      if (done) {
        [this.#picture, this.#job, this.stale] = [value, null, true];
        this.canvas.setAttribute("aria-busy", "false");
      }
    }
    if (this.stale) this.#paint();
    this.stale = false;
    if (this.#job) this.#askForFrame();
  }

  #paint() {
    const { context, camera, canvas, theme } = this;
    const [width, height] = [camera.width, camera.height].map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.lineCap = context.lineJoin = "round";
    context.fillStyle = this.network.facts.outline && camera.scale < RIM_SCALE ? theme.paper : theme.sea;
    context.fillRect(0, 0, camera.width, camera.height);
    this.#paintMap();
    this.room = new Room(camera);
    this.room.taken.push([camera.width - BUTTONS_WIDTH, 0, BUTTONS_WIDTH, BUTTONS_HEIGHT - 10]);
    this.#paintSpares();
    if (this.#picture) {
      const { bitmap, camera: then } = this.#picture;
      const [across, down] = [then.width, then.height].map((side) => (side * camera.scale) / then.scale);
      context.drawImage(bitmap, camera.screenX(then.x) - across / 2, camera.screenY(then.y) - down / 2, across, down);
    }
    const [source, target] = this.ends;
    if (source !== null && target === null) this.#paintNeighbours(source);
    for (const hop of this.route?.hops ?? []) this.#stroke(this.#edge(hop.from, hop.to), theme.sea, 6);
    for (const hop of this.route?.hops ?? []) this.#paintHop(hop);
    this.#paintVertices();
    if (canvas.matches(":focus-visible")) {
      this.#stroke(new Path2D(`M${camera.width / 2 - 8} ${camera.height / 2}h16m-8 -8v16`), theme.muted, 1);
    }
  }

  #paintMap() {
    const { context, camera, theme } = this;
    const { outline, grid } = this.network.facts;
    this.room = new Room(camera);
    if (outline) {
      const rim = new Path2D();
      for (let k = 0; k < outline.length && camera.scale < RIM_SCALE; k += 2) {
        rim.lineTo(camera.screenX(outline[k]), camera.screenY(outline[k + 1]));
      }
      context.fillStyle = theme.sea;
      context.fill(rim);
      this.#stroke(rim, theme.grid, 1);
    }
    for (const { curve, text } of grid) {
      const { path, pieces } = this.#curve(curve);
      this.#stroke(path, theme.grid, 0.7);
      const start = pieces.length && [pieces[0][0], Math.min(pieces[0][1], camera.height - 20)];
      const box = start && this.room.beside(start, ...this.#measure(text, "400 10px"));
      if (box) this.#write(text, box, theme.muted);
    }
  }

  #paintSpares() {
    const pen = new ScreenPen(this.camera);
    for (const [v, w] of this.spareLinks) this.surface.trace(v, w, this.camera.scale, pen);
    this.context.setLineDash([4, 5]);
    this.#stroke(pen, this.theme.cell, this.spareLinks.length > MOST_NAMED ? 0.4 : 1);
    this.context.setLineDash([]);
  }

  #paintNeighbours(v) {
    const { offsets, neighbours } = this.network;
    const pen = new ScreenPen(this.camera);
    for (let slot = offsets[v]; slot < offsets[v + 1]; slot++)
      this.surface.trace(v, neighbours[slot], this.camera.scale, pen);
    this.context.globalAlpha = 0.6;
    this.#stroke(pen, this.theme.climb, 1);
    this.context.globalAlpha = 1;
  }

  #paintHop({ from, to, leg }) {
    const pen = this.#edge(from, to);
    this.#stroke(pen, this.theme[leg], 3);
    this.room.taken.push(...pen.spots(6).map(([x, y]) => [x, y, 0, 0]));
    const arrow = pen.arrow();
    this.context.fillStyle = this.theme[leg];
    if (arrow) this.context.fill(arrow);
  }

  #paintVertices() {
    const ends = this.ends.filter((v) => v !== null);
    const stops = (this.route?.path ?? []).filter((v) => this.camera.shows(this.surface.x[v], this.surface.y[v]));
    const marked = new Set([this.hovered ?? [], ends, stops.length > MOST_NAMED_HOPS + 1 ? [] : stops].flat());
    for (const v of [...marked].reverse()) {
      const [dot, [x, y]] = [new Path2D(), this.pixelOf(v)];
      dot.arc(x, y, ends.includes(v) ? 5.5 : 3.5, 0, 2 * Math.PI);
      this.#stroke(dot, this.theme.sea, 3);
      this.context.fillStyle = this.theme.text;
      this.context.fill(dot);
    }
    const visible = this.#picture?.visible ?? [];
    const others = visible.length > MOST_NAMED || !this.network.facts.names ? [] : visible.filter((v) => !marked.has(v));
    this.room.dots = [...marked, ...(visible.length > MOST_NAMED ? stops : visible)].map((v) => this.pixelOf(v));
    this.names = [];
    for (const v of marked) {
      const isEnd = ends.includes(v);
      this.#name(v, `${isEnd || v === this.hovered ? 700 : 400} ${isEnd ? 15 : 12}px`, this.theme.text, true);
    }
    const unnamed = others.filter((v) => !this.#name(v, "400 10px", this.theme.muted, others.length <= MOST_LEADERS));
    this.painted({ faded: this.#picture?.faded, unnamed: unnamed.length, visible: visible.length });
  }

  /** Write a vertex's name beside it or, if that is allowed, on a leader line. Returns whether there was room. */
  #name(v, font, color, mayLead) {
    const letters = [...this.network.name(v)];
    const text = letters.slice(0, LONGEST_NAME).join("") + (letters.length > LONGEST_NAME ? "…" : "");
    const [pixel, size] = [this.pixelOf(v), this.#measure(text, font)];
    const beside = this.room.beside(pixel, ...size);
    const { box, tip } = beside ? { box: beside } : (mayLead && this.room.away(pixel, ...size)) || {};
    if (!box) return false;
    if (tip) this.#stroke(new Path2D(`M${pixel}L${tip}`), color, 0.8);
    this.#write(text, box, color);
    this.names.push({ row: this.network.rows[v], box, leader: Boolean(tip) });
    return true;
  }

  /** Choose a font such as "400 10px", and give the width and the height of a text in it. */
  #measure(text, font) {
    this.context.font = `${font} ${this.font}`;
    return [this.context.measureText(text).width, parseFloat(font.split(" ")[1])];
  }

  #write(text, box, color) {
    const { context } = this;
    this.room.taken.push(box);
    Object.assign(context, { textBaseline: "top", strokeStyle: this.theme.sea, lineWidth: 3, fillStyle: color });
    context.strokeText(text, box[0], box[1]);
    context.fillText(text, box[0], box[1]);
  }

  #edge(v, w) {
    const pen = new ScreenPen(this.camera);
    this.surface.trace(v, w, 4 * this.camera.scale, pen);
    return pen;
  }

  /** A pen that has traced flat coordinates, which are null at a break. */
  #curve(coordinates) {
    const pen = new ScreenPen(this.camera);
    for (let k = 0; k < coordinates.length; k += 2) {
      if (coordinates[k] === null) continue;
      pen[(coordinates[k - 2] ?? null) === null ? "moveTo" : "lineTo"](coordinates[k], coordinates[k + 1]);
    }
    return pen;
  }

  #stroke(drawn, color, width) {
    Object.assign(this.context, { strokeStyle: color, lineWidth: width });
    this.context.stroke(drawn.path ?? drawn);
  }
}
