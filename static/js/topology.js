// Pan and zoom for track schematics, and choosing a path's two ends by clicking on a schematic or a map.
"use strict";

(() => {
  const form = document.getElementById("ask");

  // The first click asks what can be reached, and the second for the paths.
  function choose(id) {
    if (!form) return;
    const { from, to } = form.elements;
    if (from.value && !to.value && from.value !== id) to.value = id;
    else [from.value, to.value] = [id, ""];
    form.requestSubmit();
  }

  document.addEventListener("railkg:map", ({ detail: { map, groups } }) => {
    if (!form) return;
    const key = `view ${location.pathname}`, kept = JSON.parse(sessionStorage.getItem(key));
    if (kept) map.setView(kept.centre, kept.zoom, { animate: false });
    sessionStorage.removeItem(key);
    for (const group of Object.values(groups)) {
      group.unbindPopup().on("click", ({ layer }) => {
        if (!form.elements.from.value || form.elements.to.value) sessionStorage.setItem(key, JSON.stringify({ centre: map.getCenter(), zoom: map.getZoom() }));
        choose(layer.feature.properties.id);
      });
    }
  });

  const frame = document.querySelector(".schematic");
  if (!frame) return;
  const svg = frame.querySelector("svg"), [left, top, width, height] = svg.dataset.box.split(" ").map(Number);
  const key = `view ${location.pathname} ${svg.dataset.box}`, MARGIN = 50;
  const whole = () => ({
    x: left + width / 2,
    y: top + height / 2,
    k: Math.max(width / (svg.clientWidth - 2 * MARGIN), height / (svg.clientHeight - 2 * MARGIN)),
  });
  let view = JSON.parse(sessionStorage.getItem(key)) ?? whole(), timer;

  // Where labels would overlap, the more important one stays.
  const labels = [".place", ".node", ".signal", ".switch", ".track"].flatMap((kind) => [...svg.querySelectorAll(`${kind} text`)]);
  function thinLabels() {
    const boxes = labels.map((label) => label.getBoundingClientRect()), kept = [];
    boxes.forEach((box, n) => {
      const crowded = kept.some((o) => box.left < o.right + 2 && o.left < box.right + 2 && box.top < o.bottom - 2 && o.top < box.bottom - 2);
      labels[n].classList.toggle("crowded", crowded);
      if (!crowded) kept.push(box);
    });
  }

  function show() {
    const w = svg.clientWidth * view.k, h = svg.clientHeight * view.k;
    svg.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
    svg.style.setProperty("--k", view.k);
    clearTimeout(timer);
    timer = setTimeout(() => { thinLabels(); sessionStorage.setItem(key, JSON.stringify(view)); }, 60);
  }

  function zoom(factor, dx = 0, dy = 0) {
    const k = Math.min(Math.max(view.k * factor, whole().k / 200), whole().k * 2);
    view = { x: view.x + dx * (view.k - k), y: view.y + dy * (view.k - k), k };
    show();
  }

  let dragged = 0;
  svg.addEventListener("pointerdown", () => { dragged = 0; });
  svg.addEventListener("pointermove", (event) => {
    if (!event.buttons) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    view = { ...view, x: view.x - event.movementX * view.k, y: view.y - event.movementY * view.k };
    show();
  });
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    const box = svg.getBoundingClientRect();
    zoom(Math.exp(event.deltaY / 400), event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2);
  }, { passive: false });
  const pick = (event) => {
    const thing = event.target.closest("[data-id]");
    if (thing && form) choose(thing.dataset.id);
    else if (thing) location.href = `${svg.dataset.elements ?? ""}?${new URLSearchParams({ id: thing.dataset.id })}`;
  };
  svg.addEventListener("click", (event) => dragged < 5 && pick(event));
  svg.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (event.key === "Enter") pick(event);
    if (!step) return;
    event.preventDefault();
    view = { ...view, x: view.x + 60 * step[0] * view.k, y: view.y + 60 * step[1] * view.k };
    show();
  });
  for (const button of frame.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => (button.dataset.zoom ? zoom(Number(button.dataset.zoom)) : ((view = whole()), show())));
  }
  for (const thing of svg.querySelectorAll("[data-id]")) {
    thing.classList.toggle("chosen", [form?.elements.from.value, form?.elements.to.value].includes(thing.dataset.id));
  }
  addEventListener("resize", show);
  show();
})();
