// The night editor: which period is open, and what each control asks of the server.

import { byId, el } from "../dom.js";
import { durationText } from "./clock.js";
import { badges, defined, nightName } from "./figures.js";
import { NightStage } from "./night-stage.js";

const AROUND_MINUTES = 150;
const SNAP_REACH_MINUTES = 120;
const middle = ({ start, end }) => Math.floor((start + end) / 2);

export class Editor {
  at = null; // an epoch inside the open period, or where the user clicked
  selection = null;

  constructor(review, shown, onOpen) {
    Object.assign(this, { review, shown, onOpen, clock: review.clock, element: byId("editor") });
    this.stage = new NightStage(review, {
      move: (side, index, source) => this.#move(side, index, source),
      select: (start, end) => this.#select([start, end]),
      pick: (index) => (review.restAt(index) && review.restAt(index) !== this.period ? this.open(index) : this.#select(null)),
    });
    this.element.addEventListener("click", ({ target }) => {
      const { action, kind } = target.closest("button")?.dataset ?? {};
      if (action) this[action]();
      if (kind) this.#editStretch(kind);
      if (action || kind) target.closest("details")?.removeAttribute("open");
    });
    for (const side of ["start", "end"]) {
      this.#onTime(byId(`time-${side}`), () => this.period[side], (index) => this.#move(side, index, "manual"));
    }
    ["from", "to"].forEach((name, i) => this.#onTime(
      byId(`stretch-${name}`),
      () => this.selection?.[i] ?? this.selection?.[0] ?? middle({ start: this.stage.view.first, end: this.stage.view.last }),
      (index) => this.#select((this.selection ?? [index, index]).with(i, index)),
    ));
    byId("note-form").addEventListener("submit", (event) => this.#leaveNote(event));
    review.addEventListener("refusal", ({ detail }) => this.say(detail));
  }

  get period() {
    return this.at === null ? undefined : this.review.restAt(this.at);
  }

  get isOpen() {
    return this.at !== null;
  }

  async open(index) {
    this.stage.flush();
    const period = this.review.restAt(index);
    this.at = period ? middle(period) : index;
    this.element.hidden = false;
    if (!this.element.contains(document.activeElement)) this.element.focus({ preventScroll: true });
    this.say();
    this.#select(null);
    history.replaceState(null, "", `#at=${this.at}`);
    await this.#frame();
    this.onOpen();
  }

  close() {
    this.stage.flush();
    this.at = null;
    this.element.hidden = true;
    history.replaceState(null, "", location.pathname + location.search);
    this.onOpen();
  }

  say(...parts) {
    byId("editor-message").replaceChildren(...parts);
    byId("editor-message").hidden = !parts.length;
  }

  // Actions, named by buttons and keys.

  previous() {
    const rest = this.#neighbour(-1);
    if (rest) this.open(middle(rest));
  }

  next() {
    const rest = this.#neighbour(1);
    if (rest) this.open(middle(rest));
  }

  nextToReview() {
    const [night] = this.review.toReview();
    if (night) this.open(middle(night));
    else this.close();
  }

  async markReviewed() {
    if (!this.period) return;
    const kind = this.period.reviewed ? "unreview" : "review";
    if ((await this.#editPeriod(() => ({ kind }))) && kind === "review") this.nextToReview();
  }

  undo() {
    this.#correct(() => this.review.state.undo && { kind: "undo" });
  }

  redo() {
    this.#correct(() => this.review.state.redo && { kind: "redo" });
  }

  switchKind() {
    this.#editPeriod(({ main }) => ({ kind: main ? "make_nap" : "make_main" }));
  }

  markWorkDay() {
    this.#editPeriod(() => ({ kind: "work_day" }));
  }

  markFreeDay() {
    this.#editPeriod(() => ({ kind: "free_day" }));
  }

  remove() {
    this.#editPeriod(() => ({ kind: "delete_period" }));
  }

  mergeWithPrevious() {
    const other = this.#neighbour(-1);
    this.#editPeriod(({ end }) => ({ kind: "merge_periods", start: other.start, end }));
  }

  mergeWithNext() {
    const other = this.#neighbour(1);
    this.#editPeriod(({ start }) => ({ kind: "merge_periods", start, end: other.end }));
  }

  widen() {
    const { first, last } = this.stage.view;
    const more = this.clock.epochs(240);
    this.#show(first - more, last + more);
  }

  zoom() {
    if (this.selection) this.#show(this.selection[0] - this.clock.epochs(10), this.selection[1] + this.clock.epochs(10));
    else this.#frame();
  }

  // Drawing.

  async refresh() {
    if (!this.isOpen || !this.stage.view) return;
    const { period } = this;
    const { first, last } = this.stage.view;
    const outgrown = period && this.framed && (period.start < first || period.end > last);
    await (outgrown ? this.#frame() : this.#draw());
  }

  async #frame() {
    const around = this.clock.epochs(this.period ? AROUND_MINUTES : 360);
    const { start, end } = this.period ?? { start: this.at, end: this.at };
    await this.#show(start - around, end + around, true);
  }

  async #show(from, to, framed = false) {
    this.framed = framed;
    try {
      if ((await this.stage.load(from, to)) && this.isOpen) await this.#draw();
    } catch (error) {
      this.say(error.message);
    }
  }

  async #draw() {
    const { period, review } = this;
    byId("editor-title").replaceChildren(...this.#title());
    byId("editor-figures").replaceChildren(...(period ? this.#figures() : []));
    const remarks = period ? [...period.problems, ...period.doubts, ...period.notes.map((n) => `Note: ${n}`)] : [];
    byId("editor-remarks").textContent = remarks.map((text) => text[0].toUpperCase() + text.slice(1)).join(" · ");
    for (const name of ["undo", "redo"]) {
      Object.assign(this.#button(name), { disabled: !review.state[name], title: review.state[name] });
    }
    this.#button("previous").disabled = this.#button("mergeWithPrevious").disabled = !this.#neighbour(-1);
    this.#button("next").disabled = this.#button("mergeWithNext").disabled = !this.#neighbour(1);
    for (const part of this.element.querySelectorAll("[data-needs-period]")) part.hidden = !period;
    if (period) this.#drawPeriodControls(period);
    this.#select(this.selection);
    await this.stage.draw(period, this.shown);
    this.element.dataset.at = this.at;
  }

  #title() {
    const { period, clock, at } = this;
    if (!period) return [`${clock.day(at)} ${clock.time(at)}: no rest period`];
    const name = period.main ? `Night of ${nightName(period)}` : `Nap on ${clock.day(period.start)}`;
    return [name, ...badges(this.review, period).filter(Boolean)];
  }

  #figures() {
    const { period } = this;
    const fact = (label, value) => el("div", {}, el("dt", {}, label), el("dd", {}, value));
    const { cells } = period;
    const confidence = defined("Confidence", "confidence");
    return [
      fact(defined("Sleep", "sleep-onset-and-final-waking"), `${cells.sleep_onset}–${cells.final_waking}`),
      ...Object.entries(this.review.overview.measures).map(([name, { brief, anchor }]) => fact(defined(brief, anchor), cells[name])),
      period.confidence === null ? "" : fact(confidence, period.confidence.toFixed(2)),
    ];
  }

  #drawPeriodControls(period) {
    const { clock } = this;
    for (const side of ["start", "end"]) {
      const index = period[side];
      byId(`time-${side}`).value = clock.time(index, true);
      const zone = clock.offsets.length > 1 ? ` ${clock.zone(index)}` : "";
      byId(`source-${side}`).textContent = `${clock.day(index).slice(0, 3)}${zone}, ${period[`${side}_source`]}`;
      const distance = ([at]) => Math.abs(at - index);
      const snaps = this.review.overview.snaps
        .filter((snap) => distance(snap) <= clock.epochs(SNAP_REACH_MINUTES))
        .filter(([, , label]) => label !== (side === "start" ? "Lights on" : "Lights off"))
        .filter(([at, source]) => at !== index || source !== period[`${side}_source`])
        .sort((a, b) => distance(a) - distance(b));
      byId(`snaps-${side}`).replaceChildren(...snaps.slice(0, 3).map(([at, source, label]) =>
        el("button", { type: "button", class: "button small snap", onclick: () => this.#move(side, at, source) },
          `${label} ${clock.time(at)}`)));
    }
    this.#button("switchKind").textContent = period.main ? "Make it a nap" : "Make it main sleep";
    // The neighbour is often out of sight, and may be a whole day away.
    for (const [action, direction, name] of [["mergeWithPrevious", -1, "previous"], ["mergeWithNext", 1, "next"]]) {
      const other = this.#neighbour(direction);
      const gap = other && Math.max(other.start - period.end, period.start - other.end);
      const apart = other ? `, ${durationText((gap * clock.epochMs) / 60_000)} away` : "";
      this.#button(action).textContent = `Merge with the ${name}${apart}`;
    }
    for (const [action, type] of [["markWorkDay", "work"], ["markFreeDay", "free"]]) {
      Object.assign(this.#button(action), {
        textContent: `Mark ${clock.day(period.end)} as a ${type} day`,
        hidden: !period.main || period.day_type === type,
      });
    }
    this.#button("markReviewed").firstChild.textContent = period.reviewed ? "Not reviewed " : "Reviewed, next ";
  }

  #button(action) {
    return this.element.querySelector(`[data-action="${action}"]`);
  }

  #neighbour(direction) {
    const { rests } = this.review.state;
    if (!this.isOpen) return rests.at(direction > 0 ? 0 : -1);
    return direction > 0 ? rests.find(({ start }) => start > this.at) : rests.findLast(({ end }) => end <= this.at);
  }

