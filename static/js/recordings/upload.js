// A patient's page: send files, then follow each until it is scored.

import { csrfToken } from "../api.js";
import { byId, el } from "../dom.js";

const POLL_MS = 400;
const zone = byId("drop-zone");
const input = zone.querySelector("input");
const rows = byId("recordings");
let toOpen = null; // a file sent by itself is opened as soon as it is scored
let timer;

// fetch cannot report the progress of an upload.
function send(file, bar) {
  const body = new FormData();
  body.append("patient", zone.dataset.patient);
  body.append("file", file);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", "/api/v1/recordings/");
    request.setRequestHeader("X-CSRFToken", csrfToken());
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
    request.onerror = () => reject(new Error("It could not be sent. Check the connection, and that it is a file."));
    request.onload = () => (request.status === 202
      ? resolve(request.response)
      : reject(new Error(request.response?.error ?? `The server answered with error ${request.status}.`)));
    request.send(body);
  });
}

async function upload(files) {
  const waiting = files.map((file) => {
    const bar = el("progress", { value: 0, "aria-label": `Uploading ${file.name}` });
    return { file, bar, line: el("p", { class: "notice sending" }, `Uploading ${file.name}`, bar) };
  });
  toOpen = null;
  byId("uploads").append(...waiting.map(({ line }) => line));
  for (const { file, bar, line } of waiting) {
    try {
      const { id, duplicate, file_name } = await send(file, bar);
      const link = el("a", { href: `/recordings/${id}/` }, file_name);
      line.replaceWith(duplicate ? el("p", { class: "notice" }, `${file.name} was uploaded before, as `, link, ".") : "");
      if (files.length === 1 && !duplicate) toOpen = id;
    } catch (error) {
      line.replaceWith(el("p", { class: "notice error", role: "alert" }, `${file.name} was not stored. ${error.message}`));
    }
    await refresh();
  }
}

const sending = () => document.querySelector(".sending") !== null;

async function refresh() {
  const response = await fetch(rows.dataset.url).catch(() => null);
  if (response?.ok && !response.redirected) rows.innerHTML = await response.text();
  const scored = rows.querySelector(`[data-id="${toOpen}"][data-status="scored"] a`);
  if (scored && !sending()) return location.assign(scored.href);
  if (!response?.redirected) follow();
}

function follow() {
  clearTimeout(timer);
  if (rows.querySelector('[data-status="queued"], [data-status="running"]')) timer = setTimeout(refresh, POLL_MS);
}

input.addEventListener("change", () => {
  upload([...input.files]);
  input.value = "";
});
// The whole page takes a drop: a near miss would otherwise open the file in the browser.
addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
addEventListener("dragleave", () => zone.classList.remove("over"));
addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  upload([...event.dataTransfer.files]);
});
addEventListener("beforeunload", (event) => sending() && event.preventDefault());
follow();
