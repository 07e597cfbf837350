// The charts of one engine against the reference.

import { byId } from "../dom.js";
import { palette } from "../plot.js";
import { GRID, draw, explain, pageData } from "./charts.js";
import { drawRaster } from "./raster.js";

const { layers, nights } = pageData("agreement-data");

function differences(element) {
  const missed = nights.filter((night) => night.start_minutes === null);
  if (missed.length === nights.length) return explain(element, "No valid night has times from both sides.");
  const dates = (some) => some.map((night) => night.date);
  const points = (end, symbol, color) => ({
    x: dates(nights),
    y: nights.map((night) => night[`${end}_minutes`]),
    name: element.dataset[end],
    mode: "markers",
    marker: { symbol, color, size: 10 },
    hovertemplate: "%{x|%a %-d %b}: %{y:+.1~f} min",
  });
  const absent = { x: dates(missed), y: missed.map(() => 0), name: "Night not found", mode: "markers", hoverinfo: "x+name", marker: { symbol: "x", color: palette.black, size: 10 } };
  const reach = 1.15 * Math.max(10, ...nights.flatMap((night) => [night.start_minutes, night.end_minutes]).map(Math.abs));
  draw(element, [points("start", "triangle-down", palette.blue), points("end", "triangle-up", palette.orange), absent], {
    xaxis: { ...GRID, type: "date", tickformat: "%-d %b", ...(nights.length < 6 && { tickvals: dates(nights) }) },
    yaxis: { ...GRID, zeroline: true, zerolinecolor: palette.grey, range: [-reach, reach], title: { text: "Minutes later than the reference" } },
  });
}

drawRaster(byId("disagreements"), layers, 44);
differences(byId("differences"));
