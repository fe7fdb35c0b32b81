// Replaces the explorer's still figure with plots that follow the chosen cell.
document.addEventListener("DOMContentLoaded", () => {
  const view = document.querySelector(".cell-explorer");
  if (!view) return;
  const { cells, first, voltages_v, end_of_life_ah } = JSON.parse(view.dataset.content);
  const WIDTH = 340, LEFT = 52, RIGHT = 14, TOP = 10, BOTTOM = 40;
  // Batches differ in shape as well as in colour.
  const SHAPES = [
    "M-3.5,0a3.5,3.5 0 1,0 7,0a3.5,3.5 0 1,0 -7,0",
    "M-3,-3h6v6h-6z",
    "M0,-4L4,3H-4z",
  ];

  function add(parent, tag, attributes = {}, text = "") {
    const inPlot = tag === "svg" || parent instanceof SVGElement;
    const element = inPlot
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function linearAxis(label, values) {
    const low = Math.min(...values), high = Math.max(...values);
    const rough = (high - low) / 5 || 1, decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
    const ticks = [];
    for (let n = Math.ceil(low / step); n * step <= high; n++) ticks.push(+(n * step).toFixed(6));
    return { label, ticks, share: (value) => 0.03 + (0.94 * (value - low)) / (high - low || 1) };
  }

  function lifeAxis(values) {
    const { share } = linearAxis("", values.map(Math.log));
    const ticks = [200, 500, 1000, 2000];
    return { label: "Life (cycles)", ticks, share: (value) => share(Math.log(value)) };
  }

  function plot(parent, description, height, xAxis, yAxis) {
    const attributes = { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": description };
    const svg = add(parent, "svg", attributes), floor = height - BOTTOM;
    const x = (value) => LEFT + xAxis.share(value) * (WIDTH - LEFT - RIGHT);
    const y = (value) => floor - yAxis.share(value) * (floor - TOP);
    add(svg, "path", { class: "axis", d: `M${LEFT},${TOP}V${floor}H${WIDTH - RIGHT}` });
    for (const tick of xAxis.ticks) add(svg, "text", { x: x(tick), y: floor + 15 }, tick);
    for (const tick of yAxis.ticks) {
      add(svg, "text", { class: "end", x: LEFT - 4, y: y(tick) + 4 }, tick);
    }
    add(svg, "text", { x: (LEFT + WIDTH - RIGHT) / 2, y: height - 7 }, xAxis.label);
    add(svg, "text", { transform: `translate(12,${floor / 2}) rotate(-90)` }, yAxis.label);
    const line = (xs, ys, kind) => {
      const points = xs.map((value, i) => `${x(value)},${y(ys[i])}`).join(" ");
      add(svg, "polyline", { class: kind, points });
    };
    return { svg, x, y, line };
  }

  const all = (field) => Object.values(cells).flatMap((cell) => cell[field] ?? []);
  const controls = add(view, "div", { class: "view-controls" });
  const select = add(add(controls, "label", {}, "Cell"), "select", { name: "cell" });
  select.append(...Object.keys(cells).map((name) => new Option(name)));
  // The longest description lies unseen under the chosen one, so the plots below never move.
  const words = add(view, "div", { class: "description" });
  const describe = (cell) => cell.description + (cell.change_mah ? " Faint lines are the other cells." : "");
  const longest = Object.values(cells).map(describe).sort((a, b) => b.length - a.length);
  for (const text of longest.slice(0, 5)) add(words, "p", { class: "spacer" }, text);
  const status = add(words, "p", { role: "status" });
  const panels = add(view, "div", { class: "panels" });
  const scatter = plot(
    add(panels, "div"), "Life against the variance feature, with a point for each cell", 320,
    linearAxis("log₁₀ variance of ΔQ(V)", all("feature")), lifeAxis(all("life")),
  );
  const mark = (batch, x, y, attributes = {}) => add(scatter.svg, "path", {
    class: `batch-${batch}`, d: SHAPES[(batch - 1) % SHAPES.length],
    transform: `translate(${x},${y})`, ...attributes,
  });
  for (const batch of new Set(all("batch"))) {
    mark(batch, WIDTH - 74, 16 * batch);
    add(scatter.svg, "text", { class: "end", x: WIDTH - RIGHT, y: 16 * batch + 4 }, `batch ${batch}`);
  }
  const place = (cell) => [scatter.x(cell.feature), scatter.y(cell.life)];
  for (const [name, cell] of Object.entries(cells)) {
    add(mark(cell.batch, ...place(cell), { "data-cell": name }), "title", {}, name);
  }
  const ring = add(scatter.svg, "circle", { class: "chosen", r: 8 });
  const chosen = add(panels, "div", { class: "chosen-cell" });

  function drawPredictions(cell) {
    const table = add(add(chosen, "div", { class: "page-table" }), "table");
    const head = add(add(table, "thead"), "tr"), body = add(table, "tbody");
    add(head, "th", { scope: "col", class: "words" }, "Method");
    for (const text of ["Cycles", "Error"]) add(head, "th", { scope: "col" }, text);
    for (const [method, life] of Object.entries(cell.predictions)) {
      const row = add(body, "tr"), error = Math.round(100 * (life / cell.life - 1));
      add(row, "th", { scope: "row" }, method);
      add(row, "td", {}, life);
      add(row, "td", {}, `${error > 0 ? "+" : ""}${error}%`);
    }
  }

  function drawCurves(cell) {
    const voltage = linearAxis("Voltage (V)", voltages_v);
    const change = plot(
      chosen, "The change in the discharge curve", 220,
      voltage, linearAxis("ΔQ(V) (mAh)", all("change_mah")),
    );
    const fade = plot(
      chosen, "Capacity against cycle", 220,
      linearAxis("Cycle", [0, ...all("cycles")]), linearAxis("Capacity (Ah)", [end_of_life_ah - 0.03, ...all("capacity_ah")]),
    );
    for (const other of Object.values(cells)) {
      change.line(voltages_v, other.change_mah, "other");
      fade.line(other.cycles, other.capacity_ah, "other");
    }
    change.line(voltages_v, cell.change_mah, "own");
    fade.line(cell.cycles, cell.capacity_ah, "own");
    fade.line([0, Math.max(...all("cycles"))], [end_of_life_ah, end_of_life_ah], "limit");
    add(fade.svg, "circle", { class: "chosen", r: 4, cx: fade.x(cell.life), cy: fade.y(end_of_life_ah) });
    add(fade.svg, "text", { class: "end", x: WIDTH - RIGHT, y: fade.y(end_of_life_ah) + 14 }, "End of life");
    const curves = plot(
      chosen, "The discharge curves of cycles 10 and 100", 220,
      linearAxis("Charge delivered (Ah)", [0, ...cell.early_ah]), voltage,
    );
    curves.line(cell.early_ah, voltages_v, "own");
    curves.line(cell.late_ah, voltages_v, "own dashed");
    add(curves.svg, "text", { x: 165, y: 165 }, "Cycle 10 solid, cycle 100 dashed");
  }

  function draw() {
    const name = select.value, cell = cells[name], [cx, cy] = place(cell);
    ring.setAttribute("cx", cx);
    ring.setAttribute("cy", cy);
    status.textContent = describe(cell);
    chosen.replaceChildren();
    drawPredictions(cell);
    if (cell.change_mah) drawCurves(cell);
  }

  // The nearest point is chosen, since a finger is wider than a point.
  scatter.svg.addEventListener("click", (event) => {
    const toPlot = scatter.svg.getScreenCTM().inverse();
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toPlot);
    const distance = (name) => Math.hypot(place(cells[name])[0] - x, place(cells[name])[1] - y);
    select.value = Object.keys(cells).reduce((a, b) => (distance(b) < distance(a) ? b : a));
    select.dispatchEvent(new Event("change"));
  });
  select.value = first;
  keepInHistory([select], draw);
  view.closest(".cell_output").classList.add("explorer-running");
});
