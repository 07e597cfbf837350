// Saving and deleting a protocol, and choosing the clinic's default.

import { api } from "../api.js";
import { byId } from "../dom.js";
import { choicesOf, fill, onSubmit } from "./choices.js";

for (const form of document.querySelectorAll("form[data-make-default]")) {
  onSubmit(form, () => api("PUT", "protocols/default/", { protocol: form.dataset.makeDefault }));
}

const [editing, deleting] = [byId("protocol"), byId("delete")];
if (editing) {
  const { id } = editing.dataset;
  fill(editing, JSON.parse(byId("values").textContent));
  onSubmit(editing, () => {
    const body = { use_file_settings: false, ...choicesOf(editing) };
    return id ? api("PATCH", `protocols/${id}/`, body) : api("POST", "protocols/", body);
  });
}
if (deleting) onSubmit(deleting, () => api("DELETE", `protocols/${deleting.dataset.id}/`));
