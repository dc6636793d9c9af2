// Completes each <input data-complete="URL"> as one types. With data-open, choosing a suggestion opens its page.
"use strict";

(() => {
  let count = 0;

  function complete(input) {
    const list = Object.assign(document.createElement("ul"), { id: `suggestions-${++count}`, className: "suggestions", hidden: true });
    Object.assign(list, { role: "listbox", ariaLabel: "Suggestions" });
    input.after(list);
    Object.assign(input, { role: "combobox", autocomplete: "off", ariaAutoComplete: "list", ariaExpanded: "false" });
    input.setAttribute("aria-controls", list.id);
    let found = [], active = -1, request;

    const show = (suggestions) => {
      found = suggestions;
      list.replaceChildren(...found.map((suggestion, place) => {
        const item = Object.assign(document.createElement("li"), { id: `${list.id}-${place}`, role: "option" });
        item.append(suggestion.name, Object.assign(document.createElement("small"), { textContent: suggestion.detail }));
        item.addEventListener("mousedown", (event) => { event.preventDefault(); choose(suggestion); });
        return item;
      }));
      list.hidden = !found.length;
      input.ariaExpanded = String(!list.hidden);
      highlight(-1);
    };
    const close = () => { request?.abort(); show([]); };
    const highlight = (place) => {
      active = place;
      [...list.children].forEach((item, other) => { item.ariaSelected = String(other === place); });
      input.setAttribute("aria-activedescendant", list.children[place]?.id ?? "");
    };
    const choose = (suggestion) => {
      close();
      if ("open" in input.dataset) location.href = suggestion.url;
      else input.value = suggestion.value ?? `${suggestion.name} <${suggestion.iri}>`;
    };

    input.addEventListener("input", async () => {
      request?.abort();
      if (input.value.trim().length < 2) return show([]);
      request = new AbortController();
      const url = new URL(input.dataset.complete, location.href);
      url.searchParams.set("q", input.value);
      try {
        const reply = await fetch(url, { signal: request.signal });
        show(reply.ok ? await reply.json() : []);
      } catch {
        // A newer request took over, or the server is away. The field still works as plain text.
      }
    });
    input.addEventListener("keydown", (event) => {
      if (event.key === "Escape") return close();
      if (event.key === "Enter" && active >= 0) choose(found[active]);
      else if (event.key === "ArrowDown" && found.length) highlight((active + 1) % found.length);
      else if (event.key === "ArrowUp" && found.length) highlight((active < 1 ? found.length : active) - 1);
      else return;
      event.preventDefault();
    });
    input.addEventListener("focus", () => input.select());
    input.addEventListener("blur", close);
  }

  document.querySelectorAll("input[data-complete]").forEach(complete);
  window.railkg = { ...window.railkg, complete };
})();
