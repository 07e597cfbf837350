import { $, button, element } from "./dom.js";
import { word } from "./words.js";

const SHOWN_MS = 15_000;
let timer;

export const hideToast = () => $("#toast").replaceChildren();

// `actions` maps a word to what its button does.
export function toast(text, actions = {}, extra = null) {
  const buttons = Object.entries({ ...actions, ok: null }).map(([key, act]) =>
    button(word(key), () => {
      hideToast();
      act?.();
    }),
  );
  const row = element("div", { class: "pair" }, buttons);
  $("#toast").replaceChildren(element("div", { class: "card" }, element("p", {}, text), extra, row));
  clearTimeout(timer);
  timer = setTimeout(() => $("#toast :focus-visible") || hideToast(), SHOWN_MS);
}
