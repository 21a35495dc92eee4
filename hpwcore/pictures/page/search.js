// Finding a vertex by its name, its row number or its label.

const MOST_MATCHES = 8;

/** Without case and accents. */
function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** The best matches: names that equal the text, the row, names that begin with it or contain it, and the label. */
function findVertices(network, text) {
  const names = network.facts.names ?? [];
  network.folded ??= names.map(fold);
  const wanted = fold(text.trim());
  const ranks = [[], [], [], [], [], []];
  network.folded.forEach((name, v) => {
    const at = name.indexOf(wanted);
    if (at >= 0) ranks[names[v] === text ? 0 : name === wanted ? 1 : at === 0 ? 3 : 4].push(v);
  });
  const row = Number(/^(?:row:? ?)?(\d+)$/.exec(wanted)?.[1]);
  if (row < network.size) ranks[2].push(network.labels[row]);
  const label = Number(/^(?:label:? ?)?(\d+)$/.exec(wanted)?.[1]);
  if (label < network.size) ranks[5].push(label);
  const byRow = (rank) => rank.sort((v, w) => network.rows[v] - network.rows[w]).slice(0, MOST_MATCHES);
  return [...new Set(ranks.flatMap(byRow))].slice(0, MOST_MATCHES);
}

/** Make an input offer matches as one types. `chosen` gets the vertex, and whether the focus is leaving anyway. */
function offerMatches(input, network, chosen) {
  const list = document.getElementById(input.getAttribute("aria-controls"));
  let [matches, active] = [[], 0];
  const open = (shown) => {
    list.hidden = !shown;
    input.setAttribute("aria-expanded", String(shown));
  };
  const choose = (v, isLeaving = false) => {
    open(false);
    chosen(v, isLeaving);
  };
  const render = () => {
    const options = matches.map((v, k) => {
      const option = element(
        "li",
        "",
        element("span", "", network.name(v)),
        element("span", "muted", `label ${v}, row ${network.rows[v]}`),
      );
      Object.assign(option, { id: `${list.id}-${k}`, role: "option", ariaSelected: String(k === active) });
      option.addEventListener("click", () => choose(v));
      return option;
    });
    list.replaceChildren(...(options.length ? options : [element("li", "muted", "No such name or row")]));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    open(input.value.trim() !== "");
    options[active]?.scrollIntoView({ block: "nearest" });
  };
  input.addEventListener("input", () => {
    [matches, active] = [input.value.trim() ? findVertices(network, input.value) : [], 0];
    render();
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") document.getElementById("map").focus();
    if (list.hidden || !matches.length) return;
    if (event.key === "Enter") choose(matches[active]);
    if (event.key === "Tab") choose(matches[active], true);
    if (step) {
      event.preventDefault();
      active = (active + step + matches.length) % matches.length;
      render();
    }
  });
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => {
    const isExact = !list.hidden && matches.length && fold(network.name(matches[0])) === fold(input.value.trim());
    if (isExact) choose(matches[0], true);
    open(false);
  });
  // A press on the list must not take the focus, which would close it before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
