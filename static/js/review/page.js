// The review page: joins the actogram, the tables and the editor.

import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { Actogram } from "./actogram.js";
import { Editor } from "./editor.js";
import { drawNights, drawSummary } from "./figures.js";
import { diarySymbols } from "./look.js";
import { Review } from "./review.js";
import { setUpWorkDays } from "./work-days.js";

const data = JSON.parse(byId("review-data").textContent);
const review = new Review(data);
const controls = byId("actogram-controls");
const shown = new Set();
const editor = new Editor(review, shown, showOpenPeriod);
const actogram = new Actogram(byId("actogram"), review, (index) => editor.open(index));

function drawTables() {
  drawNights(review, editor.period, ({ start }) => editor.open(start));
  drawSummary(review);
  byId("free-key").textContent = review.state.weekends_free ? "Weekend or free day" : "Free day";
  const nights = review.state.rests.filter((rest) => rest.main).length;
  const left = review.toReview().length;
  byId("progress").textContent = nights ? `${nights - left} of ${nights} reviewed` : "";
  byId("start-review").hidden = !left || !review.editable;
  byId("to-report").hidden = left > 0 || !nights || !review.editable;
}

function showOpenPeriod() {
  const lastOpen = document.querySelector("#nights .selected")?.rowIndex;
  drawTables();
  if (!editor.isOpen) byId("nights").rows[lastOpen]?.querySelector("button").focus({ preventScroll: true });
  actogram.mark(editor.period);
  const row = document.querySelector("#nights .selected");
  if (row) byId("nights-scroll").scrollTop = row.offsetTop - 90;
  // Leave room under the page, so that the editor hides nothing for good.
  document.documentElement.style.setProperty("--editor-height", `${editor.element.offsetHeight}px`);
  document.querySelector(".open-period")?.scrollIntoView({ block: "nearest" });
}

// The figures on the page are no longer those that were signed.
function showChangedSinceSigning() {
  const badge = document.querySelector('[data-report-status="signed"]');
  if (!badge || review.state.revision === data.state.revision) return;
  badge.replaceWith(el("span", { class: "badge warning", "data-report-status": "changed" }, "Changed since signing"));
}

async function arrange() {
  const chosen = new FormData(controls);
  shown.clear();
  for (const name of ["activity", "not_worn", "free", ...chosen.getAll("layer")]) shown.add(name);
  const off = [...controls.elements.layer].filter((box) => !box.checked).map((box) => box.value);
  localStorage.setItem("actogram", JSON.stringify({ start: chosen.get("start"), off }));
  await actogram.arrange(Number(chosen.get("start")), shown);
  actogram.mark(editor.period);
  await editor.refresh();
}

function setUpControls() {
  const { start = "12", off = [] } = JSON.parse(localStorage.getItem("actogram") ?? "{}");
  const { series, markers, diary } = review.overview;
  const absent = { light: !series.light, markers: !markers.length, diary: !diary.length };
  controls.elements.start.value = start;
  for (const box of controls.elements.layer) {
    box.checked = !off.includes(box.value);
    box.parentElement.hidden = absent[box.value] ?? false;
  }
  byId("diary-key").append(...[...diarySymbols(diary).values()].map(({ symbol, character, label }) =>
    el("span", {}, el("b", { class: `diary-symbol ${symbol}` }, character), label)));
  byId("activity-scale").parentElement.hidden = series.activity.every((value) => value === null);
  byId("activity-scale").textContent =
    `Activity: full height is ${Math.round(review.overview.full_scale.activity).toLocaleString("en-GB")} ${review.overview.units}`;
  controls.addEventListener("change", arrange);
}

function onKey(event) {
  const typing = event.target.matches("input:not([type=checkbox], [type=radio]), textarea, select");
  if (typing && event.key === "Escape") return event.target.blur();
  if (typing || event.altKey || event.repeat || byId("work-days").open) return;
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
  const anyTime = { j: () => editor.next(), k: () => editor.previous(), escape: () => editor.close() };
  const editing = {
    r: () => (editor.isOpen ? editor.markReviewed() : editor.nextToReview()),
    s: () => byId("handle-start").focus(),
    e: () => byId("handle-end").focus(),
    "ctrl+z": () => editor.isOpen && (event.shiftKey ? editor.redo() : editor.undo()),
    "ctrl+y": () => editor.isOpen && editor.redo(),
  };
  const action = anyTime[key] ?? (review.editable && editing[key]);
  if (!action) return;
  event.preventDefault();
  action();
}

review.addEventListener("change", async () => {
  drawTables();
  showChangedSinceSigning();
  await editor.refresh();
  // The figures and the open night come first; the whole actogram can wait for a pause.
  clearTimeout(actogram.timer);
  actogram.timer = setTimeout(() => actogram.draw().then(() => actogram.mark(editor.period)), 120);
});
review.addEventListener("rescored", () => (byId("rescored").hidden = false));
addEventListener("keydown", onKey);
// Ticks and symbols are chosen for the width. A phone's address bar changes only the height.
let [drawnWidth, resizing] = [innerWidth];
addEventListener("resize", () => {
  if (innerWidth === drawnWidth) return;
  drawnWidth = innerWidth;
  clearTimeout(resizing);
  resizing = setTimeout(arrange, 200);
});
addEventListener("beforeunload", (event) => review.pending && event.preventDefault());
byId("start-review").addEventListener("click", () => editor.nextToReview());
byId("open-editor").addEventListener("click", () => editor.open(Math.min(review.clock.epochs(720), review.clock.length - 1)));
byId("score-again")?.addEventListener("click", async ({ target }) => {
  target.disabled = true;
  try {
    // The offer lapses if somebody has scored or signed since this page was loaded.
    const now = await api("GET", `recordings/${review.id}/`);
    const stands = now.scoring === review.scoring && now.signed_revision === null;
    if (stands) await api("POST", `recordings/${review.id}/scorings/`, { keep_engines: true });
  } catch (error) {
    if (error.code !== "busy") return target.replaceWith(error.message);
  }
  location.reload();
});

setUpWorkDays(review);
setUpControls();
drawTables();
performance.mark("actogram-start");
await arrange();
performance.measure("actogram", "actogram-start");
const at = Number(/^#at=(\d+)$/.exec(location.hash)?.[1]);
if (at < review.clock.length) editor.open(at);
