// Finding a vertex by its name or its row number.

const MOST_MATCHES = 8;

/** Without case and accents. */
function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** The best matches: the very name, then names that equal, begin with or contain the text, then the row. */
function findVertices(network, text) {
  const names = network.facts.names ?? [];
  network.folded ??= names.map(fold);
  const wanted = fold(text.trim());
  const ranks = [[], [], [], [], []];
  network.folded.forEach((name, v) => {
    const at = name.indexOf(wanted);
    if (at >= 0) ranks[names[v] === text ? 0 : name === wanted ? 1 : at === 0 ? 3 : 4].push(v);
  });
  const row = Number(/^(?:row:? ?)?(\d+)$/.exec(wanted)?.[1]);
  if (row < network.size) ranks[2].push(network.labels[row]);
  const byRow = (rank) => rank.sort((v, w) => network.rows[v] - network.rows[w]).slice(0, MOST_MATCHES);
  return [...new Set(ranks.flatMap(byRow))].slice(0, MOST_MATCHES);
}

/** Make an input offer matches as one types. `chosen` gets the vertex. */
function offerMatches(input, network, chosen) {
  const list = document.getElementById(input.getAttribute("aria-controls"));
  let [matches, active] = [[], 0];
  const open = (shown) => {
    list.hidden = !shown;
    input.setAttribute("aria-expanded", String(shown));
  };
  const choose = (v) => {
    open(false);
    chosen(v);
  };
  const render = () => {
    const options = matches.map((v, k) => {
      const option = element(
        "li",
        "",
        element("span", "", network.name(v)),
        element("span", "muted", `row ${network.rows[v]}`),
      );
      Object.assign(option, { id: `${list.id}-${k}`, role: "option", ariaSelected: String(k === active) });
      option.addEventListener("click", () => choose(v));
      return option;
    });
    list.replaceChildren(...(options.length ? options : [element("li", "muted", "No such name or row")]));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    open(input.value.trim() !== "");
  };
  input.addEventListener("input", () => {
    [matches, active] = [input.value.trim() ? findVertices(network, input.value) : [], 0];
    render();
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") open(false);
    if (list.hidden || !matches.length) return;
    if (event.key === "Enter") choose(matches[active]);
    if (step) {
      event.preventDefault();
      active = (active + step + matches.length) % matches.length;
      render();
    }
  });
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => open(false));
  // A press on the list must not take the focus, which would close it before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
