// A pen for the few curves that are painted in every frame.

const ROOM_FOR_ARROW = 36;

/** Collects a canvas path, clipped to the screen: a canvas loses lines whose ends lie very far out. */
class ScreenPen {
  path = new Path2D();
  /** The visible pieces, as [x0, y0, x1, y1] in pixels. */
  pieces = [];

  constructor(camera) {
    this.camera = camera;
  }

  moveTo(x, y) {
    this.at = [this.camera.screenX(x), this.camera.screenY(y)];
  }

  lineTo(x, y) {
    const [x0, y0] = this.at;
    this.moveTo(x, y);
    const [dx, dy] = [this.at[0] - x0, this.at[1] - y0];
    let [enter, leave] = [0, 1];
    for (const [start, step, size] of [
      [x0, dx, this.camera.width],
      [y0, dy, this.camera.height],
    ]) {
      const [low, high] = [-start / step, (size - start) / step];
      [enter, leave] = [Math.max(enter, Math.min(low, high)), Math.min(leave, Math.max(low, high))];
    }
    if (!(enter < leave)) return;
    const piece = [x0 + enter * dx, y0 + enter * dy, x0 + leave * dx, y0 + leave * dy];
    const last = this.pieces.at(-1);
    if (!last || Math.abs(last[2] - piece[0]) + Math.abs(last[3] - piece[1]) > 0.01)
      this.path.moveTo(piece[0], piece[1]);
    this.path.lineTo(piece[2], piece[3]);
    this.pieces.push(piece);
  }

  /** Pixels along the visible part, at most `step` apart. */
  spots(step) {
    return this.pieces.flatMap(([x0, y0, x1, y1]) => {
      const length = Math.ceil(Math.hypot(x1 - x0, y1 - y0) / step);
      return Array.from({ length }, (_, k) => [x0 + ((x1 - x0) * k) / length, y0 + ((y1 - y0) * k) / length]);
    });
  }

  /** An arrowhead halfway along the visible part, if that is long enough. */
  arrow() {
    const lengths = this.pieces.map(([x0, y0, x1, y1]) => Math.hypot(x1 - x0, y1 - y0));
    let ahead = lengths.reduce((sum, length) => sum + length, 0) / 2;
    if (2 * ahead < ROOM_FOR_ARROW) return null;
    const k = lengths.findIndex((length) => (ahead -= length) < 0);
    const [x0, y0, x1, y1] = this.pieces[k];
    const [cos, sin] = [(x1 - x0) / lengths[k], (y1 - y0) / lengths[k]];
    const arrow = new Path2D();
    const place = new DOMMatrix([cos, sin, -sin, cos, x1 + ahead * cos, y1 + ahead * sin]);
    arrow.addPath(new Path2D("M9 0L-7 7L-3 0L-7 -7z"), place);
    return arrow;
  }
}