  #select(span) {
    this.selection = span;
    if (this.stage.view) this.stage.showSelection(span);
    ["from", "to"].forEach((name, i) => (byId(`stretch-${name}`).value = span ? this.clock.time(span[i], true) : ""));
    for (const button of this.element.querySelectorAll("[data-kind]")) {
      button.disabled = !span && button.dataset.kind !== "untrim";
    }
  }

  // Editing.

  #onTime(input, near, use) {
    input.addEventListener("focus", () => input.select());
    input.addEventListener("change", () => {
      const found = this.clock.find(input.value, near());
      if (found?.length === 1) return use(found[0]);
      if (!found) return this.say(`“${input.value}” is not a time. Type it on the 24-hour clock, such as 23:15.`);
      if (!found.length) return this.say(`The clocks skipped ${input.value} that night.`);
      const choice = (index, i) => el(
        "button",
        { type: "button", class: "button small", onclick: () => (this.say(), use(index)) },
        `The ${i ? "second" : "first"} (${this.clock.zone(index)})`,
      );
      this.say(`The clocks went back, so ${input.value} came twice. Which? `, ...found.map(choice));
    });
  }

  async #correct(describe) {
    this.stage.flush();
    this.say();
    const reason = byId("reason").value;
    const stored = await this.review.correct(() => {
      const edit = describe();
      return edit && { ...edit, reason };
    });
    if (stored && byId("reason").value === reason) byId("reason").value = "";
    return stored;
  }

  #editPeriod(describe) {
    const { at } = this;
    return this.#correct(() => {
      const period = this.review.restAt(at);
      return period && { ...describe(period), at };
    });
  }

  #move(side, index, source) {
    // The epoch just inside the other end belongs to the period both before and after the move.
    const at = side === "start" ? this.period.end - 1 : this.period.start;
    this.at = at;
    return this.#editPeriod(() => ({ kind: "move_period", [side]: index, snapped_to: source }));
  }

  async #editStretch(kind) {
    const [start, end] = this.selection ?? [];
    const edit = {
      trim_before: { kind: "trim", start },
      trim_after: { kind: "trim", end },
      untrim: { kind: "trim", start: 0, end: this.clock.length },
      split_period: end > start ? { kind, start, end } : { kind, start },
    }[kind] ?? { kind, start, end };
    if (!(await this.#correct(() => edit))) return;
    this.#select(null);
    if (kind === "add_period") this.open(start);
    if (kind === "split_period" && !this.period) this.open(start - 1);
  }

  async #leaveNote(event) {
    event.preventDefault();
    const start = this.selection?.[0] ?? (this.period ? middle(this.period) : this.at);
    if (await this.#correct(() => ({ kind: "note", start, text: byId("note").value }))) byId("note").value = "";
  }
}
