// The server finds alarms. The phone shows one at a time, and can fix or dismiss it offline.
import { $, button, element, fill } from "./dom.js";
import { editEvent, editMorning } from "./forms.js";
import * as store from "./store.js";
import { apart, dayText, HOUR, momentText, wallOf } from "./time.js";
import { toast } from "./toast.js";
import { word } from "./words.js";

// An unsent change may already have mended what the server last saw.
function openAlarms() {
  const dismissed = store.waiting("dismiss").map(({ value }) => value);
  const unsent = store.waiting().map(({ value }) => value);
  const mends = (step) => (entry) =>
    entry.id === step.id || (entry.type === step.type && apart(entry.time, step.time) < 8 * HOUR);
  const mended = ({ fix }) => (fix.length ? fix.some((step) => unsent.some(mends(step))) : unsent.length);
  return store.diary().alarms.filter((alarm) => !dismissed.includes(alarm.key) && !mended(alarm));
}

const entryFor = ({ id, type, time }) => ({ ...store.entryWithId(id), id, type, time });

function applyFix(alarm) {
  const before = alarm.fix.map((step) => store.entryWithId(step.id));
  const after = alarm.fix.map((step) =>
    store.save({ ...entryFor(step), deleted: step.action === "delete", suggested: true }),
  );
  const undo = () => after.forEach((entry, n) => store.save(before[n] ?? { ...entry, deleted: true }));
  toast(word("saved"), { undo });
}

function dismiss(alarm) {
  store.write(`dismiss ${alarm.key}`, alarm.key);
  store.announce("queued");
}

function card(alarm, others) {
  const name = store.namer();
  const facts = ({ type, time }) => ({
    what: name(type),
    time: momentText(wallOf(time)),
    day: dayText(wallOf(time)),
  });
  const [first] = alarm.fix;
  const steps = alarm.fix.map((step) => element("div", {}, word(`step_${step.action}`, facts(step))));
  const adjustable = first && first.action !== "delete";
  return element(
    "section",
    { class: "card warning", "data-alarm": alarm.key },
    element("p", {}, word(alarm.kind, facts(alarm))),
    first
      ? button(steps, () => applyFix(alarm), { class: "primary" })
      : button(word("resume"), () => editMorning(), { class: "primary" }),
    element(
      "div",
      { class: "pair" },
      adjustable && button(word("otherTime"), () => editEvent(entryFor(first))),
      button(word("dismiss"), () => dismiss(alarm)),
    ),
    others > 0 && element("p", { class: "muted" }, word("moreAlarms", { n: others })),
  );
}

// The latest first: it is the one that the patient can still remember.
export function drawAlarms() {
  const alarms = openAlarms();
  fill($("#alarms"), alarms.length > 0 && card(alarms.at(-1), alarms.length - 1));
}
