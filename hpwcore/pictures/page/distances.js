// Direct distances, from whatever contents.py could fit in the page.

/** A function of two labels, or null. */
function metricOf(network) {
  const { kind, words } = network.facts.metric;
  const letters = (v) => [...words[v]];
  const { rows, arcOffsets, arcHeads, arcLengths, distances } = network;
  return {
    vectors: () => vectorMetric(network),
    levenshtein: () => (v, w) => editDistance(letters(v), letters(w)),
    hamming: () => (v, w) => countDifferences(letters(v), letters(w)),
    graph: () => (v, w) => shortestPath(arcOffsets, arcHeads, (_, slot) => arcLengths[slot], rows[v], rows[w]).length,
    matrix: () => (v, w) => (v === w ? 0 : distances[(Math.max(v, w) * (Math.max(v, w) - 1)) / 2 + Math.min(v, w)]),
    none: () => null,
  }[kind]();
}

function vectorMetric({ coordinates, size, facts }) {
  const { radius } = facts.metric;
  const p = facts.metric.p ?? Infinity;
  const d = coordinates.length / size;
  // The norm of v + sign w. Powers are taken of numbers between 0 and 1, so that no scale overflows.
  const norm = (v, w, sign) => {
    const side = (k) => Math.abs(coordinates[v * d + k] + sign * coordinates[w * d + k]);
    let [longest, total] = [0, 0];
    for (let k = 0; k < d; k++) longest = Math.max(longest, side(k));
    if (longest === 0 || p === Infinity) return longest;
    for (let k = 0; k < d; k++) total += (side(k) / longest) ** p;
    return longest * total ** (1 / p);
  };
  return radius ? (v, w) => 2 * radius * Math.atan2(norm(v, w, -1), norm(v, w, 1)) : (v, w) => norm(v, w, -1);
}

function editDistance(a, b) {
  let costs = Array.from({ length: b.length + 1 }, (_, j) => j);
  a.forEach((letter, i) => {
    const next = [i + 1];
    b.forEach((other, j) => next.push(Math.min(next[j] + 1, costs[j + 1] + 1, costs[j] + (letter !== other))));
    costs = next;
  });
  return costs[b.length];
}

function countDifferences(a, b) {
  return a.filter((letter, k) => letter !== b[k]).length;
}
