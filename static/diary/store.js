// The diary on the phone: what the server last said, and the changes that it has not yet taken.
// Each waiting change has a storage key of its own, so two tabs cannot overwrite each other's.
import { language, word } from "./words.js";

const PREFIX = `diary ${location.pathname} `;
const unstored = new Map(); // what did not fit in storage, for as long as the page lives

export const changes = new EventTarget();
export const announce = (name = "change") => changes.dispatchEvent(new Event(name));
export const storageFailed = () => unstored.size > 0;

function attempt(action, fallback) {
  try {
    return action();
  } catch {
    return fallback; // Storage is full, or the browser forbids it.
  }
}

export const read = (name) =>
  unstored.get(name) ?? attempt(() => JSON.parse(localStorage.getItem(PREFIX + name)), null);

export function write(name, value) {
  unstored.set(name, value);
  attempt(() => {
    localStorage.setItem(PREFIX + name, JSON.stringify(value));
    unstored.delete(name);
  });
}

export function remove(name) {
  unstored.delete(name);
  attempt(() => localStorage.removeItem(PREFIX + name));
}

// The oldest first, each as { name, value }.
export function waiting(kind = "change") {
  const own = attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(PREFIX));
  const names = new Set([...own.map((key) => key.slice(PREFIX.length)), ...unstored.keys()]);
  return [...names]
    .filter((name) => name.startsWith(`${kind} `))
    .sort()
    .map((name) => ({ name, value: read(name) }))
    .filter(({ value }) => value);
}

// crypto.randomUUID is missing on a clinic network without HTTPS.
function uuid() {
  const digit = () => crypto.getRandomValues(new Uint8Array(1))[0] % 16;
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, () => digit().toString(16));
}

// Queues a new entry or a new version of one, and returns it.
export function save({ unsent, refused, ...fields }) {
  const now = new Date().toISOString();
  const entry = { id: uuid(), entered_at: now, ...fields, changed_at: now, change: uuid() };
  // The clinic may have taken the intensity off this type since.
  if (types().some((type) => type.key === entry.type && !type.intensity)) entry.intensity = null;
  const queue = waiting();
  // Counted, not timed: the phone's clock may be set back.
  const place = Number(queue.at(-1)?.name.split(" ")[1] ?? 0) + 1;
  write(`change ${String(place).padStart(8, "0")} ${entry.change}`, entry);
  for (const { name, value } of queue) if (value.id === entry.id && value.refused) remove(name);
  announce("queued");
  return { ...entry, suggested: false };
}

export const diary = () => read("diary");

export function everyEntry() {
  const byId = new Map((diary()?.entries ?? []).map((entry) => [entry.id, entry]));
  for (const { value } of waiting()) byId.set(value.id, { ...value, suggested: false, unsent: true });
  return [...byId.values()].sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
}

export const entries = () => everyEntry().filter((entry) => !entry.deleted);
export const entryWithId = (id) => entries().find((entry) => entry.id === id);

export const types = () => diary()?.types ?? [];
export const typeName = (type) => (language === "pt" && type.label_pt) || type.label;

// A function from a type's key to its name.
export function namer() {
  const names = new Map(types().map((type) => [type.key, typeName(type)]));
  return (key) => names.get(key) ?? word("morning");
}
