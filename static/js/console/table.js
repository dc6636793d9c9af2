// A result as a table that sorts, filters and pages. A cell is [text, iri, note], or null where a variable is unbound.
import { addresses, button, element, find } from "./dom.js";

const PAGE = 50;
const frame = find("[data-view=table]"), filter = find("#filter"), raw = find("#raw");
const collator = new Intl.Collator("en", { numeric: true });
let result, rows, page, order;

export const isNumber = (cell) => /^xsd:(integer|decimal|double|float)$/.test(cell?.[2]);
const compare = (one, other) => (isNumber(one) && isNumber(other) ? one[0] - other[0] : collator.compare(one?.[0] ?? "", other?.[0] ?? ""));
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export function term(cell) {
  if (!cell) return [];
  const [text, iri, note] = cell;
  if (iri) return [element("a", { href: `${addresses.resource}?${new URLSearchParams({ iri })}`, title: iri }, raw.checked ? iri : text)];
  const shown = text.length > 200 ? element("details", {}, element("summary", {}, `${text.slice(0, 80)}…`), text) : text;
  return note && (raw.checked || !note.includes(":")) ? [shown, " ", element("span", { className: "soft tiny" }, note)] : [shown];
}

function draw() {
  const numeric = result.columns.map((_, column) => isNumber(result.rows.find((row) => row[column])?.[column]));
  const head = result.columns.map((name, column) => {
    const sorted = order?.column === column;
    const sort = () => {
      order = { column, sign: sorted ? -order.sign : 1 };
      arrange();
      frame.querySelectorAll("th button")[column].focus();
    };
    return element("th", { className: numeric[column] ? "number" : "", ariaSort: sorted ? (order.sign > 0 ? "ascending" : "descending") : null }, button(name, sort));
  });
  const shown = rows.slice(page * PAGE, (page + 1) * PAGE);
  const body = shown.map((row) => element("tr", {}, ...row.map((cell, column) => element("td", { className: numeric[column] ? "number" : "wrap" }, ...term(cell)))));
  frame.querySelector("table").replaceChildren(element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body));
  const [first, last, all] = [page * PAGE + 1, page * PAGE + shown.length, rows.length].map((number) => number.toLocaleString("en"));
  frame.querySelector(".pager span").textContent = rows.length ? `${first}–${last} of ${all}` : "No rows.";
  const [previous, next] = frame.querySelectorAll("[data-step]");
  previous.hidden = page === 0;
  next.hidden = (page + 1) * PAGE >= rows.length;
}

function arrange() {
  const wanted = folded(filter.value.trim());
  rows = result.rows.filter((row) => !wanted || row.some((cell) => cell && folded(raw.checked ? cell[1] || cell[0] : cell[0]).includes(wanted)));
  if (order) rows.sort((one, other) => order.sign * compare(one[order.column], other[order.column]));
  page = 0;
  draw();
}

export function showTable(given) {
  [result, order, filter.value] = [given, null, ""];
  arrange();
}

filter.addEventListener("input", arrange);
raw.addEventListener("change", draw);
for (const step of frame.querySelectorAll("[data-step]")) step.addEventListener("click", () => { page += Number(step.dataset.step); draw(); });
