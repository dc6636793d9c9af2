// Fills a folium map with the GeoJSON at its frame's data-url. Text from data is only ever set as textContent.
"use strict";

(() => {
  const token = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  const dot = (colour, radius) => ({ radius, color: token("card"), weight: 1, fillColor: colour, fillOpacity: 1 });
  const ring = (colour, radius) => ({ radius, color: colour, weight: 2, fillColor: token("card"), fillOpacity: 1 });
  const stroke = (colour, weight, dashArray) => ({ color: colour, weight, dashArray, fillOpacity: 0.15, radius: 6, line: true });
  const styles = () => ({
    station: dot(token("accent"), 6),
    minor: ring(token("soft"), 3.5),
    era: dot(token("accent"), 7),
    osm: ring(token("good"), 6),
    timetable: { ...ring(token("other"), 11), fillOpacity: 0, dashArray: "3 3" },
    matched: dot(token("good"), 5),
    "era-only": ring(token("accent"), 5),
    "osm-only": dot(token("warn"), 3.5),
    doubtful: ring(token("bad"), 7),
    link: stroke(token("bad"), 2),
    rail: stroke(token("soft"), 2),
    confirmed: stroke(token("good"), 3),
    "era-line": stroke(token("accent"), 3, "7 6"),
    "osm-line": stroke(token("warn"), 3, "2 6"),
    route: stroke(token("accent"), 4),
    "route-other": stroke(token("other"), 4),
    walk: stroke(token("soft"), 4, "1 7"),
    obstacle: stroke(token("bad"), 7),
    unknown: stroke(token("warn"), 4, "2 7"),
    closed: { ...stroke(token("bad"), 9), lineCap: "butt" },
    detour: stroke(token("good"), 4, "8 7"),
    unplaced: stroke(token("bad"), 2, "5 6"),
    "cut-off": ring(token("bad"), 5),
    alert: dot(token("bad"), 7),
    unused: stroke(token("border"), 1.2),
    ...Object.fromEntries(["#5aa9c9", "#2f9e8f", "#c9a400", "#e0701f", "#d1264f"].map((c, n) => [`traffic-${n + 1}`, stroke(c, 1.8 + 1.4 * n)])),
    ...Object.fromEntries(["#3b0f70", "#3b62b0", "#21918c", "#7cc24a", "#e8b900"].map((c, n) => [`band-${n + 1}`, dot(c, 7 - 0.7 * n)])),
  });
  const FEW = 8, MANY = 400;

  const element = (tag, properties = {}, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const caption = ({ name, detail, url }) => element("div", {},
    url ? element("a", { href: url }, name) : element("strong", {}, name), element("div", {}, detail ?? ""));

  const swatch = (style) => {
    const canvas = element("canvas", { width: 48, height: 48, style: "width: 18px; height: 18px" });
    const pen = Object.assign(canvas.getContext("2d"), { strokeStyle: style.color, fillStyle: style.fillColor, lineWidth: style.weight });
    pen.scale(2.6, 2.6);
    pen.setLineDash((style.dashArray ?? "").split(" ").filter(Boolean).map(Number));
    if (style.line) { pen.moveTo(0, 9); pen.lineTo(18, 9); } else pen.arc(9, 9, Math.min(style.radius, 8), 0, 7);
    if (!style.line && style.fillOpacity) pen.fill();
    pen.stroke();
    return canvas;
  };

  function addLegend(map, entries, groups, style) {
    const rows = entries.map(({ kind, label }) => {
      const box = element("input", { type: "checkbox", checked: true });
      box.addEventListener("change", () => (box.checked ? map.addLayer(groups[kind]) : map.removeLayer(groups[kind])));
      return element("label", {}, box, swatch(style[kind]), label);
    });
    const legend = element("div", { className: "legend" }, ...rows);
    L.DomEvent.disableClickPropagation(legend);
    Object.assign(L.control({ position: "topright" }), { onAdd: () => legend }).addTo(map);
  }

  function hasTiles(map) {
    let tiled = false;
    map.eachLayer((layer) => { tiled ||= layer instanceof L.TileLayer; });
    return tiled;
  }

  // Without tiles the outlines are the whole background, so the finer ones are worth their size.
  async function addOutlines(map, frame, bounds) {
    const fine = !hasTiles(map) && map.getZoom() >= 7;
    const world = await (await fetch(fine ? frame.dataset.fine : frame.dataset.coarse)).json();
    const around = fine && L.latLngBounds([bounds.getSouth() - 6, bounds.getWest() - 9], [bounds.getNorth() + 6, bounds.getEast() + 9]);
    const polygons = topojson.feature(world, world.objects.countries).features
      .flatMap(({ geometry }) => (!geometry ? [] : geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates));
    for (const outline of polygons.flat()) {
      // A ring that crosses the 180th meridian would otherwise be drawn across the whole map.
      outline.forEach((point, n) => { if (n) point[0] += 360 * Math.round((outline[n - 1][0] - point[0]) / 360); });
      if (outline.some(([lon]) => lon < -200)) outline.forEach((point) => { point[0] += 360; });
    }
    const shown = polygons.filter(([shell]) => !around || shell.some(([lon, lat]) => around.contains([lat, lon])));
    map.createPane("outlines").style.zIndex = 150;
    L.geoJSON(shown.map((coordinates) => ({ type: "Polygon", coordinates })), {
      renderer: L.canvas({ pane: "outlines" }),
      interactive: false,
      style: { color: token("border"), weight: 1, fillColor: token("land"), fillOpacity: 1 },
    }).addTo(map);
    map.attributionControl.addAttribution("Outlines: Natural Earth");
  }

  function addFeatures(map, data, style) {
    const groups = {};
    for (const feature of data.features) {
      const { kind, name } = feature.properties;
      const label = feature.properties.label ||= kind === "station" && data.features.length <= FEW;
      const layer = L.GeoJSON.geometryToLayer(feature, { ...style[kind], pointToLayer: (_, at) => L.circleMarker(at, style[kind]) });
      layer.feature = feature;
      if (label) layer.bindTooltip(element("span", {}, name), { permanent: true, direction: "auto", offset: [8, 0] });
      (groups[kind] ??= L.featureGroup()).addLayer(layer);
    }
    const hint = L.tooltip({ direction: "top", offset: [0, -6] });
    for (const group of Object.values(groups)) {
      group.addTo(map).bindPopup((layer) => caption(layer.feature.properties));
      group.on("mouseover", ({ layer, latlng }) => {
        if (!layer.feature.properties.label) hint.setContent(element("span", {}, layer.feature.properties.name)).setLatLng(latlng).openOn(map);
      });
      group.on("mouseout click", () => hint.close());
    }
    return groups;
  }

  // Thousands of full-size dots would hide each other when seen from afar.
  function scaleDots(map, groups, style) {
    const scale = Math.min(1, Math.max(0.4, (map.getZoom() - 3) / 6));
    if (scale === map.dotScale) return;
    map.dotScale = scale;
    for (const [kind, group] of Object.entries(groups)) {
      if (!style[kind].line) group.eachLayer((layer) => layer.setStyle({ radius: style[kind].radius * scale, weight: style[kind].weight * scale }));
    }
  }

  // From afar a link is shorter than a pixel, and only slows the map.
  function drawLinksWhenNear(map, group) {
    const links = group.getLayers();
    map.on("moveend", () => {
      const view = map.getBounds().pad(0.3), near = map.getZoom() >= 9;
      for (const link of links) {
        const wanted = near && view.intersects(link.getBounds());
        if (wanted !== group.hasLayer(link)) wanted ? group.addLayer(link) : group.removeLayer(link);
      }
    }).fire("moveend");
  }

  // A label that would cover an earlier one goes to another side of its point, or waits for a closer zoom.
  function spreadLabels(map, groups) {
    const sides = { right: [8, 0], left: [-8, 0], top: [0, -8], bottom: [0, 8] };
    const taken = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => control.getBoundingClientRect());
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    for (const layer of Object.values(groups).flatMap((group) => group.getLayers())) {
      const label = layer.getTooltip(), box = label?.getElement();
      if (!box) continue;
      const frame = box.closest(".map").getBoundingClientRect();
      const fits = (inside) => ([direction, offset]) => {
        Object.assign(label.options, { direction, offset });
        label.update();
        const own = box.getBoundingClientRect();
        return !(inside && (own.left < frame.left || own.right > frame.right)) && !taken.some((other) => meet(own, other));
      };
      const placed = Object.entries(sides).some(fits(true)) || Object.entries(sides).some(fits(false));
      label.setOpacity(placed ? 0.9 : 0);
      if (placed) taken.push(box.getBoundingClientRect());
    }
  }

  async function fetched(url) {
    const reply = await fetch(url);
    if (!reply.ok) throw new Error(reply.statusText);
    return reply.json();
  }

  async function fill(map) {
    const frame = map.getContainer().parentElement;
    map.attributionControl.setPrefix(false);
    frame.setAttribute("aria-busy", "true");
    try {
      const data = frame.collection ?? await fetched(frame.dataset.url), style = styles();
      const groups = addFeatures(map, data, style);
      const bounds = data.bbox
        ? L.latLngBounds([data.bbox[1], data.bbox[0]], [data.bbox[3], data.bbox[2]])
        : L.featureGroup(Object.values(groups)).getBounds();
      const lone = data.features.length === 1 && data.features[0].geometry.type === "Point" && !hasTiles(map);
      if (bounds.isValid()) map.fitBounds(bounds, { padding: [36, 36], maxZoom: lone ? 6 : 17, animate: false });
      if (data.features.length > MANY) map.on("zoomend", () => scaleDots(map, groups, style)).fire("zoomend");
      if (data.features.length > MANY && groups.link) drawLinksWhenNear(map, groups.link);
      if (data.legend.length) addLegend(map, data.legend, groups, style);
      map.on("moveend", () => spreadLabels(map, groups));
      spreadLabels(map, groups);
      if (data.attribution) map.attributionControl.addAttribution(element("span", {}, data.attribution).innerHTML);
      frame.dispatchEvent(new CustomEvent("railkg:map", { bubbles: true, detail: { map, groups } }));
      await addOutlines(map, frame, map.getBounds());
      frame.dataset.features = data.features.length;
    } catch (error) {
      map.openPopup(element("span", {}, `The map's data could not be loaded (${error.message}).`), map.getCenter());
    } finally {
      frame.removeAttribute("aria-busy");
    }
  }

  window.railkg = { ...window.railkg, map: fill };
})();
