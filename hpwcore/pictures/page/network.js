// The edges, the tables, and routes through them. Vertices are labels here; `rows` turns them into row numbers.

class Network {
  constructor(facts, arrays) {
    // Unless entries have a `via`, there is one for each neighbour, which is its first label and its next hop.
    Object.assign(this, { entryOffsets: arrays.offsets, first: arrays.neighbours }, arrays);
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

  /** The two ends of each link that no table uses. */
  spareLinks() {
    const links = [];
    for (let v = 0; this.spare && v < this.size; v++) {
      for (let slot = this.offsets[v]; slot < this.offsets[v + 1]; slot++) {
        if (this.spare[slot]) links.push([v, this.neighbours[slot]]);
      }
    }
    return links;
  }

  /** The slot of the entry in v's table whose interval holds the label, or -1. */
  find(v, label) {
    const [begin, end] = [this.entryOffsets[v], this.entryOffsets[v + 1]];
    const slot = bisect(begin, end, (k) => this.first[k] + this.extent[k] < label);
    return slot < end && this.first[slot] <= label ? slot : -1;
  }

  entry(slot) {
    return { first: this.first[slot], last: this.first[slot] + this.extent[slot], via: this.via?.[slot] ?? null };
  }

  edgeLength(v, w) {
    if (!this.weights) return this.metric(v, w);
    const [low, high] = [Math.min(v, w), Math.max(v, w)];
    return this.weights[bisect(this.offsets[low], this.offsets[low + 1], (k) => this.neighbours[k] < high)];
  }

  /** The local rule: go where the entry that holds the target says, or else up. */
  follow(source, target) {
    const path = [source];
    for (let v = source; v !== target && path.length <= this.facts.hopLimit; path.push(v)) {
      const slot = this.find(v, target);
      v = slot < 0 ? this.up[v] : (this.via ?? this.first)[slot];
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
    if (mode === "recorded") {
      const k = source * this.size + target;
      return [...this.paths.subarray(this.pathOffsets[k], this.pathOffsets[k + 1])];
    }
    const lengthOf = (v, slot) => this.edgeLength(v, this.neighbours[slot]);
    return shortestPath(this.offsets, this.neighbours, lengthOf, source, target).path;
  }

  /** A message's path and figures, and for each hop its leg and the table entry that chose it. */
  route(source, target) {
    const path = this.path(source, target);
    // Only where entries are pairs does a route climb, cross once and descend.
    const hasLegs = this.up && !this.via;
    let crossed = false;
    const hops = path.slice(1).map((to, k) => {
      const from = path[k];
      const slot = this.up ? this.find(from, target) : -1;
      const leg = !hasLegs ? "route" : slot < 0 ? "climb" : crossed ? "descent" : "crossing";
      crossed ||= slot >= 0;
      const entry = slot < 0 ? null : this.entry(slot);
      return { from, to, leg, entry, length: this.edgeLength(from, to) };
    });
    const delivered = path.at(-1) === target;
    const length = delivered ? hops.reduce((sum, hop) => sum + hop.length, 0) : Infinity;
    const distance = this.metric ? this.metric(source, target) : null;
    const stretch = distance === null ? null : length === 0 ? 1 : length / distance;
    return { source, target, path, hops, delivered, length, distance, stretch };
  }
}

/** The first index from `low` up to `high` that is not before the one sought. */
function bisect(low, high, isBefore) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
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
