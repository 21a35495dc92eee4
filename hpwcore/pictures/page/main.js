// Joins the parts: the two ends of the route are all the state there is, beside the camera.

const REACH = { mouse: 14, touch: 26 };
const DEEPEST_ZOOM = 1e13;
const ENDS = ["from", "to"];
const DOUBLE_CLICK_TIME = 500;

class Viewer {
  constructor(network) {
    this.network = network;
    this.surface = surfaceOf(network);
    this.camera = new Camera();
    this.canvas = document.getElementById("map");
    this.inputs = ["source", "target"].map((id) => document.getElementById(id));
    this.scene = new Scene(this.canvas, network, this.surface, this.camera, (painted) =>
      describePicture(network, this.scene.spareLinks.length, painted),
    );
    describeNetwork(network.facts);
    this.resize();
    this.followAddress();
    this.listen();
  }

  /** Show the route in the page's address, as in #from=12&to=7, or else the one that the page was written with. */
  followAddress() {
    const { facts, labels } = this.network;
    const stated = new URLSearchParams(location.hash.slice(1));
    const rows = location.hash ? ENDS.map((end) => parseInt(stated.get(end))) : facts.route;
    this.show(...ENDS.map((_, end) => labels[rows[end]] ?? null));
    this.showHops(this.scene.route?.hops);
  }

  /** Choose the two ends. They go into the address, so that Reload, Back and a copied link keep them. */
  select(...ends) {
    if (ends.some((v, end) => v !== this.scene.ends[end])) {
      history.pushState(null, "", `#${ends.map((v, end) => `${ENDS[end]}=${this.network.rows[v] ?? ""}`).join("&")}`);
    }
    this.show(...ends);
  }

  show(source, target) {
    const { scene, network } = this;
    scene.ends = [source, target];
    scene.route = source === null || target === null ? null : network.route(source, target);
    this.nameEnds();
    const parts = scene.route
      ? describeRoute(network, scene.route, (hop) => this.showHops([hop]))
      : describeSource(network, source);
    document.getElementById("result").replaceChildren(...parts);
    document.getElementById("show-route").disabled = !scene.route?.hops.length;
    scene.repaint();
  }

  nameEnds() {
    this.scene.ends.forEach((v, end) => (this.inputs[end].value = v === null ? "" : this.network.name(v)));
  }

  /** A click fills the end that is missing, or starts a new route. */
  pick(v) {
    const [source, target] = this.scene.ends;
    const isRepeated = v === this.picked?.v && performance.now() - this.picked.at < DOUBLE_CLICK_TIME;
    this.picked = { v, at: performance.now() };
    const isOnlyEnd = (source === null || target === null) && v === (source ?? target);
    if (v === null || isRepeated || isOnlyEnd) return;
    if (source === null) this.select(v, target);
    else if (target === null) this.select(source, v);
    else this.select(v, null);
  }

  found(end, v, isLeaving) {
    this.select(...this.scene.ends.with(end, v));
    const { surface, camera, scene } = this;
    if (scene.route?.hops.length) return this.showHops(scene.route.hops);
    if (!camera.shows(surface.x[v], surface.y[v], REACH.touch)) [camera.x, camera.y] = [surface.x[v], surface.y[v]];
    if (!isLeaving) this.inputs[1 - end].focus();
    scene.moved();
  }

  resize() {
    const { camera, canvas, overview } = this;
    const untouched = !overview || ["x", "y", "scale"].every((key) => camera[key] === overview[key]);
    Object.assign(camera, { width: canvas.clientWidth || 1, height: canvas.clientHeight || 1 });
    if (untouched) this.showAll();
    else this.scene.moved();
  }

