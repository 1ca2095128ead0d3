import { get, progressOf } from "../api.js";
import { button, fill, h, labelled, numberInput, select, set, typed } from "../dom.js";
import { Candidates } from "../parts/candidates.js";
import { detailsOf, downloadsOf, verdictOf } from "../parts/outcome.js";
import { sheet } from "./sheet.js";
import { Source } from "./source.js";

/** What stands to the right of the canvas: the search's controls, the file, the result and the candidates. */
export class Panel {
  source = new Source();
  result = h("div", { class: "stack" });
  #controls = h("div", { class: "controls" });
  #status = h("p", { class: "status", role: "status" });
  #tabs = h("div", { class: "row tabs", role: "tablist" });
  #body = h("div", { class: "tab", role: "tabpanel" });
  #solver = select([["", "automatic"]], "");
  #time = numberInput({ placeholder: "until settled" });
  #seed = numberInput({ placeholder: "0" });
  #main = button("Search", () => this.#act(), { class: "primary" });
  #tab = "File";
  #listed = "";
  root = h(
    "aside",
    { class: "panel", "aria-label": "Search and results" },
    this.#controls,
    this.#status,
    this.#tabs,
    this.#body,
  );

  /** @param {import("./searcher.js").Searcher} searcher @param {{tune(): unknown, draw(): unknown}} acts */
  constructor(searcher, acts) {
    this.searcher = searcher;
    this.acts = acts;
    this.candidates = new Candidates(
      trial => searcher.design && searcher.show(searcher.design.run, trial),
    );
    this.options = h(
      "details",
      {},
      h("summary", {}, "Options"),
      h(
        "div",
        { class: "filters" },
        labelled("Solver", this.#solver),
        labelled("Seconds", this.#time),
        labelled("Seed", this.#seed),
      ),
    );
    fill(this.#controls, this.#main, this.options);
  }

  async load() {
    const { solvers } = await get("searches");
    this.#solver.append(...solvers.map((/** @type {string} */ name) => h("option", {}, name)));
  }

  /** @param {string} tab */
  async open(tab) {
    const names =
      sheet.read.kind === "problem" ? ["File", "Result", "Candidates"] : ["File", "Result"];
    this.#tab = names.includes(tab) ? tab : "File";
    if (this.#tabs.children.length !== names.length)
      fill(
        this.#tabs,
        names.map(name => button(name, () => this.open(name), { role: "tab" })),
      );
    for (const one of this.#tabs.children)
      set(one, { "aria-selected": String(one.textContent === this.#tab) });
    const content =
      { File: this.source.root, Result: this.result }[this.#tab] ?? this.candidates.root;
    if (this.#body.firstChild !== content) fill(this.#body, content);
    await this.#list();
  }

  showStatus() {
    const { news, isSearching, isStale, design } = this.searcher,
      kind = sheet.read.kind;
    fill(
      this.#main,
      { mechanism: "Tune it", manipulator: "Size it" }[kind ?? ""] ??
        (isSearching ? "Stop" : "Search"),
    );
    this.#main.disabled = !isSearching && (sheet.isBlank || Boolean(sheet.read.fault));
    this.options.hidden = kind !== "problem";
    set(this.#status, { class: `status${isSearching ? " busy" : news?.error ? " fault" : ""}` });
    if (news && isSearching) fill(this.#status, progressOf(news));
    else if (news?.error) fill(this.#status, news.error);
    else if (isStale)
      fill(
        this.#status,
        "This design was found before your last change. ",
        button("Fit it again", () => this.searcher.refit(), { class: "quiet" }),
      );
    else if (design) {
      const how =
        news?.run !== design.run
          ? ""
          : news.function === "refit"
            ? ", fitted from the one before"
            : news.ended === "stopped"
              ? ", stopped"
              : `, finished in ${news.seconds?.toFixed(1)} s`;
      fill(this.#status, h("a", { href: `/runs/${design.run}` }, `Run ${design.run}`), how);
    } else fill(this.#status);
  }

  /** @param {Child} more */
  async showDesign(more) {
    const { design, moved } = this.searcher;
    if (!design)
      return void fill(
        this.result,
        h("p", { class: "aside" }, "The best design will appear here."),
        more,
      );
    const byHand = h(
      "div",
      { class: "row wrap" },
      h("span", { class: "aside" }, "Moved by hand."),
      button("Fit from here", () => this.searcher.refit()),
      button("Put back", () => this.searcher.putBack()),
      button("Keep as a drawing", this.acts.draw),
    );
    const usual = [
      design.advice && h("p", { class: "aside" }, design.advice),
      downloadsOf(design.run, sheet.stem, design, design.solution.trial),
    ];
    const redraw =
      design.solution.mechanism && button("Open it as a file of its own", this.acts.draw);
    fill(
      this.result,
      verdictOf(moved ?? design),
      moved ? byHand : usual,
      detailsOf(moved ?? design),
      more,
      !moved && redraw,
    );
    await this.#list();
  }

  async #list() {
    const { design, isSearching, news } = this.searcher;
    if (this.#tab !== "Candidates") return;
    const key = `${design?.run} ${isSearching && Math.floor((news?.seconds ?? 0) / 5)}`,
      isNew = key !== this.#listed;
    this.#listed = key;
    if (!design)
      return void fill(
        this.candidates.root,
        h("p", { class: "aside" }, "Designs that really differ will appear here."),
      );
    if (isNew) await this.candidates.load(design.run);
    this.candidates.mark(design.solution.trial);
  }

  async #act() {
    if (sheet.read.kind !== "problem") return this.acts.tune();
    if (this.searcher.isSearching) return this.searcher.stop();
    await Promise.all([
      this.open("Result"),
      this.searcher.search({
        solver: this.#solver.value || undefined,
        time: typed(this.#time.value),
        seed: typed(this.#seed.value),
      }),
    ]);
  }
}
