// The side panel. All text goes in as text nodes, so a name is never read as markup.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

function formatNumber(value, digits) {
  if (value === Infinity) return "∞";
  if (value !== 0 && (value < 1e-4 || value >= 1e12)) return value.toExponential(digits - 1);
  return value.toLocaleString(
    "en",
    value < 10 ** digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 },
  );
}

function describeNetwork({ summary, routing, backends, basis }) {
  document.getElementById("summary").textContent = summary;
  Object.assign(document.getElementById("notice"), { textContent: routing.notice, hidden: !routing.notice });
  const keys =
    "Arrows pan, + and − zoom, 0 shows all, r frames the route, Enter picks the centre, / searches, Esc clears.";
  const lines = [...backends, ["guarantee", basis], ["keys", keys]];
  document
    .getElementById("about")
    .append(...lines.flatMap(([term, text]) => [element("dt", "", term), element("dd", "", text)]));
}

/** What the picture leaves out, and the key to its dashes. */
function describePicture({ facts }, spares, { faded, unnamed, visible }) {
  const notes = [
    facts.note,
    faded && "Long edges are faded or left out.",
    unnamed && `${unnamed} of ${visible} names have no room: zoom in.`,
  ];
  const key = spares ? [element("span", "dashes"), `spare link, which no table uses (${spares}). `] : [];
  document.getElementById("caption").replaceChildren(...key, notes.filter(Boolean).join(" "));
}

/** What to do next, and once there is a source, its table. */
function describeSource(network, v) {
  if (v === null)
    return [
      element("p", "muted", "Click two points to route a message between them. Drag to pan, scroll or pinch to zoom."),
    ];
  const next = element("p", "", "Now pick the destination.");
  const edges = `${network.name(v)} has label ${v} and degree ${network.degree(v)}.`;
  if (!network.up) return [next, element("p", "muted", edges)];
  const legend = "Its table gives the next hop for each range of labels:";
  return [next, element("p", "muted", `${edges} ${legend}`), describeTable(network, v)];
}

/** The figures beside their bounds, and a line for each hop, which calls `show` when it is clicked. */
function describeRoute(network, route, show) {
  const { routing, metric, unit } = network.facts;
  const length = (value) => formatNumber(value, 4) + unit;
  const figure = (id, value, bound) => {
    const promise = bound === null ? "no proven bound" : `at most ${formatNumber(bound, 4)}`;
    return Object.assign(element("p", "figure", id, element("strong", "", value), element("span", "muted", promise)), {
      id,
    });
  };
  if (!route.delivered)
    return [element("p", "notice", `Not delivered: the message is lost at ${network.name(route.path.at(-1))}.`)];
  const stretch = route.stretch === null ? "unknown" : route.stretch < Infinity ? route.stretch.toFixed(3) : "∞";
  const direct =
    route.distance === null
      ? `There is no direct distance: ${metric.reason}.`
      : `The ${metric.kind === "graph" ? "input's shortest path" : "direct distance"} is ${length(route.distance)}.`;
  const label = routing.mode === "tables" && !routing.notice ? ` The message carries only the label ${route.target}.` : "";
  const hops = route.hops.map((hop) => {
    const button = element(
      "button",
      "",
      element("strong", "names", `${network.name(hop.from)} → ${network.name(hop.to)}`),
      element("span", "muted", length(hop.length)),
      element("span", "entry muted", ...explainHop(network, hop, route.target)),
    );
    button.addEventListener("click", () => show(hop));
    return element("li", hop.leg, button, network.up ? foldedTable(network, hop.from, route.target) : "");
  });
  return [
    element(
      "div",
      "figures",
      figure("stretch", stretch, routing.stretch),
      figure("hops", String(hops.length), routing.hops),
    ),
    element("p", "muted", `The route's length is ${length(route.length)}. ${direct}${label}`),
    element("ol", "hops", ...hops),
  ];
}

function explainHop(network, { leg, entry, to }, target) {
  const kind = leg === "route" ? "" : `${leg}: `;
  if (entry && entry.via !== null) return [`${target} is in the entry `, entryCode(entry)];
  if (entry) return [`${kind}entry `, entryCode(entry), ` holds ${target}`];
  if (network.facts.routing.mode === "tables")
    return [`${kind}no entry holds ${target}, so `, element("code", "", `up = ${to}`)];
  return leg === "climb" ? ["climb: chosen by BuildPath, not by this table"] : [];
}