  showAll() {
    const [box, { x, y }, { outline, grid }] = [new Box(), this.surface, this.network.facts];
    x.forEach((_, v) => box.lineTo(x[v], y[v]));
    if (this.surface instanceof Arches) box.top = ARCH_HEIGHT * (box.right - box.left);
    if (outline && box.right - box.left > Math.PI) {
      for (let k = 0; k < outline.length; k += 2) box.lineTo(outline[k], outline[k + 1]);
    }
    if (grid.length && box.right === box.left && box.top === box.bottom) this.camera.scale = 20 * this.camera.width;
    this.camera.scales = [0, Infinity];
    this.camera.frame(box, outline ? 0.97 : 0.88);
    this.camera.scales = [this.camera.scale / 4, this.camera.scale * DEEPEST_ZOOM];
    this.overview = { ...this.camera };
    this.scene.moved();
  }

  showHops(hops) {
    if (!hops?.length) return;
    const box = new Box();
    for (const { from, to } of hops) this.surface.trace(from, to, this.camera.scale, box);
    this.camera.frame(box, 0.8);
    this.scene.moved();
  }

  listen() {
    const { canvas, camera, scene } = this;
    followPointers(canvas, camera, {
      moved: () => scene.moved(),
      clicked: (left, top, pointer) => this.pick(scene.vertexAt(left, top, REACH[pointer] ?? REACH.touch)),
      hovered: (left, top) => {
        const v = scene.vertexAt(left, top, REACH.mouse);
        if (v !== scene.hovered) scene.repaint();
        scene.hovered = v;
        canvas.classList.toggle("pointing", v !== null);
      },
    });
    const moves = Object.entries(cameraKeys(camera)).map(([key, move]) => [key, () => (move(), scene.moved())]);
    const keys = {
      ...Object.fromEntries(moves),
      0: () => this.showAll(),
      r: () => this.showHops(scene.route?.hops),
      "/": () => this.inputs[0].focus(),
      Escape: () => this.select(null, null),
      Enter: () => this.pick(scene.vertexAt(camera.width / 2, camera.height / 2, Infinity)),
    };
    document.addEventListener("keydown", (event) => {
      const elsewhere = event.target.matches("input") || (event.key === "Enter" && event.target !== canvas);
      const scrolls = event.key.startsWith("Arrow") && event.target.closest("aside");
      if (elsewhere || scrolls || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(keys, event.key)) return;
      event.preventDefault();
      keys[event.key]();
    });
    const buttons = {
      "zoom-in": keys["+"],
      "zoom-out": keys["-"],
      "show-all": keys[0],
      "show-route": keys.r,
      clear: keys.Escape,
      swap: () => this.select(scene.ends[1], scene.ends[0]),
    };
    for (const [id, action] of Object.entries(buttons)) document.getElementById(id).addEventListener("click", action);
    this.inputs.forEach((input, end) => offerMatches(input, this.network, (...chosen) => this.found(end, ...chosen)));
    // What was typed and not chosen must not pass for an end of the route.
    for (const input of this.inputs) input.addEventListener("blur", () => this.nameEnds());
    for (const change of ["focus", "blur"]) canvas.addEventListener(change, () => scene.repaint());
    addEventListener("popstate", () => this.followAddress());
    new ResizeObserver(() => this.resize()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      scene.readTheme();
      scene.moved();
    });
  }

  /** For the browser's console, in row numbers like the library. */
  console() {
    const { network, scene, surface } = this;
    const label = (row) => {
      if (Number.isInteger(row) && row >= 0 && row < network.size) return network.labels[row];
      throw new RangeError(`There is no vertex ${row}: give an integer from 0 to ${network.size - 1}.`);
    };
    return {
      route(source, target) {
        const { path, hops, length, distance, stretch, delivered } = network.route(label(source), label(target));
        return {
          path: path.map((v) => network.rows[v]),
          legs: hops.map((hop) => hop.leg),
          length,
          distance,
          stretch,
          delivered,
        };
      },
      pixel: (row) => scene.pixelOf(label(row)),
      names: () => scene.names,
      position: (row) => surface.position(label(row)),
    };
  }
}

try {
  const { facts, arrays } = await unpack();
  window.hpw = new Viewer(new Network(facts, arrays)).console();
} catch (error) {
  document.getElementById("summary").textContent = `The page is damaged, or this browser is too old for it (${error}).`;
  throw error;
}
