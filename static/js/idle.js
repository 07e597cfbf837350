// The idle time-out, as a page sees it. Reading a chart is activity even though it asks the server
// for nothing, and a page that is left alone must not go on showing a patient.

import { api } from "./api.js";

const { path, seconds } = document.querySelector('meta[name="idle-time-out"]').dataset;
const checkEveryMs = Math.min(60, seconds / 4) * 1000;
let active = false;

for (const type of ["pointerdown", "pointermove", "keydown", "wheel"]) {
  addEventListener(type, () => (active = true), { passive: true, capture: true });
}

// Another tab may have kept the session alive, so only the server can say that it has ended.
async function check() {
  const method = active ? "POST" : "GET";
  active = false;
  try {
    const session = await api(method, path);
    if (session.seconds_left > 0) return;
    const here = encodeURIComponent(location.pathname + location.search);
    location.replace(`/login/?next=${here}`);
  } catch {
    // Offline, or logged in again in another tab: the next check asks afresh.
  }
}

setInterval(check, checkEveryMs);
