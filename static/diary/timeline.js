// A row for each day, from noon to noon so that a night is drawn in one piece.
import { latestDays } from "./days.js";
import { $, button, element, fill } from "./dom.js";
import { edit } from "./forms.js";
import { icon } from "./icons.js";
import * as store from "./store.js";
import { call } from "./sync.js";
import { apart, DAY, dayText, HOUR, hourText, MINUTE, momentText, stamp, wallOf, weekdayText } from "./time.js";
import { word } from "./words.js";

const NOON = 12 * HOUR;
const LANES = 3;
let activity = []; // [wall time, minutes, level from 0 to 100]

const dayOf = (wall) => Math.floor((wall - NOON) / DAY);
const percent = (wall, day) => Math.min(Math.max((wall - NOON) / DAY - day, 0), 1) * 100;

export async function loadActigraphy() {
  if (!store.diary()?.show_actigraphy) return;
  const answer = await call("actigraphy/").catch(() => null); // Offline, the last one stays.
  if (!answer) return;
  activity = answer.series.flatMap(({ start, step_minutes: step, levels }) =>
    levels
      .map((level, n) => [wallOf(stamp(new Date(Date.parse(start) + n * step * MINUTE))), step, level])
      .filter(([, , level]) => level !== null),
  );
  store.announce();
}

function staysInBed(entries) {
  const stays = [];
  let start = null;
  for (const { type, time } of entries) {
    if (start && apart(start, time) >= DAY) start = null;
    if (type === "bed" || (type === "trying" && !start)) start = time;
    if (start && (type === "woke" || type === "up")) stays.push([wallOf(start), wallOf(time)]);
    if (type === "up") start = null;
  }
  return stays;
}

function band([start, end], day) {
  const [left, right] = [percent(start, day), percent(end, day)];
  return right > left && element("div", { class: "band", style: `left:${left}%;width:${right - left}%` });
}

function movement(bars, day) {
  const steps = bars
    .filter(([wall]) => dayOf(wall) === day)
    .map(([wall, minutes, level]) => `M${percent(wall, day) * 14.4} 100v${-level}h${minutes}V100z`);
  const frame = { class: "activity", viewBox: "0 0 1440 100", preserveAspectRatio: "none" };
  const named = { ...frame, role: "img", "aria-label": word("movement") };
  return steps.length > 0 && element("svg", named, element("path", { d: steps.join("") }));
}

// Each goes in the first lane that has room, so that close events do not hide each other.
function marks(events, day, name) {
  const lanes = Array(LANES).fill(-Infinity);
  return events.map((event) => {
    const left = percent(wallOf(event.time), day);
    const free = lanes.findIndex((last) => left - last > 6);
    const lane = free < 0 ? lanes.indexOf(Math.min(...lanes)) : free;
    lanes[lane] = left;
    return button(icon(event.type, name(event.type)), () => edit(event.id), {
      class: event.unsent ? "unsent" : "",
      style: `left:${left}%;top:${lane * 25}px`,
      "data-id": event.id,
      "aria-label": `${name(event.type)}, ${momentText(wallOf(event.time))}`,
    });
  });
}

function legend(events, bars, name) {
  const swatch = (colour) => element("i", { style: `background:var(--${colour})` });
  const items = [
    [swatch("sleep"), word("inBed")],
    ...(bars.length ? [[swatch("muted"), word("movement")]] : []),
    ...[...new Set(events.map(({ type }) => type))].map((type) => [icon(type, name(type)), name(type)]),
  ];
  return element("p", { class: "key muted" }, items.map((item) => element("span", {}, item)));
}

export function drawTimeline() {
  const events = store.entries().filter((entry) => entry.type !== "morning");
  const [stays, name] = [staysInBed(events), store.namer()];
  const bars = store.diary().show_actigraphy ? activity : [];
  const hours = [0, 6, 12, 18, 24].map((hour) => hourText(NOON + hour * HOUR));
  const draw = (day) =>
    element(
      "section",
      {},
      element("h2", { class: "muted" }, word("noonToNoon", { first: dayText(day * DAY), second: weekdayText((day + 1) * DAY) })),
      element(
        "div",
        { class: "track" },
        stays.map((stay) => band(stay, day)),
        movement(bars, day),
        marks(events.filter((event) => dayOf(wallOf(event.time)) === day), day, name),
      ),
      element("div", { class: "hours", "aria-hidden": "true" }, hours.map((h) => element("span", {}, h))),
    );
  const walls = [...events.map((event) => wallOf(event.time)), ...bars.map(([wall]) => wall)];
  fill($("#timeline"), walls.length > 0 && legend(events, bars, name), latestDays(walls.map(dayOf), draw));
}
