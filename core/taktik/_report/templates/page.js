"use strict";
const LETTER = 6.8;
const LOWEST_LABELLED = 11;
const DEEPEST_ZOOM = 5000;

function svgElement(name, attributes, text) {
  const element = document.createElementNS(document.querySelector("svg").namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

function enableTooltips() {
  // The browser's own tooltips come late, so each title becomes data for ours.
  for (const title of document.querySelectorAll("svg title")) {
    title.parentNode.dataset.tip = title.textContent;
    title.remove();
  }
  const tooltip = document.getElementById("tooltip");
  document.addEventListener("pointermove", (event) => {
    const target = event.target.closest("[data-tip]");
    tooltip.hidden = !target;
    if (!target) return;
    tooltip.textContent = target.dataset.tip;
    tooltip.style.left = Math.max(0, Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 20)) + "px";
    tooltip.style.top = Math.max(0, Math.min(event.clientY + 16, innerHeight - tooltip.offsetHeight - 4)) + "px";
  });
}

function highlightGroups(chart, bars) {
  let related = [];
  chart.addEventListener("pointerover", (event) => {
    for (const bar of related) bar.classList.remove("related");
    const group = event.target.dataset.group;
    related = group ? bars.filter((bar) => bar.dataset.group === group) : [];
    for (const bar of related) bar.classList.add("related");
  });
}

function roundValues(low, high, most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function numberTicks(low, high) {
  const text = (value) => value.toLocaleString("en", { maximumFractionDigits: 6, useGrouping: value >= 10000 });
  return roundValues(low, high, high < 1e8 ? 10 : 5).map((value) => [value, text(value)]);
}

// `origin` is in seconds after Monday 1970-01-05. The wall clock is taken for UTC, which has no summer time.
function dateTicks(low, high, origin, unit) {
  const [hour, day, week] = [3600, 86400, 604800];
  const rough = (high - low) * unit / 9;
  const steps = [1, 5, 15, 60, 300, 900, hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, week];
  const step = steps.find((size) => size >= rough) ?? week * Math.ceil(rough / week);
  const first = Math.ceil((origin + low * unit) / step);
  return Array.from({ length: Math.floor((origin + high * unit) / step) - first + 1 }, (_, index) => {
    const seconds = (first + index) * step;
    const date = new Date((seconds + 4 * day) * 1000);
    const text = seconds % day ? date.toISOString().slice(11, step < 60 ? 19 : 16) : date.toISOString().slice(0, 10);
    return [(seconds - origin) / unit, `${date.toUTCString().slice(0, 3)} ${text}`];
  });
}

function enableZoom(chart, bars) {
  const [left, width, top, bottom, low, span, origin, unit] = chart.dataset.geometry.split(" ").map(Number);
  const boxes = bars.map((bar) => ["x", "y", "width", "height"].map((name) => Number(bar.getAttribute(name))));
  let scale = 1;
  let offset = 0;

  const valueAt = (x) => low + (x + offset) / scale / width * span;
  const xOf = (value) => (value - low) / span * width * scale - offset;

  function drawAxis() {
    const marks = (unit ? dateTicks : numberTicks)(valueAt(0), valueAt(width), origin, unit).flatMap(([value, text]) => {
      const x = xOf(value);
      return [
        svgElement("line", { x1: x, x2: x, y1: top - 4, y2: bottom + 4, stroke: "#e3e7ec" }),
        svgElement("text", { x, y: bottom + 18, "text-anchor": "middle", fill: "#5b6675" }, text),
      ];
    });
    chart.querySelector(".axis").replaceChildren(...marks);
  }

  function drawLabels() {
    const labels = boxes.flatMap(([x, y, length, height], index) => {
      const from = Math.max(0, x * scale - offset);
      const to = Math.min(width, (x + length) * scale - offset);
      const text = bars[index].dataset.label;
      if (to - from <= LETTER * text.length + 4 || height < LOWEST_LABELLED) return [];
      return [svgElement("text", { x: (from + to) / 2, y: y + height / 2 + 3, "text-anchor": "middle" }, text)];
    });
    chart.querySelector(".labels").replaceChildren(...labels);
  }

  const layer = chart.querySelector(".zoomed");
  const outline = layer.getAttribute("stroke-width");
  function show(newScale, newOffset) {
    scale = newScale;
    offset = Math.max(0, Math.min(newOffset, width * (scale - 1)));
    layer.setAttribute("transform", `translate(${-offset} 0) scale(${scale} 1)`);
    layer.setAttribute("stroke-width", scale >= 4 ? 0.8 : outline);
    chart.classList.toggle("is-zoomed", scale > 1);
    drawAxis();
    drawLabels();
  }

  function zoom(factor, around = width / 2) {
    const next = Math.max(1, Math.min(scale * factor, DEEPEST_ZOOM));
    show(next, (offset + around) * next / scale - around);
  }

  const pointer = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
  chart.addEventListener("wheel", (event) => {
    const { x, y } = pointer(event);
    // Beside the bars, and when there is nothing to zoom out of, the wheel scrolls the page.
    if (x < left || y < top || y > bottom || (scale === 1 && event.deltaY >= 0)) return;
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.08 : 0.003)), x - left);
  }, { passive: false });
  let grabbed = 0;
  chart.addEventListener("pointerdown", (event) => { grabbed = offset + pointer(event).x; });
  chart.addEventListener("pointermove", (event) => { if (event.buttons & 1) show(scale, grabbed - pointer(event).x); });

  const controls = Object.assign(document.createElement("div"), { className: "controls" });
  controls.append("Scroll up to zoom, drag to move.");
  for (const [text, factor] of [["Zoom in", 2], ["Zoom out", 0.5], ["Show all", 0]]) {
    controls.append(Object.assign(document.createElement("button"), { textContent: text, onclick: () => zoom(factor) }));
  }
  chart.before(controls);
}

enableTooltips();
addEventListener("beforeprint", () => {
  for (const folded of document.querySelectorAll("section > details")) folded.open = true;
});
for (const chart of document.querySelectorAll("svg.bars")) {
  const bars = [...chart.querySelectorAll(".bar")];
  highlightGroups(chart, bars);
  enableZoom(chart, bars);
}
