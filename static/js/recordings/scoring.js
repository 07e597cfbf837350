// Asking for a scoring, and waiting for it.

import { api } from "../api.js";
import { byId } from "../dom.js";

const POLL_MS = 300;

// Fields named "engine.parameter" are sent only if filled, so that empty means the default.
function requestOf(form) {
  const body = { parameters: {} };
  for (const [name, value] of new FormData(form)) {
    const [engine, parameter] = name.split(".");
    if (!parameter) body[name] = name === "model" ? value || null : value;
    else if (value !== "") (body.parameters[engine] ??= {})[parameter] = value;
  }
  return body;
}

function fill(form, { parameters = {}, read_options = {}, ...plain }) {
  const nested = Object.entries(parameters).flatMap(([engine, values]) =>
    Object.entries(values).map(([name, value]) => [`${engine}.${name}`, value]));
  for (const [name, value] of [...Object.entries({ ...plain, ...read_options }), ...nested]) {
    const field = form.elements[name];
    if (!field) continue;
    field[field.type === "checkbox" ? "checked" : "value"] = value;
    if (value !== "") field.closest("details")?.setAttribute("open", "");
  }
}

function onSubmit(form, act) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    try {
      await act();
      location.assign(form.dataset.next);
    } catch (error) {
      Object.assign(form.querySelector("[role=alert]"), { textContent: error.message, hidden: false });
    }
  });
}

for (const form of document.querySelectorAll("form[data-score]")) {
  if (byId("asked")) fill(form, JSON.parse(byId("asked").textContent));
  onSubmit(form, () => api("POST", `recordings/${form.dataset.score}/scorings/`, requestOf(form)));
}
for (const form of document.querySelectorAll("form[data-withdraw]")) {
  onSubmit(form, () => api("PATCH", `recordings/${form.dataset.withdraw}/`, new FormData(form)));
}

const waiting = byId("waiting");
while (waiting) {
  const recording = await api("GET", `recordings/${waiting.dataset.id}/`).catch((error) => error);
  if (["scored", "failed"].includes(recording.status)) {
    location.reload();
    break;
  }
  byId("stage").textContent = recording.message ?? (recording.stage || "Waiting for a worker");
  waiting.querySelector("progress").value = recording.progress ?? 0;
  await new Promise((resolve) => setTimeout(resolve, recording instanceof Error ? 3000 : POLL_MS));
}
