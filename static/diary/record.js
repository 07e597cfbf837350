// The first screen: one tap records an event now.
import { $, button, element, fill } from "./dom.js";
import { deleteEntry, edit, lastSleep } from "./forms.js";
import { icon } from "./icons.js";
import * as store from "./store.js";
import { apart, clockText, HOUR, stamp, wallOf } from "./time.js";
import { toast } from "./toast.js";
import { word } from "./words.js";

const SLEEP_TYPES = ["bed", "trying", "woke", "up"];
const DOUBLE_TAP_MS = 1000;
let lastTap = {};

function record(key) {
  if (lastTap.key === key && performance.now() - lastTap.at < DOUBLE_TAP_MS) return;
  lastTap = { key, at: performance.now() };
  navigator.vibrate?.(30);
  confirmEntry(store.save({ type: key, time: stamp() }));
}

function confirmEntry(entry) {
  const type = store.types().find(({ key }) => key === entry.type);
  const text = word("recorded", { what: store.typeName(type), time: clockText(wallOf(entry.time)) });
  const actions = { undo: () => deleteEntry(entry), change: () => edit(entry.id) };
  toast(text, actions, type.intensity && intensityChoices(entry));
}

function intensityChoices(entry) {
  const choices = [1, 2, 3, 4, 5].map((intensity) =>
    button(String(intensity), () => confirmEntry(store.save({ ...entry, intensity })), {
      "aria-label": `${word("intensity")} ${intensity}`,
      "aria-pressed": entry.intensity === intensity,
    }),
  );
  const legend = element("legend", { class: "muted" }, word("intensityScale"));
  return element("fieldset", {}, legend, element("div", { class: "choices" }, choices));
}

// Answers "did I tap it already?" without leaving the screen.
function lastTapped(key, entries) {
  const last = entries.findLast(({ type, time }) => type === key && apart(time, stamp()) < 12 * HOUR);
  const time = last && clockText(wallOf(last.time));
  return last && element("time", { "aria-label": word("lastAt", { time }) }, time);
}

export function drawRecord() {
  const [shown, entries] = [store.types().filter((type) => type.shown), store.entries()];
  const draw = (type) => {
    const [key, name] = [type.key, store.typeName(type)];
    const content = [icon(key, name), name, SLEEP_TYPES.includes(key) && lastTapped(key, entries)];
    return button(content, () => record(key), { "data-type": key });
  };
  fill($("#sleep-buttons"), shown.filter(({ key }) => SLEEP_TYPES.includes(key)).map(draw));
  fill($("#other-buttons"), shown.filter(({ key }) => !SLEEP_TYPES.includes(key)).map(draw));
  const { rising, form } = lastSleep();
  $("#morning-button").classList.toggle("primary", Boolean(rising && !form));
}
