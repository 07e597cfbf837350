// One stretch of the recording at full resolution, with the corrected and the engine's scoring.

import { plot } from "../plot.js";
import { Shape, diarySymbols, heights } from "./look.js";

export const MARGIN = { t: 22, r: 18, b: 22, l: 80 };
export const HEIGHT_PX = 210;
const ENGINE = [0.01, 0.08];
const SLEEP = [0.11, 0.2];
const FORCED = [0.2, 0.22];
const BASE = 0.24;

// `view` is { first, last, series }: epochs [first, last) and their values.
export function drawNight(element, { clock, overview, state }, view, shown) {
  const { first, last, series } = view;
  const scales = heights(overview);
  const y = (height) => BASE + (1 - BASE) * height;
  const inView = (index) => first <= index && index <= last;
  const spans = (name, list, [low, high]) => {
    const shape = new Shape();
    for (const [start, end] of list) if (start < last && end > first) shape.box(start, end, low, high);
    return shape.trace(name);
  };
  const bars = (name) => {
    const shape = new Shape();
    const edges = Array.from({ length: last - first + 1 }, (_, i) => first + i);
    // A square root keeps the small movements of sleep visible.
    const lift = name === "activity" ? (height) => Math.sqrt(Math.max(0, height)) : (height) => height;
    shape.steps(edges, series[name].map((value) => y(lift(scales[name](value ?? 0)))), BASE);
    return shape.trace(name);
  };
  const evidence = (name) => {
    const [line, zero] = [new Shape(), new Shape()];
    series[name].forEach((value, i) => line.point(first + i + 0.5, value === null ? null : y(scales[name](value))));
    zero.rule(first, last, y(0.5));
    return shown.has(name) ? [zero.trace(`${name}_zero`), line.trace(name)] : [];
  };
  const marks = (name, indices, height, extra) => {
    const shape = new Shape();
    for (const index of indices) shape.point(index, height);
    return shape.trace(name, extra);
  };
  const diary = overview.diary.filter((mark) => inView(mark.index));
  const symbols = diarySymbols(overview.diary);
  const traces = [
    spans("rest", state.rests.map(({ start, end }) => [start, end]), [SLEEP[0], 1]),
    series.light && shown.has("light") && bars("light"),
    spans("not_worn", state.not_worn, [SLEEP[0], 1]),
    spans("excluded", state.excluded, [SLEEP[0], 1]),
    bars("activity"),
    spans("asleep", state.asleep, SLEEP),
    spans("forced", state.forced, FORCED),
    spans("engine", overview.engine.rest, ENGINE),
    spans("engine_asleep", overview.engine.asleep, ENGINE),
    ...evidence("bayes_factor"),
    ...evidence("alpha_minus_beta"),
    marks("markers", overview.markers.filter(inView), 0.97),
    marks("notes", state.notes.map(([at]) => at).filter(inView), 0.75),
    marks("diary", diary.map((m) => m.index), 0.87, { size: 11, symbol: diary.map((m) => symbols.get(m.type).symbol) }),
  ];
  const tickvals = hourTicks(clock, view, element.clientWidth);
  return plot(element, traces.filter((trace) => trace?.x?.length), {
    height: HEIGHT_PX,
    margin: { ...MARGIN, autoexpand: false },
    showlegend: false,
    xaxis: {
      range: [first, last],
      tickvals,
      ticktext: tickvals.map((index) => `${clock.time(index).slice(0, 2)}:00`),
      tickangle: 0,
      zeroline: false,
      gridcolor: "#e3e8ee",
    },
    yaxis: {
      range: [0, 1],
      tickvals: [0.045, 0.155, 0.6],
      ticktext: ["Engine", "Sleep", "Activity"],
      ticklabelstandoff: 6,
      showgrid: false,
      zeroline: false,
    },
  }, { staticPlot: true });
}

// Ticks are placed by elapsed time, so a repeated hour shows twice and a skipped one not at all.
function hourTicks(clock, { first, last }, widthPx) {
  const hourOf = (index) => Math.floor(clock.wall(index) / 3_600_000);
  const ticks = [];
  for (let index = first + 1; index <= last; index++) {
    const changed = clock.offsetSeconds(index) !== clock.offsetSeconds(index - 1);
    if (changed || hourOf(index) !== hourOf(index - 1)) ticks.push(index);
  }
  const every = Math.ceil((ticks.length * 48) / Math.max(48, widthPx - MARGIN.l));
  return ticks.filter((_, i) => i % every === 0);
}
