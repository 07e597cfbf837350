// Typing a paper diary without the mouse.
const form = document.querySelector("#grid");
const cells = [...form.querySelectorAll("tbody input")];
const dates = cells.filter((cell) => cell.type === "date");
const width = cells.length / dates.length;
const DAY_MS = 86_400_000;

form.addEventListener("keydown", (event) => {
  const place = cells.indexOf(event.target);
  const arrows = event.target.type === "date" ? {} : { ArrowDown: width, ArrowUp: -width };
  const step = { Enter: event.shiftKey ? -1 : 1, ...arrows }[event.key];
  if (place < 0 || !step) return;
  event.preventDefault();
  let next = cells[place + step];
  if (next?.type === "date" && next.value) next = cells[place + 2 * step];
  next?.focus();
  next?.select();
});

// A date sets those below it, as far as the first that someone has typed.
form.addEventListener("change", ({ target }) => {
  if (!dates.includes(target) || !target.value) return;
  target.dataset.typed = "yes";
  for (const [n, date] of dates.slice(dates.indexOf(target) + 1).entries()) {
    if (date.dataset.typed || date.defaultValue) break;
    date.valueAsNumber = target.valueAsNumber + (n + 1) * DAY_MS;
  }
});

(form.querySelector("[aria-invalid]:not([type=date])") ?? cells[0]).focus();
