// Draws the edges and points into a bitmap, a slice at a time, so that no frame waits for them. Ink is added
// up per pixel and then shaded, which keeps a crowd of edges from becoming a blob, and needs no GPU.

const MOST_PIXELS = 3e6;
/** The total length of the edges that are drawn, in pixels. Past it, long edges are sampled. */
const MOST_INK = 8e6;
/** A longer edge gets no more ink than one of this many pixels, unless edges are few. */
const FADE_LENGTH = 30;
const WORK_A_SLICE = 2000;

/** A pen that adds antialiased lines to a grid of ink. */
class Ink {
  weight = 1;
  x = 0.5;
  y = 0.5;

  constructor(camera) {
    this.camera = camera;
    this.amounts = new Float32Array(camera.width * camera.height);
  }

  moveTo(x, y) {
    this.x = this.camera.screenX(x) - 0.5;
    this.y = this.camera.screenY(y) - 0.5;
  }

  lineTo(toX, toY) {
    const { x, y } = this;
    const { width, height } = this.camera;
    this.moveTo(toX, toY);
    if (Math.abs(this.x - x) > Math.abs(this.y - y)) this.stroke(x, y, this.x, this.y, width, height, 1, width);
    else this.stroke(y, x, this.y, this.x, height, width, width, 1);
  }

  /** Step along the axis u, on which the line is longer, and share each step between two pixels on the axis v. */
  stroke(u0, v0, u1, v1, uSize, vSize, uStride, vStride) {
    const slope = (v1 - v0) / (u1 - u0);
    const amount = this.weight * Math.sqrt(1 + slope * slope);
    const { amounts } = this;
    const end = Math.min(Math.max(u0, u1), uSize);
    for (let u = Math.max(Math.ceil(Math.min(u0, u1)), 0); u < end; u++) {
      const v = v0 + (u - u0) * slope;
      if (!(v >= 0 && v < vSize - 1)) continue;
      const pixel = (u | 0) * uStride + (v | 0) * vStride;
      amounts[pixel] += amount * (1 - v + (v | 0));
      amounts[pixel + vStride] += amount * (v - (v | 0));
    }
  }
}

/** A generator that yields often, and returns the bitmap with the camera that it was drawn for. */
function* drawDensity(network, surface, view, theme) {
  const ratio = Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (view.width * view.height)));
  const [width, height] = [Math.ceil(view.width * ratio), Math.ceil(view.height * ratio)];
  const camera = Object.assign(new Camera(), view, { width, height, scale: view.scale * ratio });

  // How many visible edges have a length of up to 2^k pixels.
  const counts = new Float64Array(14);
  yield* eachVisibleEdge(network, surface, camera, (v, w, pixels) => counts[Math.min(32 - Math.clz32(pixels), 13)]++);
  const inkUpTo = (limit) => counts.reduce((sum, count, k) => sum + count * Math.min(0.75 * 2 ** k, limit), 0);
  let whole = Infinity;
  while (inkUpTo(whole) > MOST_INK && whole > 1) whole = Math.min(whole, 2 ** 13) / 1.3;

  const ink = new Ink(camera);
  const fade = Math.max(FADE_LENGTH * ratio, (0.5 * width * height) / counts.reduce((a, b) => a + b) / ratio);
  let faded = false;
  yield* eachVisibleEdge(network, surface, camera, (v, w, pixels, slot) => {
    const chance = Math.min(whole / pixels, 1);
    faded ||= pixels > Math.min(fade, whole);
    // The same edges are picked in every frame.
    if ((Math.imul(slot, 0x9e3779b1) >>> 0) / 2 ** 32 >= chance) return;
    ink.weight = Math.min(fade / pixels, 1) / chance;
    surface.trace(v, w, camera.scale, ink);
  });

  const image = new ImageData(width, height);
  yield* shade(image, ink.amounts, channels(theme.edge));
  const visible = yield* stampPoints(image, surface, camera, ratio, channels(theme.point));
  const bitmap = Object.assign(document.createElement("canvas"), { width, height });
  bitmap.getContext("2d").putImageData(image, 0, 0);
  return { bitmap, camera, faded, visible };
}

