"use strict";
const table = document.querySelector("table");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];
const collator = new Intl.Collator("en", { numeric: true });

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

function filterBy(query) {
  const words = query.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const cells = [...row.cells].filter((cell) => cell.matches(".run, .status"));
    const text = cells.map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
}

for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
document.getElementById("filter").addEventListener("input", (event) => filterBy(event.target.value));
for (const box of document.querySelectorAll("input[type=checkbox]")) {
  const apply = () => table.classList.toggle(`without-${box.value}`, !box.checked);
  box.addEventListener("change", apply);
  apply();
}
