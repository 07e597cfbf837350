// Asking for a scoring, and waiting for it.

import { api } from "../api.js";
import { byId } from "../dom.js";
import { choicesOf, fill, onSubmit, showProtocol } from "../protocols/choices.js";

const POLL_MS = 300;

function setUpChoices(form, { asked: { read_options: readOptions, ...asked }, protocols }) {
  const select = form.elements.protocol;
  const show = () => {
    byId("protocol-description").textContent = protocols[select.value].description;
    showProtocol(form, protocols[select.value]);
  };
  fill(form, { ...asked, ...readOptions });
  select.addEventListener("change", show);
  show();
}

for (const form of document.querySelectorAll("form[data-score]")) {
  if (byId("scoring-data")) setUpChoices(form, JSON.parse(byId("scoring-data").textContent));
  onSubmit(form, () => {
    const { model, ...chosen } = choicesOf(form);
    return api("POST", `recordings/${form.dataset.score}/scorings/`, { ...chosen, model: model || null });
  });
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
