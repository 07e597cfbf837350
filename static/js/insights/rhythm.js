// The charts of the rhythm page.

import { byId, el } from "../dom.js";
import { palette } from "../plot.js";
import { LOOK, Shape } from "../review/look.js";
import { GRID, HOUR_MS, clockAxis, clockText, dateText, draw, explain, fromNoon, pageData } from "./charts.js";
import { drawSpiral } from "./spiral.js";

const rhythm = pageData("rhythm-data");
const { figures, average_day: day } = rhythm;
const FORTNIGHT_HOURS = 14 * 24;

function spiral() {
  const data = pageData("spiral-data");
  const [from, to] = data.kept;
  const ranges = [data.kept];
  if (to - from > 1.5 * FORTNIGHT_HOURS) {
    for (let start = from; start < to - 1; start += FORTNIGHT_HOURS) ranges.push([start, Math.min(start + FORTNIGHT_HOURS, to)]);
  }
  const choice = byId("spiral-days");
  const name = (range, index) => (index ? range.map((hours) => dateText(data.first_date, hours)).join(" – ") : "All");
  choice.append(...ranges.map((range, index) => el("option", {}, name(range, index))));
  choice.onchange = () => drawSpiral(byId("spiral"), data, ranges[choice.selectedIndex]);
  byId("spiral-choice").hidden = ranges.length === 1;
  choice.onchange();
}

function averageDay(element) {
  if (!day.activity) return explain(element, figures.l5.reason);
  const activity = fromNoon(day.activity);
  const traces = [
    { ...activity, name: "Activity", line: { color: LOOK.activity.fillcolor, width: 1.5 }, hovertemplate: "%{text}: %{y:.1f}" },
    level("L5", figures.l5, figures.l5_start, 5, palette.green),
    level("M10", figures.m10, figures.m10_start, 10, palette.orange),
  ];
  if (figures.acrophase.value !== null) {
    const cosine = (hours) => Math.cos(((hours - figures.acrophase.value / 60) * Math.PI) / 12);
    const y = activity.x.map((hours) => figures.mesor.value + figures.amplitude.value * cosine(hours));
    traces.push({ x: activity.x, y, name: "Cosinor", mode: "lines", hoverinfo: "skip", line: { color: palette.vermilion, dash: "dash", width: 1.5 } });
  }
  // The overlaying axis is drawn on top, so activity takes it and sleep lies beneath.
  for (const trace of traces) trace.yaxis = "y2";
  if (day.asleep) {
    traces.push({ ...fromNoon(day.asleep), name: "Asleep", fill: "tozeroy", fillcolor: LOOK.rest.fillcolor, line: { width: 0 }, hovertemplate: "%{text}: %{y:.0%}" });
  }
  const top = 1.05 * Math.max(...day.activity, figures.mesor.value + figures.amplitude.value);
  draw(element, traces, {
    margin: { t: 24, r: 64, b: 28, l: 60 },
    xaxis: clockAxis(12, 36, 6),
    yaxis2: { ...GRID, showgrid: false, overlaying: "y", side: "left", tickmode: "auto", range: [Math.min(0, ...day.activity), top], title: { text: rhythm.activity_unit } },
    yaxis: { ...GRID, side: "right", range: [0, 1], dtick: 0.25, tickformat: ".0%", title: { text: "Days asleep" } },
  });
}

// A window of the average day as a bar at its mean. It may wrap round the chart's ends.
function level(name, mean, start, hours, color) {
  const shape = new Shape();
  for (const turn of [0, 24]) shape.rule(start.value / 60 + turn, start.value / 60 + turn + hours, mean.value);
  return { x: shape.x, y: shape.y, name, mode: "lines", hoverinfo: "skip", line: { color, width: 5 } };
}

