import { get, latest, post, send, watch } from "../api.js";
import { sheet } from "./sheet.js";

/** The sheet's search, and the design that is on show. It sends "news" and "design". */
export class Searcher extends EventTarget {
  /** @type {Design | null} */
  design = null;
  /** The design as the hand has moved it. @type {Design | null} */
  moved = null;
  /** @type {News | null} */
  news = null;
  jam = "";
  #watching = new AbortController();
  #shows = 0;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    super();
    signal.addEventListener("abort", () => this.#watching.abort());
  }

  get isSearching() {
    return Boolean(this.news && !this.news.ended);
  }

  /** The sheet has changed since its design was found. */
  get isStale() {
    return Boolean(
      this.design && sheet.read.fingerprint && this.design.fingerprint !== sheet.read.fingerprint,
    );
  }

  /** Takes up what the sheet remembers, unless the server no longer has it. */
  async recall() {
    const { run, trial, search } = sheet.memo;
    /** @type {[{searches: News[]}, {run: number}[]]} */
    const [{ searches }, runs] = await Promise.all([get("searches"), run ? get("runs") : []]);
    const news = searches.find(one => one.search === search && !one.ended);
    if (news) await this.#follow(news);
    else if (run && runs.some(one => one.run === run)) await this.show(run, trial);
    else this.#take(null);
  }

  /** @param {Loose} options */
  async search(options) {
    await sheet.settled;
    await this.#begin("run", options);
  }

  async refit() {
    if (!this.design || sheet.read.fault || this.design.task !== sheet.record.task) return;
    const { run, solution } = this.design;
    await this.#begin("refit", { run, trial: solution.trial, variables: this.#movedVariables });
  }

  async stop() {
    if (this.news && this.isSearching) await send("DELETE", `searches/${this.news.search}`);
  }

  async forget() {
    this.#watching.abort();
    await this.stop();
    this.news = null;
    this.#shows++;
    this.#take(null);
  }

  /** The picture comes first, and then, unless it is `brief`, the plots and tables. @param {number} run @param {number} [trial] */
  async show(run, trial, brief = false) {
    const turn = ++this.#shows;
    for (const isBrief of brief ? [true] : [true, false]) {
      /** @type {Design | null} */
      const design = await get(`runs/${run}/design`, { trial, brief: isBrief });
      if (turn !== this.#shows || !design) return;
      this.#take(design, !isBrief);
    }
  }

  /** @type {(point: string, to: Point, at: number) => Promise<void>} */
  pull = latest(async (point, to, at) => {
    const design = this.design,
      watching = this.#watching;
    if (!design) return;
    const hand = {
      created: design.created,
      trial: design.solution.trial,
      variables: this.#movedVariables,
      point,
      to,
      at,
    };
    const answer = await post(`runs/${design.run}/drag`, hand);
    if (design.run !== this.design?.run || watching !== this.#watching) return;
    this.jam = answer.fault ?? "";
    if (!answer.fault) this.moved = answer;
    this.dispatchEvent(new Event("design"));
  });

  putBack() {
    this.#take(this.design);
  }

  get #movedVariables() {
    return Object.fromEntries(
      Object.entries(this.moved?.solution.variables ?? {}).filter(
        ([, value]) => typeof value === "number",
      ),
    );
  }

  /** @param {Design | null} design */
  #take(design, isSame = false) {
    this.design = design;
    if (!isSame) [this.moved, this.jam] = [null, ""];
    sheet.remember({ run: design?.run, trial: design?.solution.trial });
    this.dispatchEvent(new Event("design"));
  }

  /** @param {string} kind @param {Loose} options */
  async #begin(kind, options) {
    this.#watching.abort();
    const { signal } = (this.#watching = new AbortController());
    await this.stop();
    /** @type {News} */
    const news = await post(`searches/${kind}`, { sheet: sheet.sent, ...options });
    if (signal.aborted)
      await send("DELETE", `searches/${news.search}`); // a later one has taken its place
    else await this.#follow(news);
  }

  /** @param {News} first */
  async #follow(first) {
    /** @type {number | null | undefined} */
    let best;
    const { signal } = this.#watching;
    sheet.remember({ search: first.search });
    for await (const news of watch(first, signal)) {
      this.news = news;
      this.dispatchEvent(new Event("news"));
      const isBetter =
        (news.function !== "refit" || (news.trials ?? 0) > 1) &&
        (news.objective === null || news.objective !== best);
      if (news.run && (news.ended || isBetter)) await this.show(news.run, undefined, !news.ended);
      best = news.objective;
    }
  }
}
