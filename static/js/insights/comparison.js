// The charts of a patient's recordings side by side.

import { byId } from "../dom.js";
import { palette } from "../plot.js";
import { GRID, clockAxis, dateText, draw, explain, fromNoon, pageData } from "./charts.js";
import { drawRaster, rowCount } from "./raster.js";

const COLOURS = [palette.black, palette.vermilion, palette.blue, palette.green, palette.purple, palette.orange];
const DASHES = ["dot", "solid", "dash", "dashdot", "longdash", "longdashdot"];
const recordings = pageData("comparison-data").map((recording, index) => ({
  ...recording,
  name: "ABCDEF"[index],
  line: { color: COLOURS[index], dash: DASHES[index], width: 1.8 },
}));

function averageDays(element, series, yaxis, scale = () => 1) {
  const traces = recordings
    .filter((recording) => recording.average_day[series])
    .map((recording) => {
      const day = fromNoon(recording.average_day[series]);
      const y = day.y.map((value) => value && value / scale(recording));
      return { ...day, y, name: recording.name, line: recording.line, hovertemplate: "%{text}: %{y}" };
    });
  if (!traces.length) return explain(element, "No recording has enough valid days for an average day.");
  draw(element, traces, { showlegend: true, xaxis: clockAxis(12, 36, 6), yaxis: { ...GRID, rangemode: "tozero", ...yaxis } });
}

function nights(element) {
  if (!recordings.some((recording) => recording.nights.length)) return explain(element, "No recording has a valid night.");
  const traces = recordings.map(({ name, line, nights: own }) => ({
    type: "box",
    name,
    y: own.map((night) => night.total_sleep_minutes / 60),
    text: own.map((night) => dateText(night.date)),
    boxpoints: "all",
    pointpos: 0,
    hoveron: "points",
    hovertemplate: "%{text}: %{y:.1f} h<extra></extra>",
    fillcolor: "rgba(0,0,0,0)",
    line: { color: line.color, width: 1 },
  }));
  draw(element, traces, { showlegend: false, xaxis: GRID, yaxis: { ...GRID, title: { text: "Hours" } } });
}

// Rows are of one height in all, so that a longer recording looks longer.
const rows = Math.max(...recordings.map(({ layers }) => rowCount(layers)));
document.querySelectorAll(".raster").forEach((element, index) => drawRaster(element, recordings[index].layers, 18, rows));
averageDays(byId("asleep"), "asleep", { tickformat: ".0%", title: { text: "Days asleep" } });
if (recordings.every((recording) => recording.same_scale)) {
  averageDays(byId("activity"), "activity", { hoverformat: ".1f", title: { text: recordings[0].activity_unit } });
} else {
  const axis = { tickformat: ".0%", title: { text: "Share of its own mesor" } };
  averageDays(byId("activity"), "activity", axis, ({ figures }) => figures.mesor.value);
}
nights(byId("nights"));
