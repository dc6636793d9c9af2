// Sends the form of a route on /api/docs, and shows the answer under it.
"use strict";

for (const form of document.querySelectorAll("form[data-path]")) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (!event.submitter) return;
    const given = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    const path = form.dataset.path.replace(/\{(\w+)\}/g, (_, name) => {
      const value = given.get(name);
      given.delete(name);
      return encodeURIComponent(value).replaceAll("%2F", "/");
    });
    const url = given.size ? `${path}?${given}` : path;
    const text = await fetch(url).then((reply) => reply.json()).then((answer) => JSON.stringify(answer, null, 1), String);
    form.parentElement.querySelector("output").replaceChildren(
      Object.assign(document.createElement("a"), { href: url, textContent: url }),
      Object.assign(document.createElement("pre"), { tabIndex: 0, textContent: text.length > 50000 ? `${text.slice(0, 50000)}…` : text }));
  });
}
