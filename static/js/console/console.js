// The console: open queries and history (kept in this browser), running and cancelling, sharing and saving.
import { addresses, button, element, find } from "./dom.js";
import { createEditor } from "./editor.js";
import { showResult, summary } from "./result.js";

const { prefixes, opened, examples, first } = JSON.parse(find("#configuration").textContent);
const PARAMETER = "p.", MOST_SHEETS = 12, MOST_HISTORY = 30, LONGEST_ADDRESS = 6000;
const BLANK = "SELECT *\nWHERE {\n  ?subject ?property ?value\n}\nLIMIT 100\n";

// Storage can be full or switched off, and the console works without it.
const recall = (key) => { try { return JSON.parse(localStorage.getItem(`railkg.${key}`)) ?? []; } catch { return []; } };
const keep = (key, value) => { try { localStorage.setItem(`railkg.${key}`, JSON.stringify(value)); } catch { /* as above */ } };

// A sheet is {query, values, view} and, until it is edited, the `saved` query or the `example` that it came from.
const sheets = recall("sheets"), outcomes = new WeakMap();
let sheet, running;
const editor = createEditor(find("#editor"), prefixes, () => { run(); });
const titleOf = ({ title, query }) => title ?? (/^#\s*(.+)/.exec(query)?.[1] ?? query.replace(/^\s*(PREFIX|BASE).*$/gim, "").trim().replace(/\s+/g, " ")).slice(0, 70);
const valuesOf = ({ values }) => Object.fromEntries(Object.entries(values).map(([name, value]) => [PARAMETER + name, value]));

function address({ saved, example, query, view }) {
  const source = saved ? { saved } : example ? { example } : { query };
  return new URL(`?${new URLSearchParams({ ...source, ...valuesOf(sheet), ...(view && { view }) })}`, location.href).href;
}

const keepSheets = () => keep("sheets", sheets.map((one) => ({ ...one, current: one === sheet })));

function remember() {
  keepSheets();
  // Proxies refuse very long addresses, and a reload would then fail.
  history.replaceState(null, "", address(sheet).length < LONGEST_ADDRESS ? address(sheet) : location.pathname);
}

function drawSheets() {
  find("#sheets").replaceChildren(...sheets.map((one) => element("span", {},
    button(titleOf(one) || "Query", () => { select(one); editor.focus(); }, { ariaPressed: String(one === sheet), title: titleOf(one) }),
    button("×", () => close(one), { ariaLabel: `Close ${titleOf(one)}`, hidden: sheets.length === 1 }))));
}

function drawHistory() {
  find("#history").replaceChildren(...recall("history").map((entry) => element("li", {},
    button(titleOf(entry), () => open({ query: entry.query, values: entry.values }), { className: "link" }),
    element("div", { className: "soft tiny" }, `${new Date(entry.at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })} · ${entry.outcome}`))));
}

function field({ name, kind, default: usual }) {
  const input = element("input", { name: PARAMETER + name, type: kind === "date" ? "date" : "text", defaultValue: usual });
  input.value = sheet.values[name] ?? usual;
  const source = { station: addresses.stations, resource: addresses.suggest }[kind];
  const label = element("label", { className: source ? "grow" : "" }, name, element("span", { className: "completing" }, input));
  if (source) {
    input.dataset.complete = source;
    railkg.complete(input);
  }
  return label;
}

function readFields() {
  const inputs = [...find("#parameters").querySelectorAll("input")], changed = inputs.filter((input) => input.value !== input.defaultValue);
  if (inputs.length) sheet.values = Object.fromEntries(changed.map((input) => [input.name.slice(PARAMETER.length), input.value]));
}

function drawOutcome() {
  const { result, error, parameters = [], ran } = outcomes.get(sheet) ?? {}, focused = document.activeElement?.name;
  find("#parameters").replaceChildren(...parameters.map(field));
  if (focused?.startsWith(PARAMETER)) find("#query").elements[focused]?.focus();
  Object.assign(find("#error"), { hidden: !error, textContent: error ?? "" });
  find("#status").textContent = result ? summary(result) : "";
  showResult(result, { view: sheet.view, onView: (view) => { sheet.view = view; remember(); }, onDownload: (format) => download(ran, format) });
}

function select(chosen) {
  running?.abort();
  sheet = chosen;
  editor.setValue(sheet.query);
  editor.clearHistory();
  editor.collapsePrefixes(true);
  drawSheets();
  drawOutcome();
  remember();
}

function close(closed) {
  const place = sheets.indexOf(closed);
  sheets.splice(place, 1);
  select(closed === sheet ? sheets[Math.max(0, place - 1)] : sheet);
}

function open(wanted, { andRun = true } = {}) {
  const same = andRun && sheets.find((one) => one.query.trim() === wanted.query.trim());
  if (!same) {
    // Only a query that can be had again makes room; what the user wrote is never dropped.
    const spare = sheets.findIndex((one) => one.example || one.saved);
    if (sheets.length >= MOST_SHEETS && spare >= 0) sheets.splice(spare, 1);
    sheets.push({});
  }
  select(Object.assign(same || sheets.at(-1), { values: {} }, wanted));
  if (andRun) run();
}

const withToken = (fields) => ({ ...fields, csrfmiddlewaretoken: find("#query").elements.csrfmiddlewaretoken.value });

async function ask(fields, signal) {
  const reply = await fetch(addresses.run, { method: "POST", body: new URLSearchParams(withToken(fields)), signal });
  if (reply.headers.get("Content-Type")?.includes("json")) return reply.json();
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  return { error: reply.redirected ? "Your login has ended. Reload the page." : (page.querySelector("[role=alert]") ?? page.body).textContent.trim().slice(0, 300) };
}

async function run() {
  running?.abort();
  readFields();
  remember();
  const asked = sheet, { query, values } = sheet, began = performance.now(), attempt = running = new AbortController();
  const clock = setInterval(() => { find("#status").textContent = `Running for ${Math.floor((performance.now() - began) / 1000)} s`; }, 1000);
  find("#status").textContent = "Running";
  find("#cancel").hidden = false;
  let answer;
  try {
    answer = await ask({ query, ...valuesOf(sheet) }, attempt.signal);
  } catch (error) {
    answer = { ...outcomes.get(asked), error: `The server could not be reached (${error.message}).` };
  } finally {
    clearInterval(clock);
  }
  if (running === attempt) find("#cancel").hidden = true;
  if (attempt.signal.aborted) {
    if (running === attempt && sheet === asked) find("#status").textContent = "Cancelled";
    return;
  }
  const parameters = answer.parameters ?? [], result = answer.error ? null : answer;
  asked.values = Object.fromEntries(Object.entries(values).filter(([name]) => parameters.some((one) => one.name === name)));
  outcomes.set(asked, { result, error: answer.error, parameters, ran: { query, title: titleOf(asked), ...valuesOf(asked) } });
  drawOutcome();
  if (answer.line) editor.markFault(answer.line, answer.column);
  const others = recall("history").filter((entry) => entry.query !== query || JSON.stringify(entry.values) !== JSON.stringify(values));
  keep("history", [{ query, values, at: Date.now(), outcome: result ? summary(result) : "failed" }, ...others].slice(0, MOST_HISTORY));
  drawHistory();
}

// A form lets the browser write the file as it arrives, however large it is.
function download(fields, format) {
  const inputs = Object.entries(withToken({ ...fields, format })).map(([name, value]) => element("input", { type: "hidden", name, value }));
  const form = document.body.appendChild(element("form", { method: "post", action: find("#query").action }, ...inputs));
  form.submit();
  form.remove();
}

function share() {
  readFields();
  find("#link").value = address(sheet);
  find("#data-link").hidden = !sheet.saved;
  find("#data-link input").value = new URL(`saved/${sheet.saved}/?${new URLSearchParams({ format: "csv", ...valuesOf(sheet) })}`, location.href);
  find("#copy").textContent = "Copy the link";
  find("#sharing").showModal();
  find("#link").select();
}

editor.on("change", (_, change) => {
  if (change.origin === "setValue") return;
  Object.assign(sheet, { query: editor.getValue(), saved: undefined, example: undefined, title: sheet.example ? undefined : sheet.title });
  keepSheets();
  if (location.search) history.replaceState(null, "", location.pathname);
});
editor.on("blur", () => { if (!find("#sheets").matches(":hover")) drawSheets(); });
find("#query").addEventListener("submit", (event) => { event.preventDefault(); run(); });
find("#cancel").addEventListener("click", () => { running.abort(); find("#run").focus(); });
find("#tidy").addEventListener("click", () => editor.autoformat());
find("#share").addEventListener("click", share);
find("#copy").addEventListener("click", async ({ target }) => {
  find("#link").select();
  // The clipboard is only there on HTTPS and localhost.
  target.textContent = await (navigator.clipboard?.writeText(find("#link").value).then(() => "Copied", () => null)) ?? "Press Ctrl-C";
});
find("#save")?.addEventListener("click", () => {
  const { elements } = find("#saving form");
  elements.query.value = sheet.query;
  elements.title.value = sheet.title ?? /^#\s*(.{1,120})/.exec(sheet.query)?.[1] ?? "";
  find("#saving").showModal();
});
find("#new-sheet").addEventListener("click", () => { open({ query: BLANK }, { andRun: false }); editor.focus(); });
find("#forget").addEventListener("click", () => { keep("history", []); drawHistory(); });
const example = (name) => ({ example: name, title: examples[name].title, query: examples[name].query });
for (const link of document.querySelectorAll("[data-example]")) {
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    open(example(link.dataset.example));
    find("h1").scrollIntoView({ block: "nearest" });
  });
}

drawHistory();
const given = new URLSearchParams(location.search);
const values = Object.fromEntries([...given].filter(([key]) => key.startsWith(PARAMETER)).map(([key, value]) => [key.slice(PARAMETER.length), value]));
if (opened) open({ ...opened, values, view: given.get("view") });
else if (sheets.length) select(sheets.find((one) => one.current) ?? sheets[0]);
else open(example(first));
