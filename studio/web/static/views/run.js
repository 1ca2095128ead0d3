import { get, post, query, watch } from "../api.js";
import { sheet } from "../bench/sheet.js";
import {
  Refusal,
  ask,
  attempt,
  button,
  fill,
  go,
  h,
  keepingFocus,
  labelled,
  numberInput,
  set,
  typed,
} from "../dom.js";
import { Candidates } from "../parts/candidates.js";
import { MachineView } from "../parts/machine.js";
import { detailsOf, downloadsOf, verdictOf } from "../parts/outcome.js";
import { Plane } from "../parts/plane.js";
import { Player } from "../parts/player.js";
import { deleteRuns, newsOf } from "./runs.js";

/** @param {number} run @param {string[]} tags @param {() => unknown} reload */
function tagsOf(run, tags, reload) {
  const input = h("input", { placeholder: "Add a tag", "aria-label": "Add a tag", maxlength: 200 });
  const change = (/** @type {string} */ tag, /** @type {boolean} */ remove) =>
    post(`runs/${run}/tags`, { tag, remove }).then(reload);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    return input.value.trim() && change(input.value.trim(), false);
  };
  const badges = tags.map(tag =>
    h(
      "span",
      { class: "badge" },
      tag,
      button("×", () => change(tag, true), { "aria-label": `Remove the tag ${tag}` }),
    ),
  );
  return h("form", { class: "row wrap", onsubmit }, badges, input);
}

/** One run: its design, what can be done with it, and how its search went. */
class RunPage {
  heading = h("div", { class: "stack" });
  activity = h("div");
  picture = h("div", { class: "card showcase" });
  summary = h("div", { class: "stack" });
  details = h("div", { class: "columns" });
  history = h("div", { class: "columns" });
  plane = new Plane("The design");
  machine = new MachineView();
  /** @type {Loose} */
  result = null;
  /** @type {Design | null} */
  design = null;

  /** @param {number} run @param {AbortSignal} signal */
  constructor(run, signal) {
    this.run = run;
    this.signal = signal;
    this.player = new Player(this.plane, signal);
    this.candidates = new Candidates(async trial => {
      go(`/runs/${run}${query({ trial })}`, true);
      await this.showDesign();
      this.picture.scrollIntoView({ block: "nearest", behavior: "smooth" });
    });
    this.plane.root.addEventListener("pointerdown", event => this.plane.grab(event));
  }

  async showDesign(brief = false) {
    /** @type {Design | null} */
    const design = (this.design = await get(`runs/${this.run}/design`, {
      trial: new URLSearchParams(location.search).get("trial"),
      brief,
    }));
    const isMachine = design?.is_machine;
    this.picture.hidden = !design?.scene;
    if (!design) return;
    if (isMachine) this.machine.show(design.solution.mechanism);
    this.player.load(isMachine ? null : design.scene);
    if (design.scene) this.plane.fit(design.scene.box);
    if (!this.picture.firstChild)
      fill(
        this.picture,
        isMachine
          ? this.machine.stage
          : h(
              "div",
              { class: "stage" },
              h("div", { class: "paper" }, this.plane.root),
              this.player.controls,
            ),
      );
    const which = h(
      "p",
      { class: "aside" },
      [`Trial ${design.solution.trial}`, design.solution.family].filter(Boolean).join(", "),
    );
    fill(
      this.summary,
      verdictOf(design),
      which,
      downloadsOf(this.run, `run-${this.run}`, design, design.solution.trial),
      detailsOf({ limits: design.limits }),
    );
    fill(this.details, detailsOf({ ...design, limits: [] }));
    this.candidates.mark(design.solution.trial);
  }

  async showRun() {
    const about = await get(`runs/${this.run}`),
      { result, lines, plots, tables } = about,
      run = this.run,
      isIdle = result.status !== "running";
    this.result = result;
    const actions = [
      button("Steer it", () => this.#steer(), { class: "primary" }),
      h("a", { href: `/runs/${run}/trials`, class: "button" }, "Trials"),
      button("Resume", () => this.#resume(), { disabled: !isIdle }),
      button("Rerun", async () => this.follow(await post("searches/rerun", { run }))),
      button("Delete", async () => (await deleteRuns([run])) && go("/runs"), { disabled: !isIdle }),
    ];
    const parent =
      result.settings.start_from &&
      h(
        "a",
        { href: `/runs/${result.settings.start_from}` },
        `See run ${result.settings.start_from}`,
      );
    keepingFocus(this.heading, () =>
      fill(
        this.heading,
        h(
          "div",
          { class: "row wrap" },
          h("h1", { class: "grow" }, `Run ${run}: ${result.problem}`),
          actions,
        ),
        h("p", { class: "aside" }, lines.filter(Boolean).join(" "), " ", parent),
        tagsOf(run, result.tags, () => this.showRun()),
      ),
    );
    fill(this.history, detailsOf({ plots: { convergence: plots.convergence }, tables }));
    return about;
  }

  async load() {
    const [about] = await Promise.all([this.showRun(), this.showDesign()]);
    if (this.design) await this.candidates.load(this.run, about);
  }

  /** @param {News} first */
  async follow(first) {
    /** @type {number | null | undefined} */
    let best;
    for await (const news of watch(first, this.signal)) {
      keepingFocus(this.activity, () => fill(this.activity, newsOf(news)));
      if (news.function === "rerun" && news.run && news.run !== this.run)
        return go(`/runs/${news.run}`);
      if (news.ended && !first.ended) await this.load();
      else if (!news.ended && news.objective !== best) await this.showDesign(true);
      best = news.objective;
    }
  }

  async #steer() {
    sheet.open({
      ...(await get(`runs/${this.run}/sheet`)),
      run: this.run,
      trial: this.design?.solution.trial,
    });
    go("/design");
  }

  async #resume() {
    const isSpent = this.result.status === "finished",
      more = numberInput({ value: isSpent && 10, placeholder: "to its budget", required: isSpent });
    if (!(await ask(`Go on with run ${this.run}.`, "Resume", labelled("More seconds", more))))
      return;
    const seconds = typed(more.value);
    if (typeof seconds === "string")
      throw new Refusal(`${seconds} is no number of seconds. Give one such as 10.`);
    await this.follow(
      await post("searches/resume", {
        run: this.run,
        time: seconds && this.result.search_seconds + seconds,
      }),
    );
  }
}

/** @param {HTMLElement} main @param {AbortSignal} signal @param {number} run */
export async function runView(main, signal, run) {
  const page = new RunPage(run, signal);
  fill(
    set(main, { class: "page" }),
    page.heading,
    page.activity,
    h("div", { class: "split" }, page.picture, page.summary),
    page.details,
    h("h2", {}, "Candidates"),
    page.candidates.root,
    h("h2", {}, "The search"),
    page.history,
  );
  /** @type {[{searches: News[]}, unknown]} */
  const [{ searches }] = await Promise.all([get("searches"), page.load()]);
  const news = searches.findLast(one => one.run === run);
  if (news) await attempt(() => page.follow(news))();
}
