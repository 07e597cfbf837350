// The two dialogs: one event, and the morning form.
import { $, $$, element } from "./dom.js";
import * as store from "./store.js";
import { apart, HOUR, MINUTE, stamp, typedTime, wallOf, wallText } from "./time.js";
import { hideToast, toast } from "./toast.js";
import { hasWord, word } from "./words.js";

const NUMBERS = ["latency_minutes", "awakenings", "waso_minutes", "quality"];
const FIELD_WORDS = { type: "what", time: "when" };

const numberIn = (field) => (field.value === "" ? null : Number(field.value));

export function deleteEntry(entry) {
  store.save({ ...entry, deleted: true });
  toast(word("deleted"), { undo: () => store.save({ ...entry, deleted: false }) });
}

// Shows a dialog for `entry`. `collect` returns the fields that only this dialog has.
function open(dialog, entry, collect) {
  const form = $("form", dialog);
  const fields = form.elements;
  form.reset();
  fields.time.value = entry.time.slice(0, 16);
  fields.comment.value = entry.comment ?? "";
  const names = (entry.refused ?? []).map((name) => FIELD_WORDS[name] ?? name);
  const listed = names.map((name) => (hasWord(name) ? word(name) : name)).join(", ");
  Object.assign($(".refusal", form), {
    hidden: !entry.refused,
    textContent: word("refusal", { fields: listed }),
  });
  fields.delete.hidden = !entry.entered_at;
  fields.delete.onclick = () => {
    dialog.close();
    deleteEntry(entry);
  };
  fields.cancel.onclick = () => dialog.close();
  form.onsubmit = () => {
    const time = typedTime(fields.time.value, entry.time);
    store.save({ ...entry, time, comment: fields.comment.value.trim(), ...collect(fields, time) });
    toast(word("saved"));
  };
  hideToast();
  dialog.showModal();
  return fields;
}

export function editEvent(entry = { time: stamp() }) {
  const dialog = $("#event-dialog");
  const offered = store.types().filter((type) => type.shown || type.key === entry.type);
  const hasIntensity = (key) => offered.find((type) => type.key === key)?.intensity;
  $("h2", dialog).textContent = word(entry.entered_at ? "editEvent" : "addEarlier");
  const fields = open(dialog, entry, ({ type, intensity }) => ({
    type: type.value,
    intensity: hasIntensity(type.value) ? numberIn(intensity) : null,
  }));
  fields.type.replaceChildren(
    ...offered.map((type) => element("option", { value: type.key }, store.typeName(type))),
  );
  fields.type.value = entry.type ?? offered[0].key;
  for (const radio of $$("[name=intensity]", dialog)) {
    radio.checked = radio.value === String(entry.intensity ?? "");
  }
  fields.type.onchange = () => ($("#intensity").hidden = !hasIntensity(fields.type.value));
  fields.type.onchange();
  for (const chip of $$("[data-earlier]", dialog)) {
    chip.onclick = () => {
      const wall = wallOf(fields.time.value || stamp()) - chip.dataset.earlier * MINUTE;
      fields.time.value = wallText(wall).slice(0, 16);
    };
  }
}

// The rising that the morning form would be about, and its form if it has one already.
export function lastSleep() {
  const entries = store.entries().filter((entry) => Date.parse(entry.time) <= Date.now() + HOUR);
  const last = entries.findLast((entry) => ["bed", "trying", "woke", "up"].includes(entry.type));
  const risen = ["woke", "up"].includes(last?.type) && apart(last.time, stamp()) < 20 * HOUR;
  const rising = risen ? last : null;
  const near = (entry) => entry.type === "morning" && apart(entry.time, rising.time) < 3 * HOUR;
  return { rising, form: rising && entries.findLast(near) };
}

export function editMorning(entry) {
  const { rising, form } = lastSleep();
  entry ??= form ?? { type: "morning", time: rising?.time ?? stamp() };
  const fields = open($("#morning-dialog"), entry, (typed, time) => {
    recordRising(time, entry.time);
    const answers = Object.fromEntries(NUMBERS.map((name) => [name, numberIn(typed[name])]));
    return { ...answers, day_type: typed.day_type.value || null };
  });
  for (const name of [...NUMBERS, "day_type"]) fields[name].value = entry[name] ?? "";
}

// The form's time is a rising too: it adds one, or corrects the one that it was filled in from.
function recordRising(time, shownTime) {
  const risings = store.entries().filter((entry) => entry.type === "up");
  const shown = risings.find((entry) => apart(entry.time, shownTime) < MINUTE);
  if (shown && time !== shownTime && apart(time, shownTime) < 12 * HOUR) store.save({ ...shown, time });
  else if (!risings.some((entry) => apart(entry.time, time) < 3 * HOUR)) store.save({ type: "up", time });
}

export function edit(id) {
  const entry = store.entryWithId(id);
  if (entry) (entry.type === "morning" ? editMorning : editEvent)(entry);
}
