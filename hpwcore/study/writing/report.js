"use strict";
const table = document.querySelector("table");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];
const columns = headings.map((heading) => heading.textContent.toLowerCase());
const collator = new Intl.Collator("en", { numeric: true });
const filter = document.getElementById("filter");

function sortBy(heading) {
  const column = heading.cellIndex;
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const compare = heading.classList.contains("number")
    ? (a, b) => Number(a.dataset.value) - Number(b.dataset.value) || 0
    : (a, b) => collator.compare(a.textContent, b.textContent);
  // Empty cells go last in either direction.
  rows.sort((first, second) => {
    const a = first.cells[column], b = second.cells[column];
    return !a.textContent - !b.textContent || sign * compare(a, b);
  });
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  for (const row of rows) table.tBodies[0].append(row);
}

// A text, its words, and the parts of a spec such as uniform:n=10,seed=3.
function wordsOf(cell) {
  const text = cell.textContent.toLowerCase();
  return [text, ...text.split(/\s+/), ...text.split(/[\s:,]+|\.(?!\S)/)];
}

// The other columns of text, such as the versions, have much the same words in every row.
const searched = (cell) => !cell.matches(".number") && !["basis", "versions", "machine"].includes(columns[cell.cellIndex]);
const words = new Map(rows.map((row) => [row, new Set([...row.cells].filter(searched).flatMap(wordsOf))]));
const COMPARISONS = {
  "=": (a, b) => a === b, "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b,
};

// The test that one term of the filter puts to a row.
function testFor(term) {
  const [, name, sign, value] = term.match(/^(\w+)(<=|>=|[=<>])(.+)$/) ?? [];
  const column = columns.indexOf(name);
  if (column > 0) {
    const holds = (cell) => "value" in cell.dataset
      ? COMPARISONS[sign](Number(cell.dataset.value), Number(value.replaceAll(",", "")))
        || (sign === "=" && cell.textContent === value)
      : sign === "=" && wordsOf(cell).includes(value);
    // A run's name may hold the same key, as max_hops=4 for the limit that it was given.
    return (row) => holds(row.cells[column]) || wordsOf(row.cells[0]).includes(term);
  }
  // A word that no run has may be half typed, and then its start is enough. A number must be whole.
  if (/\d$/.test(term) || rows.some((row) => words.get(row).has(term))) return (row) => words.get(row).has(term);
  return (row) => [...words.get(row)].some((word) => word.startsWith(term));
}

function applyFilter() {
  const terms = filter.value.toLowerCase().match(/(?:"[^"]*"|\S)+/g) ?? [];
  const tests = terms.map((term) => testFor(term.replace(/"([^"]*)"/g, "$1")));
  for (const row of rows) row.hidden = !tests.every((test) => test(row));
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("count").textContent = `${shown.toLocaleString("en")} of ${rows.length.toLocaleString("en")} runs`;
}

// The address holds the filter, so that Back, Reload and a link all show the same rows.
function readAddress() {
  filter.value = new URLSearchParams(location.hash.slice(1)).get("filter") ?? "";
  applyFilter();
}

// A line has one number in all the plots. Picking it again, or pressing Escape, shows every line.
let picked = null;
function pick(line) {
  picked = line === picked ? null : line;
  for (const figure of document.querySelectorAll("figure")) {
    const parts = [...figure.querySelectorAll("[data-line]")];
    const isHere = parts.some((part) => part.dataset.line === picked);
    for (const part of parts) {
      part.classList.toggle("faded", isHere && part.dataset.line !== picked);
      if (part.matches("button")) part.setAttribute("aria-pressed", part.dataset.line === picked);
    }
  }
}

for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
for (const part of document.querySelectorAll("[data-line]")) part.addEventListener("click", () => pick(part.dataset.line));
addEventListener("keydown", (event) => event.key === "Escape" && pick(null));
addEventListener("hashchange", readAddress);
filter.addEventListener("input", () => {
  applyFilter();
  history.replaceState(null, "", `#${new URLSearchParams({ filter: filter.value })}`);
});
readAddress();
