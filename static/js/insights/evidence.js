// The charts of the mixture and autoregressive engines. A moment is a minute from the start.

import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { palette } from "../plot.js";
import { LOOK } from "../review/look.js";
import { GRID, draw, explain, pageData } from "./charts.js";

const data = pageData("evidence-data");
const form = byId("moment");
const [MAXWELL, NORMAL] = [palette.vermilion, palette.blue];
const SYMBOLS = { alpha: "α", sigma_maxwell: "σ Maxwell", c_maxwell: "c Maxwell", beta: "β", sigma_normal: "σ normal", c_normal: "c normal" };
let moment = Math.min(data.minute, data.minutes - 1);

// The patient's clock, written as if it were UTC so that the browser's own zone plays no part.
const wallMs = (minute) => data.start_ms + minute * 60_000 + data.offsets.findLast(([first]) => first <= Math.max(minute, 0))[1] * 1000;
const wallText = (minute) => new Date(wallMs(minute)).toISOString().slice(0, 16);

// Of a repeated time, the first. A skipped one lands just after the change.
function minuteAt(text) {
  const wall = Date.parse(`${text.slice(0, 16)}Z`);
  const guesses = data.offsets.map(([, offset]) => Math.ceil((wall - offset * 1000 - data.start_ms) / 60_000));
  return guesses.find((minute) => wallText(minute) === text.slice(0, 16)) ?? guesses[0];
}

// Resolves to a part's numbers, or to the reason why there are none.
const load = (part, query = "") => api("GET", `${location.pathname}${part}.json${query}`).catch((error) => ({ reason: error.message }));

const table = (headings, rows) =>
  el("div", { class: "table-scroll" }, el(
    "table", {},
    el("thead", {}, el("tr", {}, headings.map((text, column) => el("th", { class: column > 0 && "num" }, text)))),
    el("tbody", {}, rows.map((row) => el("tr", {}, row.map((text, column) => el("td", { class: column > 0 && "num" }, text))))),
  ));

async function parameters(element) {
  const found = await load("parameters");
  if (found.reason) return explain(element, found.reason);
  byId("rest-line").textContent = `The mixture engine takes α − β below ${found.rest_line.toFixed(2).replace("-", "−")} as rest.`;
  const x = found.values.alpha.map((_, bin) => wallText((bin + 0.5) * found.step_minutes));
  const names = Object.keys(data.parameters);
  const layout = { showlegend: false, hovermode: "x", margin: { t: 20, r: 8, b: 44, l: 40 }, annotations: [] };
  const traces = names.map((name, row) => {
    const [axis, top] = [row ? row + 1 : "", 1 - row / 6];
    const unit = row % 3 ? `, ${found.unit}` : "";
    layout[`yaxis${axis}`] = { ...GRID, domain: [top - 1 / 6, top - 0.04], nticks: 3 };
    layout.annotations.push({ text: data.parameters[name] + unit, xref: "paper", yref: "paper", x: 0, y: top - 0.04, xanchor: "left", yanchor: "bottom", showarrow: false });
    return { x, y: found.values[name], yaxis: `y${axis}`, name: SYMBOLS[name], mode: "lines", line: { color: row < 3 ? MAXWELL : NORMAL, width: 1 } };
  });
  layout.xaxis = { ...GRID, fixedrange: false, type: "date", anchor: "y6", hoverformat: "%a %-d %b %H:%M", tickformat: "%H:%M<br>%-d %b" };
  const across = (from, to) => ({ x0: wallText(from), x1: wallText(to), yref: "paper", y0: 0, y1: 1 });
  layout.shapes = [
    { ...across(moment, moment), type: "line", line: { color: palette.black, width: 1.5 } },
    ...found.rest.map((span) => ({ ...across(...span), type: "rect", layer: "below", fillcolor: LOOK.rest.fillcolor, opacity: 0.7, line: { width: 0 } })),
  ];
  element.style.height = "600px";
  await draw(element, traces, layout);
  element.on("plotly_click", ({ points }) => showMoment(Math.floor((points[0].pointIndex + 0.5) * found.step_minutes)));
}

async function showMoment(minute) {
  moment = Math.max(0, Math.min(minute, data.minutes - 1));
  const [asked, time] = [moment, wallText(moment)];
  if (form.time.value !== time) form.time.value = time;
  if (byId("parameters").layout) window.Plotly.relayout(byId("parameters"), { "shapes[0].x0": time, "shapes[0].x1": time });
  const found = await load("fit", `?minute=${asked}`);
  if (asked !== moment) return;
  byId("fit-figures").replaceChildren(...(found.reason ? [] : fitFigures(found)));
  if (found.reason) explain(byId("fit"), found.reason);
  else drawFit(byId("fit"), found);
}

