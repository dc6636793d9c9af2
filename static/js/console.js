// Sets up Yasgui on our own endpoint, with nothing fetched from elsewhere.
"use strict";

(() => {
  const frame = document.getElementById("console");
  const { prefixes, query, first, examples } = JSON.parse(document.getElementById("configuration").textContent);
  const { Yasqe, Yasr } = Yasgui;

  // The stock completers ask prefix.cc and the LOV service.
  Yasqe.defaults.autocompleters = ["variables"];
  Yasqe.forkAutocompleter("prefixes", {
    name: "own-prefixes",
    persistenceId: null,
    get: () => Object.entries(prefixes).map(([prefix, iri]) => `${prefix}: <${iri}>`).sort(),
  });
  Yasqe.defaults.value = first;
  Yasr.defaults.prefixes = prefixes;

  const yasgui = new Yasgui(frame, {
    requestConfig: { endpoint: new URL(frame.dataset.endpoint, location.href).href, method: "POST" },
    copyEndpointOnNewTab: true,
    yasqe: { value: first },
  });

  // A link from elsewhere only fills the editor; examples and the site's own links also run.
  const open = (text, name, run) => {
    const same = Object.values(yasgui.persistentConfig.currentId() ? yasgui._tabs : {}).find((tab) => tab.getQuery?.() === text);
    const tab = same ?? yasgui.addTab(true, { ...Yasgui.Tab.getDefaults(yasgui), name, yasqe: { value: text } });
    yasgui.selectTabId(tab.getId());
    if (run) tab.query().catch(() => {}); // Yasgui shows the error
  };

  if (query) open(query, /^# *(.{1,30})/.exec(query)?.[1] ?? "Query", document.referrer.startsWith(location.origin));
  else if (yasgui.getTab().getQuery() === first) yasgui.getTab().query().catch(() => {});

  for (const link of document.querySelectorAll("[data-example]")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const example = examples[link.dataset.example];
      open(example.query, example.title.slice(0, 30), true);
    });
  }

  // An IRI in a result leads to its page here, not to another host.
  const redirect = (event) => {
    const link = event.target.closest(".yasr a.iri");
    if (link && !link.dataset.iri) {
      link.dataset.iri = link.getAttribute("href");
      link.href = `${frame.dataset.resource}?${new URLSearchParams({ iri: link.dataset.iri })}`;
    }
  };
  for (const type of ["mouseover", "focusin", "click"]) frame.addEventListener(type, redirect, true);
})();
