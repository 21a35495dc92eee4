// Finds room for names. A name stands beside its own dot and clear of all others, or at the end of a leader line.

/** In pixels: how far a name keeps from another vertex's dot, and how far out it may go on a leader line. */
const CLEARANCE = 5;
const LEADER_LENGTHS = [16, 30, 46, 64, 86];
const DIRECTIONS = Array.from({ length: 12 }, (_, k) => [Math.cos((k * Math.PI) / 6), Math.sin((k * Math.PI) / 6)]);

/** What one frame has no room for. Boxes are [left, top, width, height]. */
class Room {
  taken = [];
  /** The pixels of the dots that a name must not seem to belong to. */
  dots = [];

  constructor(camera) {
    this.camera = camera;
  }

  /** A free box at a corner of a pixel, or undefined. */
  beside([x, y], width, height) {
    const gap = height / 3;
    const corners = [y - gap - height, y + gap].flatMap((top) => [
      [x + gap, top, width, height],
      [x - gap - width, top, width, height],
    ]);
    return corners.find((box) => this.#isFree(box, [x, y]));
  }

  /** The nearest free box farther out, with the pixel at which a leader line meets it; or undefined. */
  away([x, y], width, height) {
    for (const length of LEADER_LENGTHS) {
      for (const [across, down] of DIRECTIONS) {
        const tip = [x + length * across, y + length * down];
        const shift = (toward) => (Math.abs(toward) < 0.1 ? 0.5 : toward < 0 ? 1 : 0);
        const box = [tip[0] - shift(across) * width, tip[1] - shift(down) * height, width, height];
        if (this.#isFree(box, [x, y])) return { box, tip };
      }
    }
  }

  #isFree([left, top, width, height], [ownX, ownY]) {
    const [right, bottom] = [left + width, top + height];
    const isClearOf = ([x, y]) =>
      (x === ownX && y === ownY) || Math.max(left - x, x - right, top - y, y - bottom) > CLEARANCE;
    return (
      Math.min(left, top, this.camera.width - right, this.camera.height - bottom) >= 0 &&
      this.taken.every(([l, t, w, h]) => left > l + w || right < l || top > t + h || bottom < t) &&
      this.dots.every(isClearOf)
    );
  }
}
