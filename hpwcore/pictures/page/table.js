// A vertex's forwarding table, one entry a line, with the names that its labels stand for.

const ENTRIES_AT_ONCE = 400;

/** The table of v. The line that a message to the label `target` would use is marked. */
function describeTable(network, v, target = null) {
  const [begin, end] = [network.entryOffsets[v], network.entryOffsets[v + 1]];
  const used = target === null || target === v ? null : network.find(v, target);
  const line = (isUsed, code, destinations, hop) =>
    element(
      "div",
      isUsed ? "line used" : "line",
      code,
      element("span", "muted", destinations),
      element("span", "hop", hop < 0 ? "" : `→ ${network.name(hop)}`),
    );
  const entryLine = (slot) => {
    const entry = network.entry(slot);
    const more = entry.last > entry.first ? ` +${(entry.last - entry.first).toLocaleString("en")}` : "";
    return line(slot === used, entryCode(entry), network.name(entry.first) + more, entry.via ?? entry.first);
  };
  const up = network.up[v];
  const upLine = line(used === -1, element("code", "", `up = ${up < 0 ? "none" : up}`), up < 0 ? "" : "any other", up);
  const button = element("button", "");
  const table = Object.assign(element("div", "table", upLine, button), { tabIndex: 0 });
  let shown = begin;
  const showMore = () => {
    const count = Math.min(end - shown, ENTRIES_AT_ONCE);
    button.before(...Array.from({ length: count }, (_, k) => entryLine(shown + k)));
    shown += count;
    Object.assign(button, { hidden: shown === end, textContent: `Show more of the other ${end - shown} entries` });
  };
  button.addEventListener("click", showMore);
  showMore();
  return table;
}

/** The same table, folded. It is filled when it is first opened, since a route may have thousands of hops. */
function foldedTable(network, v, target) {
  const folded = element("details", "", element("summary", "", `Table of ${network.name(v)}`));
  folded.addEventListener("toggle", () => folded.append(describeTable(network, v, target)), { once: true });
  return folded;
}

function entryCode({ first, last, via }) {
  return element("code", "", `[${first}, ${last}]${via === null ? "" : ` via ${via}`}`);
}
