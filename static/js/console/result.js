// Shows a result in the views that suit it, and offers its downloads.
import { button, counted, element, find } from "./dom.js";
import { isNumber, showTable, term } from "./table.js";

const BARS = 40;
const FORMATS = {
  table: { csv: "CSV", tsv: "TSV", json: "JSON", xml: "XML" },
  graph: { ttl: "Turtle", jsonld: "JSON-LD", nt: "N-Triples", rdf: "RDF/XML", csv: "CSV" },
  boolean: { json: "JSON", xml: "XML" },
};
const panel = (view) => find(`[data-view=${view}]`);
let map, network;

// The last column of numbers, against the first other column.
function chartColumns({ rows, columns }) {
  const places = [...columns.keys()], numeric = (column) => rows.every((row) => isNumber(row[column]) && row[column][0] >= 0);
  const [label, value] = [places.find((column) => !numeric(column)) ?? 0, places.findLast(numeric)];
  return rows.length > 1 && value !== undefined && value !== label ? { label, value } : null;
}

const VIEWS = {
  answer: { suits: ({ kind }) => kind === "boolean", draw: ({ boolean }) => { panel("answer").textContent = boolean ? "Yes" : "No"; } },
  graph: { suits: ({ graph }) => graph?.nodes.length, draw: ({ graph }) => (network ??= railkg.network(find(".network"))).show(graph) },
  table: { suits: ({ rows }) => rows, draw: showTable },
  map: {
    suits: (result) => result.map,
    draw(result) {
      map?.remove();
      find(".map").collection = result.map;
      map = railkg.drawMap();
    },
  },
  chart: {
    suits: (result) => result.rows && chartColumns(result),
    draw(result) {
      const { label, value } = chartColumns(result), rows = result.rows.slice(0, BARS);
      const max = Math.max(...rows.map((row) => row[value][0])) || 1;
      const bars = rows.flatMap((row) => [
        element("span", {}, ...term(row[label])),
        element("span", { className: "bar", style: `--share: ${row[value][0] / max}` }, Number(row[value][0]).toLocaleString("en")),
      ]);
      const caption = `${result.columns[value]} by ${result.columns[label]}${result.rows.length > BARS ? `, the first ${BARS} rows` : ""}`;
      panel("chart").replaceChildren(element("p", { className: "soft" }, caption), ...bars);
    },
  },
};

export const summary = ({ kind, count, seconds }) =>
  `${kind === "boolean" ? "Answered" : counted(count, kind === "graph" ? "triple" : "row")} in ${seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`}`;

export function showResult(result, { view: wanted, onView, onDownload }) {
  find("#result").hidden = !result;
  if (!result) return;
  const suited = Object.keys(VIEWS).filter((view) => VIEWS[view].suits(result)), drawn = new Set();
  const choose = (chosen) => {
    for (const view of Object.keys(VIEWS)) panel(view).hidden = view !== chosen;
    for (const tab of find("#views").children) tab.ariaPressed = String(tab.value === chosen);
    if (!drawn.has(chosen)) VIEWS[chosen].draw(result);
    drawn.add(chosen);
  };
  const tab = (view) => button(view[0].toUpperCase() + view.slice(1), () => { choose(view); onView(view); }, { value: view });
  find("#views").replaceChildren(...suited.map(tab));
  const formats = { ...FORMATS[result.kind], ...(result.map && { geojson: "GeoJSON" }) };
  find("#downloads").replaceChildren(...Object.entries(formats).map(([format, title]) => button(title, () => onDownload(format))));
  const cut = find("#cut");
  cut.hidden = !(result.count > result.rows?.length);
  if (!cut.hidden) cut.textContent = `Only the first ${result.rows.length.toLocaleString("en")} of ${counted(result.count, "row")} are shown here. A download has them all.`;
  choose(suited.includes(wanted) ? wanted : result.kind === "table" && result.map ? "map" : suited[0]);
}
