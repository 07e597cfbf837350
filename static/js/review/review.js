// The study as the page knows it, and the one road by which it changes.

import { api } from "../api.js";
import { Clock } from "./clock.js";

export class Review extends EventTarget {
  #queue = Promise.resolve();
  #refusals = 0;
  pending = 0;

  constructor({ id, scoring, editable, overview, state }) {
    super();
    Object.assign(this, { id, scoring, editable, overview, state, clock: new Clock(overview) });
  }

  detail(first, last) {
    return api("GET", `/recordings/${this.id}/detail.json?scoring=${this.scoring}&first=${first}&last=${last}`);
  }

  restAt(index) {
    return this.state.rests.find(({ start, end }) => start <= index && index < end);
  }

  isDoubtful(rest) {
    const low = rest.confidence === null ? rest.doubts.length > 0 : rest.confidence < this.overview.doubtful_below;
    return low && !rest.reviewed;
  }

  // Nights still to review: the doubtful first, worst first, then the rest in order of time.
  toReview() {
    const rank = (night) => (this.isDoubtful(night) ? night.confidence ?? 0 : 1);
    return this.state.rests.filter((r) => r.main && !r.reviewed).sort((a, b) => rank(a) - rank(b));
  }

  // Edits go one at a time. `describe` is called at its turn, so it sees the edits before it, and
  // gives times as epoch numbers. Resolves to whether it was stored.
  correct(describe) {
    const refusals = this.#refusals;
    this.pending++;
    this.#queue = this.#queue.then(async () => {
      // What was queued behind a refused edit was meant for a state that never came.
      const edit = refusals === this.#refusals && describe();
      const stored = Boolean(edit) && (await this.#send(edit));
      this.pending--;
      this.dispatchEvent(new Event("change"));
      return stored;
    });
    return this.#queue;
  }

  async #send(edit) {
    const body = { ...edit, base_revision: this.state.revision };
    for (const name of ["start", "end", "at"]) if (name in edit) body[name] = this.clock.iso(edit[name]);
    try {
      await api("POST", `recordings/${this.id}/corrections/`, body);
      await this.#refresh();
      return true;
    } catch (error) {
      this.#refusals++;
      if (error.status === 409) await this.#refresh().catch(() => {});
      this.dispatchEvent(new CustomEvent("refusal", { detail: error.message }));
      return false;
    }
  }

  async #refresh() {
    const state = await api("GET", `/recordings/${this.id}/state.json?scoring=${this.scoring}`);
    if (state.scoring === this.scoring) this.state = state;
    else this.dispatchEvent(new Event("rescored")); // keep the old revision, so edits stay refused
  }
}
