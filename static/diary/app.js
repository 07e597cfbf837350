import { drawAlarms } from "./alarms.js";
import { drawDays } from "./days.js";
import { $, $$ } from "./dom.js";
import { canShare, saveDiary, saveReminders, shareDiary } from "./files.js";
import { editEvent, editMorning } from "./forms.js";
import { icon } from "./icons.js";
import { drawRecord } from "./record.js";
import * as store from "./store.js";
import { connection, linkEnded, sync } from "./sync.js";
import { dayText, stamp, wallOf } from "./time.js";
import { drawTimeline, loadActigraphy } from "./timeline.js";
import { hideToast } from "./toast.js";
import { chooseLanguage, language, word } from "./words.js";

const SCREENS = {
  record: [drawRecord, drawAlarms],
  days: [drawDays],
  timeline: [drawTimeline],
  more: [drawMore],
};
const ACTS = { save: saveDiary, share: shareDiary, morning: editMorning, earlier: editEvent };
let screen = "record";

// A screen reader announces a live region whenever its text is set, changed or not.
function say(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function drawMore() {
  $("#share").hidden = !canShare();
  const day = dayText(wallOf(stamp(new Date(store.diary().expires_at))));
  say($("#expiry"), linkEnded() ? "" : word("expiry", { day }));
  for (const choice of $$("[data-language]")) {
    choice.setAttribute("aria-pressed", choice.dataset.language === language);
  }
}

function drawStatus(diary) {
  const n = new Set(store.waiting().map(({ value }) => value.id)).size;
  const parts = [connection === "offline" && word("offline"), n > 0 && word("waiting", { n })];
  const calm = { online: word("allSent"), "": word("loading") }[connection] ?? "";
  say($("#status"), parts.filter(Boolean).join(" · ") || calm);
  $("#status").classList.toggle("waiting", n > 0);
  $("#storage-full").hidden = !store.storageFailed();

  const stranded = !diary && connection === "offline";
  $("#link-trouble").hidden = !linkEnded() && !stranded;
  $("#rescue").hidden = !diary;
  const ended = linkEnded() && `${word(connection)} ${word(diary ? "keptHere" : "askClinic")}`;
  say($("#link-message"), ended || word("needsNetwork"));
}

function draw() {
  const diary = store.diary();
  chooseLanguage(store.read("language"), diary?.language);
  document.documentElement.lang = language;
  document.title = word("title");
  for (const node of $$("[data-word]")) say(node, word(node.dataset.word));
  drawStatus(diary);
  $("nav").hidden = !diary;
  for (const tab of $$("[data-screen]")) {
    const current = tab.dataset.screen === screen;
    tab.setAttribute("aria-current", current);
    $(`#${tab.dataset.screen}`).hidden = !diary || !current;
  }
  if (diary) for (const drawPart of SCREENS[screen]) drawPart();
}

function show(name) {
  screen = name;
  hideToast();
  draw();
  scrollTo(0, 0);
  if (name === "timeline") loadActigraphy();
}

function openLink(event) {
  event.preventDefault();
  const field = event.target.elements.link;
  const url = new URL(field.value.trim());
  if (url.origin === location.origin && url.pathname.startsWith("/d/") && url.hash) {
    location.assign(url);
  } else {
    field.setCustomValidity(word("notALink"));
    field.reportValidity();
    field.oninput = () => field.setCustomValidity("");
  }
}

for (const tab of $$("[data-screen]")) {
  tab.prepend(icon(tab.dataset.icon));
  tab.onclick = () => show(tab.dataset.screen);
}
for (const node of $$("[data-act]")) node.onclick = () => ACTS[node.dataset.act]();
for (const choice of $$("[data-language]")) {
  choice.onclick = () => {
    store.write("language", choice.dataset.language);
    draw();
  };
}
$("#new-link").onsubmit = openLink;
$("#reminders").onsubmit = (event) => {
  event.preventDefault();
  saveReminders(Object.fromEntries(new FormData(event.target)));
};

store.changes.addEventListener("change", draw);
store.changes.addEventListener("queued", () => {
  draw();
  sync();
});
for (const name of ["online", "offline", "hashchange"]) addEventListener(name, sync);
addEventListener("storage", draw);
document.addEventListener("visibilitychange", () => document.hidden || sync());
addEventListener("beforeinstallprompt", (offer) => {
  Object.assign($("#install"), { hidden: false, onclick: () => offer.prompt() });
});
// Unsent entries must not be cleared to make room.
addEventListener("appinstalled", () => navigator.storage?.persist?.());

draw();
sync();
// Without a worker the diary still queues entries; it only cannot be reopened offline.
navigator.serviceWorker?.register("worker.js").catch(() => {});
