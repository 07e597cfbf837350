// What the charts of these pages share.

import { byId, el } from "../dom.js";
import { plot } from "../plot.js";
import { dayText } from "../review/clock.js";

export const GRID = { gridcolor: "#e9edf2", zeroline: false, fixedrange: true, ticklabelstandoff: 4 };
export const HOUR_MS = 3600_000;

export const pageData = (id) => JSON.parse(byId(id).textContent);

export function clockText(hours) {
  const minutes = ((Math.round(hours * 60) % 1440) + 1440) % 1440;
  return new Date(minutes * 60_000).toISOString().slice(11, 16);
}

// `hours` after the midnight that begins an ISO date.
export const dateText = (date, hours = 0) => dayText(new Date(Date.parse(date) + hours * HOUR_MS));

export function clockAxis(from, to, step = 4) {
  const tickvals = [];
  for (let hour = Math.ceil(from / step) * step; hour <= to; hour += step) tickvals.push(hour);
  return { ...GRID, range: [from, to], tickvals, ticktext: tickvals.map(clockText), tickangle: 0 };
}

// A series of the average day, from noon to noon like the actogram's rows.
export function fromNoon(values) {
  const half = values.length / 2;
  const x = values.map((_, bin) => 12 + (24 * (bin + 0.5)) / values.length);
  return { x, y: [...values.slice(half), ...values.slice(0, half)], text: x.map(clockText), mode: "lines" };
}

export function draw(element, traces, layout = {}, config = {}) {
  element.querySelector(":scope > .empty")?.remove();
  element.setAttribute("role", "img");
  const legend = { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" };
  return plot(element, traces, { legend, margin: { t: 24, r: 24, b: 52, l: 60 }, ...layout }, { displayModeBar: false, ...config });
}

// In place of a chart: why there is none.
export function explain(element, reason) {
  window.Plotly?.purge(element);
  element.removeAttribute("role");
  element.replaceChildren(el("p", { class: "empty" }, reason));
}
