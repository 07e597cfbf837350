// The 24-hour spiral: one turn a day, clockwise from midnight at the top, from the centre out.

import { Shape } from "../review/look.js";
import { clockText, dateText, draw } from "./charts.js";

const HOLE = 0.2;
const STEP_HOURS = 0.17; // short enough for an arc to look round

const place = (hours, radius) => [radius * Math.sin((hours * Math.PI) / 12), radius * Math.cos((hours * Math.PI) / 12)];

export function drawSpiral(element, data, [from, to]) {
  const pitch = (1 - HOLE) / (Math.max(to - from, 24) / 24 + 1);
  // `height` runs from 0 to 1 across a turn.
  const at = (hours, height) => place(hours, HOLE + pitch * ((hours - from) / 24 + 0.92 * height));

  function arc(shape, start, end, height) {
    const steps = Math.ceil(Math.abs(end - start) / STEP_HOURS) || 1;
    for (let step = 0; step <= steps; step++) shape.point(...at(start + ((end - start) * step) / steps, height));
  }

  function bands(name, low, high) {
    const shape = new Shape();
    for (const span of data.spans[name]) {
      const [start, end] = [Math.max(span[0], from), Math.min(span[1], to)];
      if (start >= end) continue;
      arc(shape, start, end, high);
      arc(shape, end, start, low);
      shape.lift();
    }
    return shape.trace(name);
  }

  const [activity, baseline, hover] = [new Shape(), new Shape(), new Shape()];
  const text = [];
  const within = (name, hours) => data.spans[name].some(([start, end]) => start <= hours && hours < end);
  data.activity.forEach((value, bin) => {
    const [start, end] = [data.edges[bin], data.edges[bin + 1]];
    if (end <= from || start >= to) return;
    const middle = (start + end) / 2;
    const state = value === null ? "Not worn or excluded" : `Activity ${value}${within("rest", middle) ? ", at rest" : ""}`;
    hover.point(...at(middle, 0.5));
    text.push(`${dateText(data.first_date, start + 1e-3)} ${clockText(start)}<br>${state}`);
    arc(activity, Math.max(start, from), Math.min(end, to), Math.max(0, Math.min(1, value / data.full_scale)));
  });
  arc(activity, to, from, 0); // One outline draws far faster than a bar for each bin.
  arc(baseline, from, to, 0);

  const dial = [0, 3, 6, 9, 12, 15, 18, 21];
  const spokes = new Shape();
  for (const hour of dial) {
    spokes.point(...place(hour, HOLE));
    spokes.point(...place(hour, 1.01));
    spokes.lift();
  }
  const label = (words, [x, y]) => ({ text: words, x, y, showarrow: false });
  const narrow = element.clientWidth < 480;
  const axis = { visible: false, fixedrange: true, range: [-1.2, 1.2] };
  return draw(
    element,
    [
      spokes.trace("baseline"),
      bands("not_worn", 0, 1),
      bands("rest", 0, 1),
      baseline.trace("baseline"),
      bands("asleep", 0, 0.45),
      activity.trace("activity"),
      { x: hover.x, y: hover.y, text, mode: "lines", line: { width: 0 }, hoverinfo: "text", hoverlabel: { bgcolor: "#1b2533" } },
    ],
    {
      showlegend: false,
      hovermode: "closest",
      margin: { t: 0, r: 0, b: 0, l: 0 },
      xaxis: axis,
      yaxis: { ...axis, scaleanchor: "x" },
      annotations: [
        ...dial.map((hour) => label(clockText(hour).slice(0, narrow ? 2 : 5), place(hour, 1.1))),
        label(`from<br>${dateText(data.first_date, from).slice(4)}`, [0, 0]),
      ],
    },
  );
}