// Bins are drawn equally wide, as they were fitted, and labelled in the recording's units.
function drawFit(element, found) {
  const x = found.histogram.map((_, bin) => bin + 0.5);
  const edges = found.edges.map((edge) => String(edge >= 10 ? Math.round(edge) : Number(edge.toFixed(1))));
  const text = x.map((_, bin) => (bin === x.length - 1 ? `${edges[bin]} and over` : `${edges[bin]} to ${edges[bin + 1]}`));
  const curve = (name, y, line) => ({ x, y, name, line, mode: "lines", hoverinfo: "y+name" });
  const tickvals = [...edges.keys()].filter((edge) => edge % Math.ceil(x.length / 7) === 0);
  const split = found.edges.findIndex((edge) => edge >= found.threshold - 1e-4);
  draw(
    element,
    [
      { type: "bar", x, y: found.histogram, hovertext: text, hoverinfo: "y+text", name: `${found.minutes} minutes`, marker: { color: "#c9d1db" } },
      curve("Normal", found.normal, { color: NORMAL }),
      curve("Maxwell", found.maxwell, { color: MAXWELL }),
      curve("Two normals", found.two_normals, { color: palette.black, dash: "dot", width: 1.5 }),
    ],
    {
      bargap: 0.05,
      xaxis: { ...GRID, showgrid: false, tickvals, ticktext: tickvals.map((edge) => edges[edge]), title: { text: `Activity of a minute, ${found.units}` } },
      yaxis: { ...GRID, range: [0, 1.12 * Math.max(...found.histogram, ...found.normal, ...found.maxwell, ...found.two_normals)], tickformat: ".0%", title: { text: "Share of the window" } },
      shapes: [{ type: "line", x0: split, x1: split, yref: "paper", y0: 0, y1: 1, line: { color: palette.grey, width: 1, dash: "dash" } }],
      annotations: [{ text: "moving →", x: split, y: 1, yref: "paper", xanchor: "left", yanchor: "top", showarrow: false }],
    },
  );
}

function fitFigures({ values, maxwell_normal_errors: ours, two_normals_errors: rival }) {
  const fact = ([name, value]) => el("div", {}, el("dt", {}, SYMBOLS[name]), el("dd", {}, value?.toFixed(2) ?? "absent"));
  const rows = Object.entries(data.measures).map(([name, label]) => [label, ours[name].toFixed(3), rival[name].toFixed(3)]);
  return [el("dl", { class: "facts small" }, Object.entries(values).map(fact)), table(["Error", "Maxwell + normal", "Two normals"], rows)];
}

async function cloud(element) {
  const found = await load("cloud");
  if (found.reason) return explain(element, found.reason);
  const points = ([x = [], y = []], name, symbol, color) => ({
    x,
    y,
    name: `${name}, ${x.length} points`,
    mode: "markers",
    marker: { symbol, color, size: 6, opacity: 0.65 },
    hovertemplate: `a1 %{x:.2f}, a2 %{y:.2f}<extra>${name}</extra>`,
  });
  draw(element, [points(found.wake, "Wake", "diamond-open", palette.vermilion), points(found.sleep, "Rest", "circle", palette.blue)], {
    showlegend: true,
    xaxis: { ...GRID, title: { text: "a1" } },
    yaxis: { ...GRID, title: { text: "a2" } },
  });
  byId("cloud-note").textContent =
    `Each point is a second-order fit to ${found.window_minutes} minutes of a valid day, wholly inside or outside the corrected rest periods. ` +
    "The further apart the clouds, the better these two coefficients alone tell rest from wake.";
}

async function check(element) {
  const found = await load("check");
  if (found.reason) return explain(element, found.reason);
  const measures = Object.entries(data.measures);
  const shares = measures.map(([name]) => found.maxwell_no_worse_percent[name]);
  const rows = measures.map(([name, label]) => [label, found.maxwell_normal_median[name].toFixed(3), found.two_normals_median[name].toFixed(3)]);
  const chart = el("div", { "aria-label": "Share of windows in which Maxwell + normal fits at least as well" });
  const weights = `${found.weight_sum_mean.toFixed(2)} ± ${found.weight_sum_deviation.toFixed(2)}`;
  const note = `Over ${found.windows.toLocaleString("en-GB")} windows that hold movement. α + β is ${weights}; it is near 1 where the mixture fits.`;
  element.replaceChildren(el(
    "div", { class: "halves" },
    chart,
    el("div", {}, table(["Median error", "Maxwell + normal", "Two normals"], rows), el("p", { class: "small muted foot" }, note)),
  ));
  chart.style.height = "220px";
  const y = measures.map(([, label]) => `${label.replace(" ", "<br>")} `);
  draw(chart, [{ type: "bar", orientation: "h", x: shares, y, texttemplate: "%{x:.0f}%", hoverinfo: "skip" }], {
    margin: { t: 8, r: 20, b: 60, l: 140 },
    xaxis: { ...GRID, range: [0, 100], dtick: 50, ticksuffix: "%", title: { text: "Windows where Maxwell +<br>normal is no worse" } },
    yaxis: { ...GRID, showgrid: false, autorange: "reversed" },
  });
}

Object.assign(form.time, { min: wallText(0), max: wallText(data.minutes - 1) });
// A time that is still being typed may lie outside the recording, and must not be put right.
form.time.onchange = () => form.time.validity.valid && showMoment(minuteAt(form.time.value));
form.onsubmit = (event) => event.preventDefault();
for (const button of form.querySelectorAll("[data-step]")) button.onclick = () => showMoment(moment + Number(button.dataset.step));

showMoment(moment);
cloud(byId("cloud"));
await parameters(byId("parameters"));
check(byId("check")); // The slowest, so it waits its turn at the server.
