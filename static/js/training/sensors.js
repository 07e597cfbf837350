// Saying what each of a recording's sensors is.

import { api } from "../api.js";
import { attempt } from "./forms.js";

const form = document.querySelector("#sensors");

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const button = event.submitter ?? form.elements.save;
  const selects = button.name === "save" ? [...form.querySelectorAll("[data-sensor]")] : [];
  const roles = Object.fromEntries(selects.map((select) => [select.dataset.sensor, select.value]));
  attempt(button, document.querySelector("#problem"), async () => {
    await api("PUT", form.dataset.url, { roles });
    location.assign(form.dataset.then);
  });
});
