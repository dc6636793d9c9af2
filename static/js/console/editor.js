// The Yasqe editor, completing from our own graph. Its stock completers would ask other hosts.
import { addresses } from "./dom.js";

export function createEditor(frame, prefixes, run) {
  const terms = fetch(addresses.terms).then((reply) => (reply.ok ? reply.json() : {})).catch(() => ({}));
  const longestFirst = (declared) => Object.entries({ ...prefixes, ...declared }).sort((one, other) => other[1].length - one[1].length);
  const spell = (iri, known) => {
    const [prefix, base] = known.find(([, start]) => iri.startsWith(start)) ?? [];
    return base && /^\w([\w:-]*\w)?$/.test(iri.slice(base.length)) ? `${prefix}:${iri.slice(base.length)}` : `<${iri}>`;
  };

  // A term is found by any part of its name, so "speed" offers era:maximumPermittedSpeed.
  const fromGraph = (kind) => ({
    name: `own-${kind}`,
    bulk: false,
    autoShow: true,
    preProcessToken: (_, token) => token,
    postProcessSuggestion: (_, __, suggestion) => suggestion,
    async get(editor, token) {
      const typed = token.string.trim().toLowerCase(), known = longestFirst(editor.getPrefixesFromQuery());
      if (typed === "a" || !/^[<a-z]/.test(typed)) return [];
      const [, prefix = "", part] = /^(\w*:)?(.*)$/s.exec(typed);
      const names = ((await terms)[kind] ?? []).map((iri) => (typed[0] === "<" ? `<${iri}>` : spell(iri, known)));
      const fitting = names.filter((name) => name.toLowerCase().startsWith(prefix) && name.toLowerCase().includes(part, prefix.length));
      const begins = (name) => name.toLowerCase().startsWith(typed);
      return names.includes(token.string) && fitting.length === 1 ? [] : [...fitting.filter(begins), ...fitting.filter((name) => !begins(name))].slice(0, 60);
    },
  });
  Yasqe.forkAutocompleter("class", fromGraph("classes"));
  Yasqe.forkAutocompleter("property", fromGraph("properties"));
  Yasqe.forkAutocompleter("prefixes", {
    name: "own-prefixes",
    persistenceId: null,
    get: () => Object.entries(prefixes).map(([prefix, iri]) => `${prefix}: <${iri}>`).sort(),
  });
  Yasqe.defaults.autocompleters = ["variables", "own-prefixes", "own-classes", "own-properties"];

  const editor = new Yasqe(frame, {
    value: "",
    persistenceId: null,
    showQueryButton: false,
    createShareableLink: null,
    consumeShareLink: null,
    // The endpoint declares the usual prefixes, and knows more syntax than the editor: it alone judges a query.
    syntaxErrorCheck: false,
    screenReaderLabel: "SPARQL query",
    resizeable: false,
    editorHeight: "auto",
    extraKeys: { "Ctrl-Enter": run, "Cmd-Enter": run, Tab: false, "Shift-Tab": false },
  });

  editor.getScrollerElement().tabIndex = 0;

  let fault;
  editor.on("change", () => fault?.clear());
  editor.markFault = (line, column) => {
    const at = { line: line - 1, ch: column - 1 }, length = /^\S*/.exec(editor.getLine(at.line)?.slice(at.ch) ?? "")[0].length;
    fault?.clear();
    fault = editor.markText({ ...at, ch: at.ch - !length }, { ...at, ch: at.ch + length }, { className: "fault" });
    editor.setCursor(at);
  };
  return editor;
}
