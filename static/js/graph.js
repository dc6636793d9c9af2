// Draws resources and their links in each .network. Choosing a resource adds its neighbours.
"use strict";

(() => {
  const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const SPRINGS = { name: "cose", animate: false, idealEdgeLength: 80, edgeElasticity: 100, nodeRepulsion: 200000, nodeOverlap: 20, gravity: 20, initialTemp: 200, coolingFactor: 0.97 };
  const short = (node) => node.data("label").replace(/^(.{12}).{3,}(.{16})$/su, "$1…$2");
  const onCard = () => ({ "text-background-color": token("card"), "text-background-opacity": 0.85, "min-zoomed-font-size": 6 });
  const style = () => [
    { selector: "node", style: { label: (node) => (node.data("iri") ? `${short(node)}\n${node.data("note")}`.trim() : short(node)), "text-wrap": "wrap", width: 16, height: 16, "background-color": token("accent"), color: token("ink"), "font-size": 12, "text-valign": "bottom", "text-margin-y": 3, ...onCard() } },
    { selector: "node[iri = '']", style: { shape: "rectangle", width: 10, height: 10, "background-color": token("soft") } },
    { selector: "node.expanded", style: { width: 24, height: 24, "background-color": token("other") } },
    { selector: "node:selected", style: { "border-width": 3, "border-color": token("ink"), "font-weight": "bold" } },
    { selector: "edge", style: { label: "data(label)", width: 1, "line-color": token("border"), "target-arrow-color": token("soft"), "target-arrow-shape": "triangle", "arrow-scale": 0.8, "curve-style": "bezier", color: token("soft"), "font-size": 10, "text-rotation": "autorotate", ...onCard() } },
  ];

  function network(frame) {
    const [list, open, status] = ["select", "[data-open]", "[role=status]"].map((part) => frame.querySelector(part));
    const cy = cytoscape({ container: frame.querySelector(".canvas"), style: style(), minZoom: 0.1, maxZoom: 1.4, boxSelectionEnabled: false });
    const pageOf = (iri) => `${frame.dataset.resource}?${new URLSearchParams({ iri })}`;

    const add = ({ nodes, edges, more }, around = { x: 0, y: 0 }) => {
      const fresh = (data) => cy.getElementById(data.id).empty();
      const isStar = cy.nodes().empty() && frame.dataset.centre;
      // Rings to start from give the same picture each time, where a random start would not.
      cy.add(nodes.filter(fresh).map((data, place, all) => {
        const angle = (2 * Math.PI * place) / all.length, radius = data.id === frame.dataset.centre ? 0 : place % 2 && all.length > 10 ? 215 : 160;
        return { data, position: { x: around.x + radius * Math.cos(angle), y: around.y + radius * Math.sin(angle) } };
      }));
      cy.add(edges.filter(fresh).map((data) => ({ data })));
      if (!isStar) cy.layout(SPRINGS).run();
      const { w, h } = cy.nodes().boundingBox();
      if (h > 1.2 * w) cy.nodes().positions((node) => ({ x: node.position("y"), y: node.position("x") })); // the frame is wider than tall
      cy.fit(15);
      const named = cy.nodes("[iri != '']").sort((one, other) => one.data("label").localeCompare(other.data("label")));
      list.replaceChildren(new Option("Expand…", ""), ...named.map((node) => new Option([short(node), node.data("note")].filter(Boolean).join(" · "), node.id())));
      status.textContent = `Click a resource to see its neighbours.${more ? " Where there are many, only some are drawn." : ""}`;
      frame.dataset.nodes = cy.nodes().length;
    };
    const expand = async (iri) => {
      if (!cy.getElementById(iri).hasClass("expanded")) {
        try {
          const reply = await fetch(`${pageOf(iri)}&format=neighbours`);
          if (!reply.ok) throw new Error(reply.status === 404 ? "the graph says nothing about it" : reply.statusText);
          add(await reply.json(), cy.getElementById(iri).position());
        } catch (error) {
          status.textContent = `Its neighbours could not be loaded: ${error.message}.`;
          return;
        }
      }
      cy.nodes().unselect();
      cy.getElementById(iri).addClass("expanded").select();
      list.value = iri;
      Object.assign(open, { href: pageOf(iri), hidden: iri === frame.dataset.centre });
      if (cy.nodes().empty()) status.textContent = "It has no links to other resources.";
    };

    cy.on("tap", "node[iri != '']", ({ target }) => expand(target.id()));
    list.addEventListener("change", () => list.value && expand(list.value));
    frame.querySelector("[data-fit]").addEventListener("click", () => cy.fit(15));
    frame.cy = cy;
    return { expand, show: (data) => { cy.elements().remove(); cy.resize(); open.hidden = true; add(data); } };
  }

  for (const frame of document.querySelectorAll(".network[data-centre]")) network(frame).expand(frame.dataset.centre);
  window.railkg = { ...window.railkg, network };
})();
