// Stretches of time on a row for each day, noon to noon.

import { palette } from "../plot.js";
import { LOOK, Shape } from "../review/look.js";
import { GRID, HOUR_MS, dateText, draw } from "./charts.js";

// The outline keeps a single epoch visible.
const solid = (color) => ({ ...LOOK.asleep, fillcolor: color, line: { color, width: 0.5 } });

// Each layer's look, and the part of a row that it fills, from the top.
const LAYERS = {
  not_worn: [LOOK.not_worn, 0.1, 0.9],
  rest: [LOOK.rest, 0.1, 0.9],
  asleep: [LOOK.asleep, 0.35, 0.9],
  not_compared: [solid("#edeff2"), 0.1, 0.9],
  both: [LOOK.rest, 0.1, 0.9],
  only_engine: [solid(palette.vermilion), 0.1, 0.5],
  only_reference: [solid(palette.black), 0.5, 0.9],
};

// As text: Plotly would shift a number by the browser's own zone.
const timeAt = (hours) => new Date(hours * HOUR_MS).toISOString().slice(0, 19);
const rowOf = (hours) => Math.floor((hours - 12) / 24);
export const rowCount = ({ kept }) => rowOf(kept[1] - 1e-3) - rowOf(kept[0]) + 1;

export function drawRaster(element, layers, rowHeight, mostRows = rowCount(layers)) {
  const rows = rowCount(layers);
  const first = rowOf(layers.kept[0]);
  const traces = Object.entries(layers.spans).map(([name, spans]) => {
    const [look, top, bottom] = LAYERS[name];
    const shape = new Shape();
    for (const [start, end] of spans) {
      for (let row = rowOf(start); row * 24 + 12 < end; row++) {
        const [from, to] = [Math.max(start - row * 24, 12), Math.min(end - row * 24, 36)];
        shape.box(timeAt(from), timeAt(to), row - first + top, row - first + bottom);
      }
    }
    return { ...look, name, x: shape.x, y: shape.y };
  });
  const height = Math.max(4, Math.min(rowHeight, 640 / mostRows));
  const labelled = [...Array(rows).keys()].filter((row) => row % Math.ceil(14 / height) === 0);
  element.style.height = `${rows * height + 36}px`;
  return draw(element, traces, {
    showlegend: false,
    margin: { t: 26, r: 20, b: 10, l: 80 },
    xaxis: { ...GRID, fixedrange: false, side: "top", type: "date", tickformat: "%H:%M", tickangle: 0, nticks: 6, range: [timeAt(12), timeAt(36)] },
    yaxis: {
      ...GRID,
      showgrid: false,
      range: [rows, 0],
      tickvals: labelled.map((row) => row + 0.5),
      ticktext: labelled.map((row) => dateText(layers.first_date, (first + row) * 24)),
    },
  }, { doubleClick: "reset" });
}
