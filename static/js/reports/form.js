// An interpretation that is not saved yet must not be lost to a click on another tab.

import { byId } from "../dom.js";

const form = byId("report-form");
const values = () => JSON.stringify([...new FormData(form)]);
const loaded = "unsaved" in form.dataset ? null : values();
const unsaved = () => values() !== loaded;
let submitting = false;

const show = () => (byId("unsaved").hidden = !unsaved());
form.addEventListener("input", show);
show();

// A missing reason is pointed out at its field, before the question about signing.
form.addEventListener("click", ({ target }) => {
  const reason = form.elements.amendment_reason;
  if (reason && target.name === "action") reason.required = target.value === "sign";
});

// On the window, so that this runs after the question that site.js asks.
addEventListener("submit", (event) => {
  if (event.target !== form || event.defaultPrevented) return;
  if (submitting) event.preventDefault(); // A double click signs once.
  submitting = true;
});
addEventListener("pageshow", () => (submitting = false));
addEventListener("beforeunload", (event) => {
  if (unsaved() && !submitting) event.preventDefault();
});
