// The table of nights and their summary.

import { byId, el } from "../dom.js";
import { dayText, durationText } from "./clock.js";

const whole = (value) => (value == null ? "–" : String(Math.round(value)));
// Halves go up, as in the report. By itself, toFixed takes 0.15 down.
const tenths = (value) => (value == null ? "–" : (Math.round(value * 10) / 10).toFixed(1));
const clockText = (value) => value ?? "–";

// Name, label, anchor of its definition, how to write it, and whether it can be an estimate.
export const FIGURES = [
  ["time_in_bed_minutes", "In bed", "time-in-bed", durationText],
  ["total_sleep_minutes", "Asleep", "total-sleep-time", durationText],
  ["onset_latency_minutes", "Latency", "onset-latency", whole, true],
  ["waso_minutes", "WASO", "waso", whole],
  ["efficiency_percent", "Efficiency", "efficiency", tenths, true],
  ["awakenings", "Awakenings", "awakenings", whole],
  ["fragmentation_index", "Fragmentation", "fragmentation", tenths],
];
const UNITS = { onset_latency_minutes: "min", waso_minutes: "min", efficiency_percent: "%" };
const TIMES = [
  ["sleep_onset", "Sleep onset", "sleep-onset-and-final-waking", clockText],
  ["final_waking", "Final waking", "sleep-onset-and-final-waking", clockText],
  ["midpoint", "Midpoint", "midpoint", clockText],
];

export const nightName = (rest) => dayText(new Date(rest.date));
export const defined = (label, anchor) =>
  el("a", { href: `/definitions/#${anchor}`, target: "definitions", class: "defined" }, label);
export const labelOf = ([name, label, anchor]) =>
  defined(UNITS[name] ? `${label}, ${UNITS[name]}` : label, anchor);
export const figureText = (rest, [name, , , write, estimable]) =>
  (estimable && rest.estimated && rest[name] !== null ? "≈" : "") + write(rest[name]);

export function badges(review, rest) {
  const badge = (tone, text, title) => el("span", { class: `badge ${tone}`, title }, text);
  return [
    !rest.valid && badge("error", "Left out", rest.problems.join(". ")),
    rest.valid && review.isDoubtful(rest) && badge("warning", "Check", rest.doubts.join("; ")),
    rest.corrected && badge("info", "Edited"),
    rest.reviewed && badge("success", "✓", "Reviewed"),
  ];
}

export function drawNights(review, open, onOpen) {
  const { clock, state } = review;
  const row = (rest) => el(
    "tr",
    {
      class: [rest === open && "selected", !rest.valid && "invalid", !rest.main && "nap"].filter(Boolean).join(" "),
      onclick: () => onOpen(rest),
    },
    el("th", { scope: "row" }, el("button", { type: "button" }, rest.main ? nightName(rest) : `Nap, ${clock.day(rest.start).slice(0, 3)}`)),
    el("td", { class: "nowrap" }, `${clock.time(rest.start)}–${clock.time(rest.end)}`),
    FIGURES.slice(1, 5).map((figure) => el("td", { class: "num" }, figureText(rest, figure))),
    el("td", { class: "marks" }, badges(review, rest)),
  );
  byId("nights").tBodies[0].replaceChildren(...state.rests.map(row));
  byId("nights").hidden = !state.rests.length;
  byId("no-nights").hidden = state.rests.length > 0;
}

export function drawSummary({ state }) {
  const { summary } = state;
  const cell = ({ mean, sd }, write, mark = "") => el(
    "td",
    { class: "num" },
    (mean === null ? "" : mark) + write(mean),
    sd !== null && el("span", { class: "muted" }, ` ±${(write === clockText ? durationText : write)(sd)}`),
  );
  const row = (figure) => {
    const [name, , , write, estimable] = figure;
    const mark = estimable && summary.estimated ? "≈" : "";
    const groups = ["all", "work", "free"].map((group) => cell(summary[group][name], write, mark));
    return el("tr", {}, el("th", { scope: "row" }, labelOf(figure)), groups);
  };
  const perDay = (label, name, write) => el(
    "tr", {}, el("th", { scope: "row" }, defined(label, "valid-days")),
    cell(summary.per_day[name], write), el("td", { colspan: 2 }),
  );
  byId("summary").tBodies[0].replaceChildren(
    el("tr", {}, el("th", { scope: "row" }, defined("Valid nights", "valid-nights")),
      ["all", "work", "free"].map((group) => el("td", { class: "num" }, summary[group].nights))),
    ...[...FIGURES, ...TIMES].map(row),
    perDay("Sleep in 24 h", "sleep_minutes", durationText),
    perDay("Naps a day", "naps", tenths),
  );
  const leftOut = [
    ...state.rests.filter((r) => r.main && !r.valid).map((r) => `Night of ${nightName(r)}: ${r.problems.join(". ")}.`),
    ...state.days.filter((day) => !day.valid).map((day) => `Day from noon, ${nightName(day)}: ${day.problem}.`),
  ];
  byId("left-out").hidden = !leftOut.length;
  byId("left-out").querySelector("ul").replaceChildren(...leftOut.map((text) => el("li", {}, text)));
  byId("coverage").textContent =
    `${summary.valid_days} of ${summary.days} days valid · ${durationText(summary.not_worn_minutes)} h not worn`;
}
