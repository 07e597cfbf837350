// A form with data-api sends its fields there, by data-method or POST. The page then goes to
// data-then, or reloads. A refusal is shown in #problem.

import { api } from "../api.js";

export async function attempt(button, problem, work) {
  button.disabled = true;
  try {
    await work();
  } catch (error) {
    problem.textContent = error.message;
    problem.hidden = false;
    problem.scrollIntoView({ block: "nearest" });
  } finally {
    button.disabled = false;
  }
}

// On the window, so that a confirmation asked for on the document comes first.
addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.dataset.api || event.defaultPrevented) return;
  event.preventDefault();
  attempt(form.querySelector("button"), document.querySelector("#problem"), async () => {
    await api(form.dataset.method ?? "POST", form.dataset.api, new FormData(form));
    if (form.dataset.then) location.assign(form.dataset.then);
    else location.reload();
  });
});
