// The double plot: 48 hours a row, all rows on one pair of axes.

import { el } from "../dom.js";
import { plot } from "../plot.js";
import { dayText } from "./clock.js";
import { Shape, diarySymbols, heights } from "./look.js";
import { hideTip, showTip } from "./tooltip.js";

const MARGIN = { t: 26, r: 18, b: 26, l: 80 };
// Up a row, from 0 to 1: the engine's own rest, the sleep strip, then the signals.
const ENGINE = [0.03, 0.075];
const SLEEP = [0.1, 0.21];
const BASE = 0.21;
const TOP = 0.97;
const MARK = 0.88;

export class Actogram {
  constructor(element, review, onPick) {
    Object.assign(this, { element, review, clock: review.clock, overview: review.overview });
    this.chart = el("div");
    this.highlight = el("div");
    element.append(this.chart, this.highlight);
    element.addEventListener("pointermove", (event) => this.#hover(event));
    element.addEventListener("pointerleave", hideTip);
    element.addEventListener("click", (event) => {
      const index = this.#indexUnder(event);
      if (index !== null) onPick(index);
    });
  }

  // `shown` names the layers that are switched on.
  arrange(startHour, shown) {
    const day = (index) => Math.floor((this.clock.hours(index) - startHour) / 24);
    Object.assign(this, { startHour, shown, firstDay: day(0) });
    this.rows = day(this.clock.length - 1) - this.firstDay + 1;
    this.rowPx = Math.round(Math.max(26, Math.min(88, 720 / this.rows)));
    this.signals = this.#signals(); // no edit changes these, so Plotly need not redo them
    return this.draw();
  }

  async draw() {
    const { state } = this.review;
    const spans = (name, list, low, high) => this.#spans(list, low, high).trace(name);
    const rests = (main) => state.rests.filter((r) => r.main === main).map((r) => [r.start, r.end]);
    const { signals } = this;
    const layers = [
      ["free", this.#freeDays()],
      ["rest", spans("rest", rests(true), SLEEP[0], TOP), spans("nap", rests(false), SLEEP[0], 0.6)],
      ["light", signals.light],
      ["not_worn", spans("not_worn", state.not_worn, SLEEP[0], TOP), spans("excluded", state.excluded, SLEEP[0], TOP)],
      ["activity", signals.baseline, signals.activity],
      ["rest", spans("asleep", state.asleep, ...SLEEP), spans("engine", this.#engineWhereCorrected(), ...ENGINE)],
      ["bayes_factor", signals.bayes_factor_zero, signals.bayes_factor],
      ["alpha_minus_beta", signals.alpha_minus_beta_zero, signals.alpha_minus_beta],
      ["activity", signals.skipped, this.#marks(state.notes.map(([at]) => at), "notes")],
      ["markers", signals.markers],
      ["diary", signals.diary],
    ];
    const traces = layers.filter(([name]) => this.shown.has(name)).flatMap(([, ...own]) => own);
    await plot(this.chart, traces.filter((trace) => trace?.x.length), this.#layout(), { staticPlot: true });
    this.element.dataset.revision = state.revision;
  }

  // Outlines the period that the editor has open.
  mark(period) {
    const boxes = [];
    const across = (hours) => `(100% - ${MARGIN.l + MARGIN.r}px) * ${hours / 48}`;
    for (const { row, x0, x1 } of period ? this.#pieces(period.start, period.end) : []) {
      const box = el("div", { class: "open-period" });
      box.style.left = `calc(${MARGIN.l}px + ${across(x0)})`;
      box.style.width = `calc(${across(x1 - x0)})`;
      box.style.top = `${MARGIN.t + row * this.rowPx}px`;
      box.style.height = `${this.rowPx}px`;
      boxes.push(box);
    }
    this.highlight.replaceChildren(...boxes);
  }

  #rowStart(row) {
    return (this.firstDay + row) * 24 + this.startHour;
  }

  #y(row, height) {
    return this.rows - 1 - row + height;
  }

  *#piecesOfHours(from, to) {
    const rowOf = (hours) => Math.floor((hours - this.#rowStart(0)) / 24);
    for (let row = Math.max(0, rowOf(from) - 1); row <= Math.min(this.rows - 1, rowOf(to)); row++) {
      const [x0, x1] = [from, to].map((h) => Math.max(0, Math.min(48, h - this.#rowStart(row))));
      if (x0 < x1) yield { row, x0, x1 };
    }
  }

  #pieces(start, end) {
    return this.#piecesOfHours(this.clock.hours(start), this.clock.hours(end));
  }

  #spans(list, low, high) {
    const shape = new Shape();
    for (const [start, end] of list) {
      for (const { row, x0, x1 } of this.#pieces(start, end)) {
        shape.box(x0, x1, this.#y(row, low), this.#y(row, high));
      }
    }
    return shape;
  }

  #engineWhereCorrected() {
    const standing = new Set(this.review.state.rests.map(({ start, end }) => `${start},${end}`));
    return this.overview.engine.rest.filter((span) => !standing.has(String(span)));
  }

  #marks(indices, name, symbols) {
    const shape = new Shape();
    const symbol = [];
    indices.forEach((index, i) => {
      for (const { row, x0 } of this.#pieces(index, index + 0.01)) {
        shape.point(x0, this.#y(row, name === "diary" ? MARK - 0.14 : MARK));
        symbol.push(symbols?.[i]);
      }
    });
    const size = Math.max(5, Math.min(9, this.element.clientWidth / 100, this.rowPx / 5));
    return shape.trace(name, { size, ...(symbols && { symbol }) });
  }

  #isFree(day) {
    const date = this.clock.dateOfDay(day);
    const stated = this.review.state.day_types[date.toISOString().slice(0, 10)];
    return stated ? stated === "free" : this.review.state.weekends_free && [0, 6].includes(date.getUTCDay());
  }

  #freeDays() {
    const shape = new Shape();
    for (let day = this.firstDay; day <= this.firstDay + this.rows; day++) {
      if (!this.#isFree(day)) continue;
      for (const { row, x0, x1 } of this.#piecesOfHours(day * 24, day * 24 + 24)) {
        shape.box(x0, x1, this.#y(row, 0), this.#y(row, 1));
      }
    }
    return shape.trace("free");
  }

  #signals() {
    const { series, epochs_per_bin: perBin, markers, diary } = this.overview;
    const scales = heights(this.overview);
    const edges = Array.from({ length: series.activity.length + 1 }, (_, bin) =>
      this.clock.hours(Math.min(bin * perBin, this.clock.length)));
    const shapes = { baseline: new Shape() };
    const shape = (name) => (shapes[name] ??= new Shape());
    for (let row = 0; row < this.rows; row++) {
      const from = this.#rowStart(row);
      const first = Math.max(0, Math.floor(this.clock.indexAt(from) / perBin));
      const last = Math.min(edges.length - 1, Math.ceil(this.clock.indexAt(from + 48) / perBin));
      const xs = edges.slice(first, last + 1).map((hours) => hours - from);
      const y = (height) => this.#y(row, BASE + (TOP - BASE) * height);
      shapes.baseline.rule(0, 48, y(0));
      for (const [name, all] of Object.entries(series)) {
        const values = all.slice(first, last);
        if (name === "activity" || name === "light") {
          shape(name).steps(xs, values.map((value) => y(scales[name](value ?? 0))), y(0));
        } else if (values.some((value) => value !== null)) {
          values.forEach((value, i) => value === null
            ? shape(name).lift()
            : shape(name).point((xs[i] + xs[i + 1]) / 2, y(scales[name](value))));
          shape(name).lift();
          shape(`${name}_zero`).rule(xs[0], xs.at(-1), y(0.5));
        }
      }
    }
    const skips = this.clock.offsets.slice(1).map(([index]) => [index - 1e-5, index]);
    const symbols = diarySymbols(diary);
    return {
      ...Object.fromEntries(Object.entries(shapes).map(([name, own]) => [name, own.trace(name)])),
      skipped: this.#spans(skips, 0, 1).trace("skipped"),
      markers: this.#marks(markers, "markers"),
      diary: this.#marks(diary.map((m) => m.index), "diary", diary.map((m) => symbols.get(m.type).symbol)),
    };
  }

  #clockChanges() {
    return this.clock.offsets.slice(1).flatMap(([index, offset], i) => {
      const hours = (offset - this.clock.offsets[i][1]) / 3600;
      return [...this.#pieces(index, index + 0.01)].map(({ row, x0 }) => ({
        x: x0 - Math.max(0, hours) / 2,
        y: this.#y(row, 0.86),
        text: `clocks ${hours > 0 ? "+" : "−"}${Math.abs(hours)} h`,
        showarrow: false,
        font: { size: 10 },
        bgcolor: "rgba(255,255,255,0.85)",
      }));
    });
  }

  #layout() {
    const step = this.element.clientWidth < 640 ? 12 : 6;
    const tickvals = Array.from({ length: 48 / step + 1 }, (_, i) => i * step);
    const ticktext = tickvals.map((h) => `${String((h + this.startHour) % 24).padStart(2, "0")}:00`);
    const rows = Array.from({ length: this.rows }, (_, row) => row);
    const label = (row) => {
      const text = dayText(this.clock.dateOfDay(this.firstDay + row));
      return this.#isFree(this.firstDay + row) ? `<b>${text}</b>` : text;
    };
    return {
      height: MARGIN.t + MARGIN.b + this.rows * this.rowPx,
      margin: { ...MARGIN, autoexpand: false },
      showlegend: false,
      annotations: this.#clockChanges(),
      xaxis: { range: [0, 48], side: "top", tickvals, ticktext, tickangle: 0, zeroline: false, gridcolor: "#e3e8ee" },
      yaxis: {
        range: [0, this.rows],
        tickvals: rows.map((row) => this.#y(row, 0.55)),
        ticktext: rows.map(label),
        ticklabelstandoff: 4,
        showgrid: false,
        zeroline: false,
      },
    };
  }

  #indexUnder({ clientX, clientY }) {
    const box = this.element.getBoundingClientRect();
    const hours = (48 * (clientX - box.left - MARGIN.l)) / (box.width - MARGIN.l - MARGIN.r);
    const row = Math.floor((clientY - box.top - MARGIN.t) / this.rowPx);
    if (hours < 0 || hours > 48 || row < 0 || row >= this.rows) return null;
    const index = this.clock.indexAt(this.#rowStart(row) + hours);
    return index >= 0 && index < this.clock.length ? index : null;
  }

  #hover(event) {
    const index = this.#indexUnder(event);
    if (index === null || event.pointerType === "touch") return hideTip();
    const bin = Math.floor(index / this.overview.epochs_per_bin);
    const values = Object.entries(this.overview.series).map(([name, all]) => [name, all[bin]]);
    showTip(event, this.review, index, Object.fromEntries(values), this.clock.epochs(25));
  }
}
