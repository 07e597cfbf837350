// Files made on the phone itself, so that they need neither a signal nor a working link.
import { element } from "./dom.js";
import * as store from "./store.js";
import { DAY, stamp, wallText } from "./time.js";
import { word } from "./words.js";

// The clinic's importer reads these columns. With id and change, a later sync adds nothing twice.
const COLUMNS = [
  "time", "type", "name", "intensity", "comment",
  "latency_minutes", "awakenings", "waso_minutes", "quality", "day_type",
  "deleted", "entered_at", "changed_at", "id", "change",
];

function csvCell(value) {
  const text = String(value ?? "").replace(/^[=+\-@]/, "'$&").replace(/[\r\n]+/g, " ");
  return /[",;\t|]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function diaryFile() {
  const name = store.namer();
  const rows = store
    .everyEntry()
    .map((entry) => ({ ...entry, name: name(entry.type), deleted: Boolean(entry.deleted) }))
    .map((entry) => COLUMNS.map((column) => csvCell(entry[column])));
  const text = [COLUMNS, ...rows].map((row) => `${row.join(",")}\r\n`).join("");
  const fileName = `${word("fileName")}-${stamp().slice(0, 10)}.csv`;
  return new File(["\ufeff", text], fileName, { type: "text/csv" });
}

function download(file) {
  const href = URL.createObjectURL(file);
  element("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const saveDiary = () => download(diaryFile());

export const canShare = () =>
  Boolean(navigator.canShare?.({ files: [new File([""], "diary.csv", { type: "text/csv" })] }));

export async function shareDiary() {
  try {
    await navigator.share({ files: [diaryFile()], title: word("title") });
  } catch (error) {
    if (error.name !== "AbortError") saveDiary();
  }
}

// iCalendar (RFC 5545). Its times have no zone, so they follow the phone abroad. Calendars are
// copied to the cloud, so the link's secret is left out.
export function saveReminders(clocks) {
  const compact = (text) => text.replace(/[-:]/g, "");
  const days = Math.max(Math.ceil((Date.parse(store.diary().expires_at) - Date.now()) / DAY), 1);
  const events = Object.entries(clocks).flatMap(([name, clock]) => [
    "BEGIN:VEVENT",
    `UID:${name}-${location.pathname.split("/").at(-2)}@sleepweb`,
    `DTSTAMP:${compact(wallText(Date.now()))}Z`,
    `DTSTART:${compact(`${stamp().slice(0, 10)}T${clock}`)}00`,
    "DURATION:PT5M",
    `RRULE:FREQ=DAILY;COUNT=${days}`,
    `SUMMARY:${word(`remind_${name}`)}`,
    "TRANSP:TRANSPARENT",
    "BEGIN:VALARM",
    "ACTION:DISPLAY",
    `DESCRIPTION:${word(`remind_${name}`)}`,
    "TRIGGER:PT0S",
    "END:VALARM",
    "END:VEVENT",
  ]);
  const lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Sleepweb//Diary//EN", ...events, "END:VCALENDAR", ""];
  download(new File([lines.join("\r\n")], `${word("fileName")}.ics`, { type: "text/calendar" }));
}
