// The form that asks for a model.

import { api } from "../api.js";
import { attempt } from "./forms.js";

const form = document.querySelector("#train");
const all = (selector) => [...form.querySelectorAll(selector)];
const boxes = all("[name=recording]");
const engine = () => form.elements.engine.value;
const settings = () => all(`[data-engine="${engine()}"] [name]`);
const isFlag = (input) => input.type === "checkbox";

function setValue(input, value) {
  if (isFlag(input)) input.checked = String(value) === "true";
  else input.value = value;
}

// Simulated nights are offered only where the engine has no real ones.
function suggested() {
  // A recording's hint names the engine that its raw sensors train, and is empty for activity alone.
  const { wantedHint } = form.querySelector("[name=engine]:checked").dataset;
  const fitting = boxes.filter((box) => box.dataset.hint === wantedHint);
  const real = fitting.filter((box) => !("simulated" in box.dataset));
  return real.length ? real : fitting;
}

function showEngine(ticked = suggested()) {
  for (const panel of all("[data-engine]")) panel.hidden = panel.dataset.engine !== engine();
  for (const box of boxes) box.checked = ticked.includes(box);
  form.dispatchEvent(new Event("change", { bubbles: true }));
}

function usePublished(published) {
  for (const input of all("[data-published]")) {
    const usual = isFlag(input) ? input.defaultChecked : input.defaultValue;
    if (input.dataset.published) setValue(input, published ? input.dataset.published : usual);
  }
}

async function copyEarlier(id) {
  const earlier = await api("GET", `models/${id}/`);
  form.elements.engine.value = earlier.engine;
  for (const input of settings()) setValue(input, earlier.parameters[input.name] ?? input.value);
  showEngine(boxes.filter((box) => earlier.recordings.includes(Number(box.value))));
}

form.addEventListener("change", ({ target }) => {
  if (target.name === "engine") showEngine();
  if (target.id === "as-published") usePublished(target.checked);
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!boxes.length) return;
  attempt(form.querySelector(".primary"), form.querySelector("[role=alert]"), async () => {
    const model = await api("POST", "models/", {
      engine: engine(),
      recordings: boxes.filter((box) => box.checked).map((box) => Number(box.value)),
      parameters: Object.fromEntries(
        settings().map((input) => [input.name, isFlag(input) ? input.checked : input.value]),
      ),
    });
    location.assign(`/models/${model.id}/`);
  });
});

showEngine();
const again = Number(new URLSearchParams(location.search).get("again"));
if (again) copyEarlier(again);
