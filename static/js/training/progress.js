// Follows a training job, and reloads when it ends.

import { api } from "../api.js";

const EVERY_MS = 1000;
const panel = document.querySelector("#training");
const status = panel.querySelector("[role=status]");

async function follow() {
  try {
    const model = await api("GET", panel.dataset.url);
    if (!["queued", "running"].includes(model.status)) return location.reload();
    status.textContent = model.stage || "Waiting for a worker";
    panel.querySelector("progress").value = model.progress;
  } catch (error) {
    status.textContent = error.message;
    if (error.status === 401) return;
  }
  setTimeout(follow, EVERY_MS);
}

follow();
