// The file is sent for each preview and again to import it, so the server keeps no copy.
import { api } from "../api.js";

const $ = (selector) => document.querySelector(selector);
const form = $("#import");
const MOST_ROWS_SHOWN = 500;
let latest;

const counted = (n, one, many) => `${n} ${n === 1 ? one : many}`;

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

async function send(commit) {
  const body = new FormData(form);
  body.set("commit", commit);
  latest?.abort();
  const { signal } = (latest = new AbortController());
  $("#call-error").hidden = true;
  $("#confirm").disabled = true;
  try {
    return await api("POST", form.dataset.address, body, { signal });
  } catch (error) {
    if (!signal.aborted) Object.assign($("#call-error"), { textContent: error.message, hidden: false });
    $("#confirm").disabled = false;
    return null;
  }
}

function ask({ text, option, choices }) {
  const options = Object.entries(choices).map(([value, label]) => new Option(label, value));
  const select = make("select", { name: option, id: option }, new Option("Choose…", ""), ...options);
  const label = make("label", { htmlFor: option }, text);
  if (!form.elements[option]) $("#questions").append(make("div", { className: "field" }, label, select));
  form.elements[option].focus();
}

function tableRow({ line, summary, new: added, problem, notes }) {
  const [tone, verdict] = problem ? ["error", "Cannot be used"] : added ? ["success", "New"] : ["", "Already there"];
  const remarks = notes.map((note) => make("div", { className: "help" }, note));
  return make(
    "tr",
    {},
    make("td", { className: "num" }, line),
    make("td", {}, make("span", { className: `badge ${tone}` }, verdict)),
    make("td", { className: "wrap" }, problem || summary, ...remarks),
  );
}

function show({ rows, notes, new: added }) {
  const bad = rows.filter((row) => row.problem);
  const good = rows.filter((row) => !row.problem);
  const cut = good.length > MOST_ROWS_SHOWN ? [`The first ${MOST_ROWS_SHOWN} usable rows are shown.`] : [];
  $("#outcome").textContent = `${counted(good.length, "row", "rows")} can be used${bad.length ? `, ${bad.length} cannot` : ""}`;
  $("#notes").textContent = [...notes, ...cut].join(" ");
  $("#confirm").textContent = added ? `Import ${counted(added, "entry", "entries")}` : "Nothing new to import";
  $("#confirm").disabled = !added;
  $("#preview tbody").replaceChildren(...[...bad, ...good.slice(0, MOST_ROWS_SHOWN)].map(tableRow));
  $("#preview").hidden = false;
}

form.addEventListener("change", async ({ target }) => {
  if (target.type === "file") $("#questions").replaceChildren();
  $("#preview").hidden = true;
  const result = form.elements.file.files.length > 0 && (await send(false));
  if (result?.question) ask(result.question);
  else if (result) show(result);
});

$("#confirm").addEventListener("click", async () => {
  if (await send(true)) location.assign(form.dataset.next);
});
