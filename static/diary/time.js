// A time is ISO text with the offset of the place where it happened, and is shown as it was there.
import { locale } from "./words.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const wallText = (wall) => new Date(wall).toISOString().slice(0, 19);

// Milliseconds since 1970 on the clock as written.
export const wallOf = (time) => Date.parse(`${time.slice(0, 16)}:00Z`);

export function stamp(date = new Date()) {
  const offset = -date.getTimezoneOffset();
  const zone = (offset < 0 ? "-" : "+") + wallText(Math.abs(offset) * MINUTE).slice(11, 16);
  return wallText(date.getTime() + offset * MINUTE) + zone;
}

// What a datetime-local field holds. An entry made abroad keeps that country's offset.
export function typedTime(text, original) {
  if (original?.startsWith(text.slice(0, 16))) return original;
  const abroad = original && stamp(new Date(original)).slice(-6) !== original.slice(-6);
  return abroad ? `${text.slice(0, 16)}:00${original.slice(-6)}` : stamp(new Date(text));
}

export const apart = (a, b) => Math.abs(Date.parse(a) - Date.parse(b));

const formats = new Map();

function format(wall, options) {
  const key = locale() + JSON.stringify(options);
  if (!formats.has(key)) {
    formats.set(key, new Intl.DateTimeFormat(locale(), { timeZone: "UTC", ...options }));
  }
  return formats.get(key).format(wall);
}

export const clockText = (wall) => format(wall, { timeStyle: "short" });
export const hourText = (wall) => format(wall, { hour: "numeric" }).replace(/^\d+$/, "$&:00");
export const weekdayText = (wall) => format(wall, { weekday: "short" });
const year = (wall) => (Math.abs(wall - Date.now()) > 180 * DAY ? "numeric" : undefined);
export const dayText = (wall) => format(wall, { weekday: "short", day: "numeric", month: "long", year: year(wall) });
export const momentText = (wall) => `${dayText(wall)}, ${clockText(wall)}`;
