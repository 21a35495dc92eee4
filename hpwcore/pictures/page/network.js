// The tables, and routes through them. Vertices are labels here; `rows` turns them into row numbers.

class Network {
  constructor(facts, arrays) {
    Object.assign(this, arrays);
    this.facts = facts;
    this.size = this.rows.length;
    this.labels = new Int32Array(this.size);
    this.rows.forEach((row, label) => (this.labels[row] = label));
    this.metric = metricOf(this);
  }

  name(v) {
    return this.facts.names?.[v] || String(this.rows[v]);
  }

  degree(v) {
    return this.offsets[v + 1] - this.offsets[v];
  }

  /** The slot of the entry in v's table whose interval holds the label, or -1. */
  find(v, label) {
    let [low, high] = [this.offsets[v], this.offsets[v + 1]];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.first[middle] + this.extent[middle] < label) low = middle + 1;
      else high = middle;
    }
    return low < this.offsets[v + 1] && this.first[low] <= label ? low : -1;
  }

  edgeLength(v, w) {
    return this.weights ? this.weights[this.find(Math.min(v, w), Math.max(v, w))] : this.metric(v, w);
  }

  /** The local rule: go to the first label of the interval that holds the target, or else up. */
  follow(source, target) {
    const path = [source];
    for (let v = source; v !== target && path.length <= this.facts.hopLimit; path.push(v)) {
      const slot = this.find(v, target);
      v = slot < 0 ? this.up[v] : this.first[slot];
      if (v < 0) break;
    }
    return path;
  }

  /** BuildPath: from where a local route stops climbing, the tables' routes to both ends. */
  buildPath(source, target) {
    const top = this.follow(source, target).find((v) => v === target || this.find(v, target) >= 0) ?? source;
    return [...this.follow(top, source).slice(1).reverse(), ...this.follow(top, target)];
  }

  path(source, target) {
    const { mode } = this.facts.routing;
    if (mode === "tables") return this.follow(source, target);
    if (mode === "build-path") return this.buildPath(source, target);
    return shortestPath(this.offsets, this.first, (v, slot) => this.edgeLength(v, this.first[slot]), source, target)
      .path;
  }

  /** A message's path and figures, and for each hop its leg and the table entry that chose it. */
  route(source, target) {
    const path = this.path(source, target);
    const tables = this.facts.routing.mode !== "shortest-path";
    let crossed = false;
    const hops = path.slice(1).map((to, k) => {
      const from = path[k];
      const slot = tables ? this.find(from, target) : -1;
      const leg = !tables ? "route" : slot < 0 ? "climb" : crossed ? "descent" : "crossing";
      crossed ||= slot >= 0;
      const entry = slot < 0 ? null : [this.first[slot], this.first[slot] + this.extent[slot]];
      return { from, to, leg, entry, length: this.edgeLength(from, to) };
    });
    const delivered = path.at(-1) === target;
    const length = delivered ? hops.reduce((sum, hop) => sum + hop.length, 0) : Infinity;
    const distance = this.metric ? this.metric(source, target) : null;
    const stretch = distance === null ? null : length === 0 ? 1 : length / distance;
    return { source, target, path, hops, delivered, length, distance, stretch };
  }
}

/** Dijkstra's algorithm on adjacency arrays. Without a path, the result holds only the source. */
function shortestPath(offsets, heads, lengthOf, source, target) {
  const best = new Float64Array(offsets.length - 1).fill(Infinity);
  const previous = new Int32Array(best.length).fill(-1);
  const heap = [[(best[source] = 0), source]];
  while (heap.length) {
    const [length, v] = takeLeast(heap);
    if (v === target) break;
    if (length > best[v]) continue;
    for (let slot = offsets[v]; slot < offsets[v + 1]; slot++) {
      const w = heads[slot];
      const reached = best[w] > length ? length + lengthOf(v, slot) : Infinity;
      if (reached < best[w]) {
        [best[w], previous[w]] = [reached, v];
        insert(heap, [reached, w]);
      }
    }
  }
  const path = [];
  for (let v = best[target] < Infinity ? target : source; v >= 0; v = previous[v]) path.push(v);
  return { path: path.reverse(), length: best[target] };
}

function insert(heap, item) {
  let k = heap.length;
  for (; k > 0 && heap[(k - 1) >> 1][0] > item[0]; k = (k - 1) >> 1) heap[k] = heap[(k - 1) >> 1];
  heap[k] = item;
}

function takeLeast(heap) {
  const [least, item] = [heap[0], heap.pop()];
  let k = 0;
  for (let child = 1; child < heap.length; k = child, child = 2 * k + 1) {
    if (child + 1 < heap.length && heap[child + 1][0] < heap[child][0]) child++;
    if (heap[child][0] >= item[0]) break;
    heap[k] = heap[child];
  }
  if (heap.length) heap[k] = item;
  return least;
}