function midpoints(element) {
  if (!rhythm.nights.length) return explain(element, "No valid night holds any sleep.");
  const wall = (time) => Date.parse(`${time.slice(0, 19)}Z`) / HOUR_MS;
  const drift = (figures.drift_minutes_per_day.value ?? 0) / 60;
  const first = wall(rhythm.nights[0].midpoint);
  const centre = Math.abs(drift) < 0.25 && figures.midpoint.value !== null ? figures.midpoint.value / 60 : first % 24;
  // Each night is drawn in the turn of the clock nearest to the trend, so a drift stays one line.
  const nights = rhythm.nights.map((night) => {
    const middle = wall(night.midpoint);
    const expected = centre + (drift * (middle - first)) / (24 + drift);
    const shift = 24 * Math.round((middle - expected) / 24);
    const [onset, waking] = [night.sleep_onset, night.final_waking].map((time) => wall(time) - shift);
    return { ...night, onset, waking, middle: middle - shift };
  });
  const hours = nights.flatMap(({ onset, waking }) => [onset, waking]);
  const [earliest, latest] = [Math.min(...hours) - 1, Math.max(...hours) + 1];
  const points = (type, name, symbol, color) => {
    const own = nights.filter((night) => night.day_type === type);
    const text = own.map((n) => `Night of ${dateText(n.date)}<br>${clockText(n.onset)} – ${clockText(n.waking)}, midpoint ${clockText(n.middle)}`);
    return { x: own.map((n) => n.date), y: own.map((n) => n.middle), text, name, mode: "markers", hoverinfo: "text", marker: { symbol, color, size: nights.length > 40 ? 5 : 9 } };
  };
  const bars = {
    type: "bar",
    name: "Onset to waking",
    x: nights.map((n) => n.date),
    base: nights.map((n) => n.onset),
    y: nights.map((n) => n.waking - n.onset),
    width: 0.7 * 24 * HOUR_MS,
    marker: { color: LOOK.rest.fillcolor },
    hoverinfo: "skip",
  };
  const step = [2, 4, 6, 12, 24].find((size) => (latest - earliest) / size < 10) ?? 48;
  const midpoints = [
    points("work", "Work day", "circle", palette.blue),
    points("free", "Free day", "diamond", palette.vermilion),
    points("unknown", "Day not known", "circle-open", palette.blue),
  ];
  draw(element, [bars, ...midpoints.filter(({ x }) => x.length)], {
    barmode: "overlay",
    xaxis: { ...GRID, type: "date", tickformat: "%-d %b", showgrid: false, ...(nights.length < 6 && { tickvals: bars.x }) },
    yaxis: { ...clockAxis(earliest, latest, step), range: [latest, earliest] },
  });
}

function periodogram(element) {
  if (!rhythm.periodogram) return explain(element, figures.period_hours.reason);
  const { period_hours: x, power: y, threshold } = rhythm.periodogram;
  const { value, text } = figures.period_hours;
  const traces = [
    { x, y, name: "Power", mode: "lines", hovertemplate: "%{x:.2f} h: %{y:.0%}<extra></extra>" },
    { x: [x[0], x.at(-1)], y: [threshold, threshold], name: "Least that counts as a rhythm", mode: "lines", hoverinfo: "skip", line: { color: palette.grey, dash: "dot", width: 1.5 } },
  ];
  draw(element, traces, {
    xaxis: { ...GRID, dtick: 2, title: { text: "Period, hours" } },
    yaxis: { ...GRID, range: [0, 1.05], tickformat: ".0%", title: { text: "Variance explained" } },
    annotations: value === null ? [] : [{ x: value, y: Math.max(...y), text, ax: 40, ay: -8, arrowhead: 0, arrowwidth: 1 }],
  });
}

function light(element) {
  if (!day.lux) return explain(element, figures.mean_lux.reason);
  const lux = fromNoon(day.lux);
  // On a scale of log(1 + lux), as in the actogram, so that darkness has a place.
  const height = (value) => (value === null ? null : Math.log10(1 + Math.max(0, value)));
  const ticks = [0, 10, 100, 1000, 10000];
  const trace = { ...lux, y: lux.y.map(height), customdata: lux.y, fill: "tozeroy", fillcolor: LOOK.light.fillcolor, line: { color: "#a87900", width: 1.2 } };
  draw(element, [{ ...trace, hovertemplate: "%{text}: %{customdata:.1f} lux<extra></extra>" }], {
    xaxis: clockAxis(12, 36, 6),
    yaxis: { ...GRID, range: [0, Math.max(4.1, ...trace.y)], tickvals: ticks.map(height), ticktext: ticks.map(String), title: { text: "Mean lux" } },
  });
}

spiral();
averageDay(byId("average-day"));
midpoints(byId("midpoints"));
periodogram(byId("periodogram"));
light(byId("light"));
