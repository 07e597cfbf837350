// Asking for the work days of a patient whose weekends cannot be taken as free.

import { byId, el } from "../dom.js";
import { dayText } from "./clock.js";

export function setUpWorkDays(review) {
  const dialog = byId("work-days");
  const form = dialog.querySelector("form");
  const [problem, save] = [form.querySelector("[role=alert]"), form.querySelector("[type=submit]")];
  const saved = byId("work-days-set");
  let savedRevision;

  function open() {
    const days = Object.entries(review.state.calendar).map(([date, type]) => {
      const box = el("input", { type: "checkbox", name: "day", value: date, checked: type === "work" });
      const name = dayText(new Date(date));
      const label = el("label", {}, box, el("b", {}, name.slice(0, 4)), name.slice(4));
      label.style.gridColumn = new Date(date).getUTCDay() || 7;
      return label;
    });
    form.querySelector(".calendar").replaceChildren(...days);
    problem.hidden = true;
    dialog.showModal();
  }

  function draw() {
    const { summary, weekends_free: weekendsFree, revision } = review.state;
    byId("ask-work-days").hidden = !review.editable || !summary.needs_work_days;
    byId("change-work-days").hidden = !review.editable || summary.needs_work_days || weekendsFree;
    saved.hidden = revision !== savedRevision;
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    save.disabled = true;
    const text = new FormData(form).getAll("day").join(",") || "none";
    const next = review.state.revision + 1;
    if (await review.correct(() => ({ kind: "work_days", text }))) {
      savedRevision = next;
      dialog.close();
      draw();
    }
    save.disabled = false;
  });
  saved.querySelector("button").addEventListener("click", () =>
    review.correct(() => review.state.revision === savedRevision && { kind: "undo" }));
  for (const button of document.querySelectorAll("[data-work-days]")) button.addEventListener("click", open);
  review.addEventListener("refusal", ({ detail }) => Object.assign(problem, { textContent: detail, hidden: false }));
  review.addEventListener("change", draw);
  draw();
}
