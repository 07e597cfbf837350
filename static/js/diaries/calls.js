// A form with data-call="METHOD path" is sent to REST, and the page is loaded again.
import { api } from "../api.js";

// An edit sends only what was touched: a time keeps its seconds and the offset that it had.
function values(form, onlyTouched) {
  const touched = (field) =>
    field.type === "hidden" ||
    (field.selectedOptions ? !field.selectedOptions[0].defaultSelected : field.value !== field.defaultValue);
  const fields = [...form.elements].filter((field) => field.name && (!onlyTouched || touched(field)));
  return Object.fromEntries(fields.map((field) => [field.name, field.value || null]));
}

// On the window, so that data-confirm has had its say.
addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.dataset.call || event.defaultPrevented) return;
  event.preventDefault();
  const [method, path] = form.dataset.call.split(" ");
  submitter.disabled = true;
  try {
    await api(method, path, values(form, method === "PATCH"));
    location.reload();
  } catch (error) {
    const notice = form.querySelector("[role=alert]") ?? document.querySelector("#call-error");
    Object.assign(notice, { textContent: error.message, hidden: false });
    notice.scrollIntoView({ block: "nearest" });
    submitter.disabled = false;
  }
});

document.querySelector("[data-print]")?.addEventListener("click", () => print());