function* eachVisibleEdge(network, surface, camera, visit) {
  for (let v = 0; v < network.size;) {
    v = visitEdges(network, surface, camera, visit, v);
    yield;
  }
}

/** Visit the visible edges of a slice of the vertices from v on. Returns the next vertex. */
function visitEdges({ offsets, neighbours, size, spare }, surface, camera, visit, v) {
  const { x, y } = surface;
  const [across, up] = [camera.width / 2 / camera.scale, camera.height / 2 / camera.scale];
  const longest = 4 * (camera.width + camera.height);
  for (const stop = offsets[v] + WORK_A_SLICE; v < size && offsets[v] < stop; v++) {
    for (let slot = offsets[v + 1] - 1; slot >= offsets[v] && neighbours[slot] > v; slot--) {
      if (spare?.[slot]) continue; // the scene draws these, dashed
      const w = neighbours[slot];
      const length = surface.length(v, w);
      const bulge = surface.bulge(v, w, length);
      if (Math.abs(x[v] + x[w] - 2 * camera.x) > Math.abs(x[v] - x[w]) + 2 * (across + bulge)) continue;
      if (Math.abs(y[v] + y[w] - 2 * camera.y) > Math.abs(y[v] - y[w]) + 2 * (up + bulge)) continue;
      // An edge far longer than the screen says nothing here, unless it ends here.
      const pixels = length * camera.scale;
      if (pixels < longest || camera.shows(x[v], y[v]) || camera.shows(x[w], y[w])) {
        visit(v, w, Math.min(pixels, longest), slot);
      }
    }
  }
  return v;
}

/** Opacity grows with the ink, and levels off. The more ink there is in all, the more it takes. */
function* shade(image, amounts, color) {
  let [total, inked] = [0, 1];
  for (let pixel = 0; pixel < amounts.length; pixel += 37) {
    total += amounts[pixel];
    inked += amounts[pixel] > 0;
  }
  const half = Math.max(0.9, (2.2 * total) / inked);
  const pixels = new Uint32Array(image.data.buffer);
  const rgb = color[0] | (color[1] << 8) | (color[2] << 16);
  const shadeRange = (begin, end) => {
    for (let k = begin; k < end; k++) pixels[k] = rgb | (((235 * amounts[k]) / (amounts[k] + half)) << 24);
  };
  for (let begin = 0; begin < amounts.length; begin += 50 * WORK_A_SLICE) {
    shadeRange(begin, Math.min(begin + 50 * WORK_A_SLICE, amounts.length));
    yield;
  }
}

/** Paint a dot for each vertex on the screen, the smaller the more there are. Returns those vertices. */
function* stampPoints(image, { x, y }, camera, ratio, color) {
  const visible = [];
  for (let v = 0; v < x.length; v++) if (camera.shows(x[v], y[v])) visible.push(v);
  const spacing = Math.sqrt((image.width * image.height) / visible.length);
  const radius = Math.max(Math.min(0.07 * spacing, 3.2 * ratio), 0.4);
  for (const [count, v] of visible.entries()) {
    stamp(image, camera.screenX(x[v]) - 0.5, camera.screenY(y[v]) - 0.5, radius, color);
    if (count % WORK_A_SLICE === 0) yield;
  }
  return visible;
}

function stamp({ data, width, height }, x, y, radius, color) {
  const reach = radius + 0.5;
  for (let row = Math.max(Math.ceil(y - reach), 0); row < Math.min(y + reach, height); row++) {
    for (let column = Math.max(Math.ceil(x - reach), 0); column < Math.min(x + reach, width); column++) {
      const cover = Math.min(reach - Math.sqrt((column - x) ** 2 + (row - y) ** 2), 1);
      if (cover <= 0) continue;
      const at = 4 * (row * width + column);
      const alpha = cover + (data[at + 3] / 255) * (1 - cover);
      for (let k = 0; k < 3; k++) data[at + k] += ((color[k] - data[at + k]) * cover) / alpha;
      data[at + 3] = 255 * alpha;
    }
  }
}

function channels(hex) {
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
}
