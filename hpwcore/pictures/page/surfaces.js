// Where vertices and edges lie, as in surfaces.py and globe.py. An edge is traced into a pen, which has
// moveTo and lineTo, in as many pieces as the scale (pixels a unit) calls for.

const ARCH_HEIGHT = 0.35;
const MOST_PIECES = 400;

function surfaceOf({ facts, points, size }) {
  const kinds = { plane: Plane, line: Arches, world: World, region: Region };
  const surface = new kinds[facts.surface](points, size);
  for (let v = 0; v < size; v++) [surface.x[v], surface.y[v]] = surface.position(v);
  return surface;
}

/** Pieces enough to stay within a third of a pixel of a curve that turns by this angle. */
function piecesFor(pixels, turn) {
  return Math.min(Math.ceil(Math.sqrt(pixels * turn * 0.4)), MOST_PIECES) || 1;
}

class Plane {
  constructor(points, size) {
    this.points = points;
    this.x = new Float64Array(size);
    this.y = new Float64Array(size);
  }

  position(v) {
    return [this.points[2 * v], this.points[2 * v + 1]];
  }

  length(v, w) {
    const dx = this.x[v] - this.x[w];
    const dy = this.y[v] - this.y[w];
    return Math.sqrt(dx * dx + dy * dy);
  }

  /** How far an edge of this length may stray from the box around its ends. */
  bulge() {
    return 0;
  }

  trace(v, w, scale, pen) {
    pen.moveTo(this.x[v], this.y[v]);
    pen.lineTo(this.x[w], this.y[w]);
  }
}

class Arches extends Plane {
  bulge(v, w, length) {
    return ARCH_HEIGHT * length;
  }

  trace(v, w, scale, pen) {
    const span = this.x[w] - this.x[v];
    const pieces = piecesFor(Math.abs(span) * scale, 2 * Math.PI);
    pen.moveTo(this.x[v], 0);
    for (let k = 1; k <= pieces; k++) {
      const angle = (Math.PI * k) / pieces;
      pen.lineTo(this.x[v] + (span * (1 - Math.cos(angle))) / 2, ARCH_HEIGHT * Math.abs(span) * Math.sin(angle));
    }
  }
}

/** Unit vectors, turned so that the map's centre is (1, 0, 0). `project` leaves its result in `px` and `py`. */
class Globe extends Plane {
  px = 0.5;
  py = 0.5;

  position(v) {
    this.project(...this.points.subarray(3 * v, 3 * v + 3));
    return [this.px, this.py];
  }

  length(v, w) {
    const p = this.points;
    const dx = p[3 * v] - p[3 * w];
    const dy = p[3 * v + 1] - p[3 * w + 1];
    const dz = p[3 * v + 2] - p[3 * w + 2];
    return 2 * Math.asin(Math.min(Math.sqrt(dx * dx + dy * dy + dz * dz) / 2, 1));
  }

  /** About how far the edge's curve turns on the map. */
  turn(v, w, length) {
    return length;
  }

  bulge(v, w, length) {
    return this.turn(v, w, length) * Math.max(length, Math.abs(this.x[v] - this.x[w]));
  }

  trace(v, w, scale, pen) {
    const p = this.points;
    const [ax, ay, az] = [p[3 * v], p[3 * v + 1], p[3 * v + 2]];
    const cosine = ax * p[3 * w] + ay * p[3 * w + 1] + az * p[3 * w + 2];
    let [tx, ty, tz] = [p[3 * w] - cosine * ax, p[3 * w + 1] - cosine * ay, p[3 * w + 2] - cosine * az];
    // Between copies or antipodes, any direction will do.
    if (tx * tx + ty * ty + tz * tz < 1e-28) [tx, ty, tz] = Math.abs(az) < 0.9 ? [ay, -ax, 0] : [0, az, -ay];
    const norm = Math.sqrt(tx * tx + ty * ty + tz * tz);
    const angle = this.length(v, w);
    const turn = this.turn(v, w, angle);
    const pieces = piecesFor(Math.max(angle, turn / 2) * scale, turn);
    let [x, y, z] = [ax, ay, az];
    pen.moveTo(this.x[v], this.y[v]);
    for (let k = 1; k < pieces; k++) {
      const along = Math.cos((angle * k) / pieces);
      const aside = Math.sin((angle * k) / pieces) / norm;
      const [nx, ny, nz] = [along * ax + aside * tx, along * ay + aside * ty, along * az + aside * tz];
      this.crossSeam(x, y, z, nx, ny, nz, pen);
      this.project((x = nx), (y = ny), (z = nz));
      pen.lineTo(this.px, this.py);
    }
    this.crossSeam(x, y, z, p[3 * w], p[3 * w + 1], p[3 * w + 2], pen);
    pen.lineTo(this.x[w], this.y[w]);
  }

  crossSeam() {}
}

/** Lambert's azimuthal equal-area projection. */
class Region extends Globe {
  project(x, y, z) {
    const factor = Math.sqrt(2 / (1 + x));
    this.px = factor * y;
    this.py = factor * z;
  }
}

/** The Equal Earth projection. */
class World extends Globe {
  constructor(points, size) {
    super(points, size);
    this.longitudes = Float64Array.from({ length: size }, (_, v) => Math.atan2(points[3 * v + 1], points[3 * v]));
  }

  project(x, y, z) {
    const sine = (Math.sqrt(3) / 2) * z;
    const theta = Math.asin(sine);
    const square = theta * theta;
    const sixth = square * square * square;
    const slope = 1.340264 - 3 * 0.081106 * square + sixth * (7 * 0.000893 + 9 * 0.003796 * square);
    this.px = ((2 / Math.sqrt(3)) * Math.atan2(y, x) * Math.sqrt(1 - sine * sine)) / slope;
    this.py = theta * (1.340264 - 0.081106 * square + sixth * (0.000893 + 0.003796 * square));
  }

  turn(v, w, length) {
    const apart = Math.abs(this.longitudes[v] - this.longitudes[w]);
    return Math.max(length, Math.min(apart, 2 * Math.PI - apart));
  }

  /** If the step from a to b leaves the map on one side, draw up to the rim and go on from the other. */
  crossSeam(ax, ay, az, bx, by, bz, pen) {
    if (ay * by > 0 || Math.abs(Math.atan2(ay, ax) - Math.atan2(by, bx)) <= Math.PI) return;
    const share = Math.abs(ay) / (Math.abs(ay) + Math.abs(by)) || 0;
    const [x, z] = [ax + share * (bx - ax), az + share * (bz - az)];
    this.project(-1, 0, z / Math.hypot(x, z));
    const rim = Math.sign(Math.atan2(ay, ax)) * this.px;
    pen.lineTo(rim, this.py);
    pen.moveTo(-rim, this.py);
  }
}
