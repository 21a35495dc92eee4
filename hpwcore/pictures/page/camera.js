// What part of the surface is on the screen, and the mouse, touch and keys that move it.

const CLICK_SLACK = 5;
const BUTTONS_HEIGHT = 58;
const KEY_STEP = 80;
const ZOOM_STEP = 1.6;

/** The centre of the view, its scale in pixels a unit, and its size in pixels. */
class Camera {
  x = 0;
  y = 0;
  scale = 1;
  width = 1;
  height = 1;
  scales = [0, Infinity];

  screenX(x) {
    return this.width / 2 + (x - this.x) * this.scale;
  }

  screenY(y) {
    return this.height / 2 - (y - this.y) * this.scale;
  }

  /** Whether a position is on the screen, and this far from its border. */
  shows(x, y, margin = 0) {
    const [across, up] = [Math.abs(x - this.x) * this.scale, Math.abs(y - this.y) * this.scale];
    return across <= this.width / 2 - margin && up <= this.height / 2 - margin;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
  }

  /** Zoom so that what lies under one pixel stays there. */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    this.pan(this.width / 2 - left, this.height / 2 - top);
    this.scale = Math.min(Math.max(this.scale * factor, this.scales[0]), this.scales[1]);
    this.pan(left - this.width / 2, top - this.height / 2);
  }

  /** Let a box fill this share of the screen, clear of the buttons. A box without extent is only centred. */
  frame({ left, right, bottom, top }, share) {
    [this.x, this.y] = [(left + right) / 2, (bottom + top) / 2];
    const height = Math.max(Math.min(share * this.height, this.height - 2 * BUTTONS_HEIGHT), this.height / 2);
    const scale = Math.min((share * this.width) / (right - left), height / (top - bottom));
    if (Number.isFinite(scale)) this.zoom(scale / this.scale);
  }
}

/** A pen that only records the box around what it is given. */
class Box {
  left = Infinity;
  right = -Infinity;
  bottom = Infinity;
  top = -Infinity;

  lineTo(x, y) {
    [this.left, this.right] = [Math.min(this.left, x), Math.max(this.right, x)];
    [this.bottom, this.top] = [Math.min(this.bottom, y), Math.max(this.top, y)];
  }

  moveTo(x, y) {
    this.lineTo(x, y);
  }
}

/** Dragging pans, the wheel and two fingers zoom, and a press that does not move is a click. */
function followPointers(canvas, camera, { moved, clicked, hovered }) {
  const pressed = new Map();
  let travel = 0;
  const grip = () => {
    const [a, b = a] = pressed.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    travel = pressed.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pressed.has(event.pointerId)) return hovered(event.offsetX, event.offsetY);
    const before = grip();
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    travel += Math.hypot(after.x - before.x, after.y - before.y);
    camera.pan(after.x - before.x, after.y - before.y);
    if (before.spread && after.spread) camera.zoom(after.spread / before.spread, after.x, after.y);
    moved();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_SLACK)
      clicked(event.offsetX, event.offsetY, event.pointerType);
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hovered(-Infinity, -Infinity));
  const onWheel = (event) => {
    event.preventDefault();
    // A pinch on a touchpad arrives as a slow wheel with the control key.
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    camera.zoom(Math.exp(-Math.max(-300, Math.min(pixels, 300)) / 400), event.offsetX, event.offsetY);
    moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

/** What each key does to the camera. */
function cameraKeys(camera) {
  return {
    ArrowLeft: () => camera.pan(KEY_STEP, 0),
    ArrowRight: () => camera.pan(-KEY_STEP, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP),
    ArrowDown: () => camera.pan(0, -KEY_STEP),
    "+": () => camera.zoom(ZOOM_STEP),
    "=": () => camera.zoom(ZOOM_STEP),
    "-": () => camera.zoom(1 / ZOOM_STEP),
  };
}
