// Everything from a case reaches the page as text, and never as markup.
"use strict";

const run = JSON.parse(document.getElementById("data").textContent);
const element = (id) => document.getElementById(id);
const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const dashes = { "convectively-unstable": [10, 3, 2, 3], marginal: [14, 2], unstable: [6, 5], unknown: [1, 4] };
const brief = (value) => (typeof value === "number" ? String(Number(value.toPrecision(7))) : value ?? "");
const cell = (point, name) => point.row[run.columns.indexOf(name)];
let pinned = run.points.length - 1;
let shown = -1;
let instant = 0;

function append(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function appendRow(table, tag, values) {
  const row = append(table, "tr");
  for (const value of values) append(row, tag, brief(value));
  return row;
}

function chart(id, xTitle, yTitle, options = {}, plugins = []) {
  const axis = (text) => ({
    type: "linear", title: { display: text !== "", text }, grid: { color: "#eceff3" }, ticks: { callback: brief },
  });
  return new Chart(element(id), {
    type: "scatter",
    data: { datasets: [] },
    plugins,
    options: {
      animation: false, maintainAspectRatio: false,
      scales: { x: axis(xTitle), y: axis(yTitle) },
      plugins: { legend: { labels: { usePointStyle: true, boxHeight: 7 } }, tooltip: { enabled: false } },
      ...options,
    },
  });
}

const labelSpecialPoints = {
  id: "labels",
  afterDatasetsDraw(diagram) {
    const { ctx } = diagram;
    ctx.fillStyle = "#1c2430";
    ctx.textAlign = "center";
    diagram.getDatasetMeta(0).data.forEach((drawn, index) => {
      const point = run.points[index];
      if (cell(point, "type")) ctx.fillText(`${cell(point, "type")} ${cell(point, "label")}`, drawn.x, drawn.y - 10);
    });
  },
};

// Points crowd at a fold, so a special one has a head start of a few pixels.
function nearestPoint({ x, y }) {
  const distances = branch.getDatasetMeta(0).data.map((drawn, index) =>
    (drawn.skip ? Infinity : Math.hypot(drawn.x - x, drawn.y - y)) - (cell(run.points[index], "type") ? 4 : 0));
  return distances.indexOf(Math.min(...distances));
}

const branch = chart("branch", "", "", {
  plugins: { legend: { display: false }, tooltip: { enabled: false } },
  layout: { padding: { top: 18, right: 24 } },
  onHover: (event) => show(nearestPoint(event)),
  onClick: (event) => pin(nearestPoint(event)),
}, [labelSpecialPoints]);
const profile = chart("profile", "x", "");
const spectrum = chart("spectrum", "Re λ", "Im λ");

function drawBranch() {
  const [x, y] = [element("x").value, element("y").value];
  const stretchVerdict = ({ p0DataIndex, p1DataIndex }) =>
    cell(run.points[cell(run.points[p0DataIndex], "type") ? p1DataIndex : p0DataIndex], "verdict");
  const isJump = ({ p0DataIndex, p1DataIndex }) =>
    run.points[p0DataIndex].run !== run.points[p1DataIndex].run ||
    cell(run.points[p0DataIndex], run.branch_column) !== cell(run.points[p1DataIndex], run.branch_column);
  const colourAt = (index) => colours[run.points[index ?? 0].run % colours.length];
  branch.data.datasets = [{
    data: run.points.map((point) => ({ x: cell(point, x) ?? NaN, y: cell(point, y) ?? NaN })),
    showLine: true, borderColor: colours[0], borderWidth: 2, pointBorderWidth: 0,
    pointRadius: ({ dataIndex }) => (dataIndex === shown ? 6 : cell(run.points[dataIndex ?? 0], "type") ? 4 : run.points.length > 200 ? 0 : 2),
    pointBackgroundColor: ({ dataIndex }) => (dataIndex === shown ? (run.runs.length > 1 ? "#000000" : colours[1]) : colourAt(dataIndex)),
    segment: {
      borderDash: (stretch) => dashes[stretchVerdict(stretch)],
      borderColor: (stretch) => (isJump(stretch) ? "transparent" : colourAt(stretch.p0DataIndex)),
    },
  }];
  for (const end of ["_low", "_high"].filter((ending) => run.columns.includes(y + ending))) {
    branch.data.datasets.push({
      data: run.points.map((point) => ({ x: cell(point, x) ?? NaN, y: cell(point, y + end) ?? NaN })),
      showLine: true, pointRadius: 0, borderWidth: 1,
      segment: { borderColor: (stretch) => (isJump(stretch) ? "transparent" : `${colourAt(stretch.p0DataIndex)}66`) },
    });
  }
  for (const [axis, text] of [["x", x], ["y", y]]) {
    branch.options.scales[axis].title = { display: true, text };
    branch.options.scales[axis].type = run.logarithmic.includes(text) ? "logarithmic" : "linear";
  }
  branch.update();
}

// The frames of a period cover only the stretch in which anything changes.
function profileOf(point, f) {
  const still = point.profiles[f].map(([x, y]) => ({ x, y }));
  if (!point.animation) return still;
  const { x: places, frames } = point.animation;
  const moving = frames[instant % frames.length][f].map((y, site) => ({ x: places[site], y }));
  return [...still.filter(({ x }) => x < places[0] - 1e-5 * places[0]), ...moving, ...still.filter(({ x }) => x > 1.00001 * places.at(-1))];
}

function animate() {
  const point = run.points[shown];
  if (!point.animation || !element("play").checked) return;
  instant += 1;
  profile.data.datasets.forEach((curve, f) => { curve.data = profileOf(point, f); });
  profile.update();
}

const unitCircle = {
  label: "unit circle", showLine: true, pointRadius: 0, pointStyle: "line", borderWidth: 1, borderColor: "#9aa3ae",
  data: Array.from({ length: 73 }, (_, k) => ({ x: Math.cos(k * Math.PI / 36), y: Math.sin(k * Math.PI / 36) })),
};

function show(index) {
  if (index === shown) return;
  shown = index;
  const point = run.points[index];
  const place = run.varied ? `, ${run.varied} = ${brief(cell(point, run.varied))}` : "";
  element("selected").textContent = `${run.runs[point.run]} Point ${cell(point, "label")} ${cell(point, "type") ?? ""}`.trim() + place;
  element("restart").textContent = point.restart;
  element("slider").value = index;
  element("values").replaceChildren();
  run.columns.forEach((name, k) => point.row[k] !== null && appendRow(element("values"), "td", [name, point.row[k]]));

  profile.data.datasets = run.fields.map((label, f) => ({
    label, data: profileOf(point, f), showLine: true, pointRadius: 0, borderWidth: 2,
    cubicInterpolationMode: "monotone",
    borderColor: colours[f % colours.length], backgroundColor: colours[f % colours.length],
  }));
  element("motion").hidden = !point.animation;
  const heights = point.animation?.frames.flat(2);
  profile.options.scales.y.suggestedMin = heights?.reduce((a, b) => Math.min(a, b));
  profile.options.scales.y.suggestedMax = heights?.reduce((a, b) => Math.max(a, b));
  profile.update();

  element("spectrum-section").hidden = !point.spectrum;
  element("verdict").textContent = `${point.has_multipliers ? "Multipliers" : "Spectrum"}: ${cell(point, "verdict") ?? ""}`;
  const rare = ["conserved", "symmetry", "phase"].filter((kind) => point.spectrum?.some((value) => value[2] === kind));
  const kinds = [["point", colours[0]], ["translation", colours[2]], ["continuum", "#9aa3ae"], ...rare.map((kind) => [kind, colours[2]])];
  spectrum.data.datasets = kinds.map(([label, backgroundColor]) => ({
    label, backgroundColor, pointRadius: 4,
    data: (point.spectrum ?? []).filter((value) => value[2] === label).map(([x, y]) => ({ x, y })),
  }));
  for (const [label, name] of [["essential edge", "essential_edge"], ["absolute edge", "absolute_edge"]]) {
    const x = cell(point, name);
    if (typeof x === "number" && !point.has_multipliers) {
      spectrum.data.datasets.push({ label, data: [{ x, y: 0 }], pointStyle: "crossRot", pointRadius: 6, borderColor: name[0] === "e" ? "#555" : colours[4] });
    }
  }
  if (point.has_multipliers) spectrum.data.datasets.push({ ...unitCircle });
  spectrum.options.scales.x.title.text = point.has_multipliers ? "Re μ" : "Re λ";
  spectrum.options.scales.y.title.text = point.has_multipliers ? "Im μ" : "Im λ";
  spectrum.update();
  branch.update();
}

function pin(index) {
  pinned = index;
  show(index);
}

document.title = run.name;
element("name").textContent = run.name;
element("summary").textContent = run.summary;
element("settings").textContent = run.settings;
for (const text of run.warnings) append(element("warnings"), "li", text);

const numeric = run.columns.filter((name) => run.points.some((point) => typeof cell(point, name) === "number"));
for (const axis of ["x", "y"]) {
  for (const name of numeric) append(element(axis), "option", name);
  element(axis).value = run.axes[axis];
  element(axis).onchange = drawBranch;
}

const listed = [...new Set(["label", "type", run.axes.x, run.axes.y, "speed", "frequency", "period", "criticality", "precision", "verdict"])].filter((name) =>
  run.points.some((point) => (cell(point, name) ?? null) !== null));
const hasRuns = run.runs.length > 1;
appendRow(element("special"), "th", hasRuns ? ["run", ...listed] : listed);
run.points.forEach((point, index) => {
  if (!cell(point, "type")) return;
  const values = listed.map((name) => cell(point, name));
  const row = appendRow(element("special"), "td", hasRuns ? [run.runs[point.run], ...values] : values);
  row.tabIndex = 0;
  row.onclick = row.onfocus = () => pin(index);
});

element("branch-section").hidden = element("slider").hidden = run.points.length < 2;
element("branch").onmouseleave = () => show(pinned);
element("slider").max = run.points.length - 1;
element("slider").oninput = () => pin(Number(element("slider").value));
drawBranch();
show(pinned);
element("play").checked = !matchMedia("(prefers-reduced-motion: reduce)").matches;
setInterval(animate, 80);
