import { get, latest, post } from "../api.js";
import { chooseCurve } from "../bench/chooser.js";
import { Form } from "../bench/form.js";
import { Panel } from "../bench/panel.js";
import { Searcher } from "../bench/searcher.js";
import { sheet } from "../bench/sheet.js";
import { Stage, pasteTable } from "../bench/stage.js";
import { attempt, button, fill, h, set } from "../dom.js";
import { MachineView } from "../parts/machine.js";
import { detailsOf, downloadsOf } from "../parts/outcome.js";

/** @param {Event} event */
const isTyping = ({ target }) =>
  target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;

/** The workbench: the form, the canvas and the panel, kept in step with the sheet and its search. */
class Bench {
  form = new Form();
  machine = new MachineView();
  #offered = "";
  middle = h("section", { class: "middle", "aria-label": "Workbench" });
  title = h("h1");
  undo = button("Undo", () => sheet.travel(false), { class: "quiet" });
  redo = button("Redo", () => sheet.travel(true), { class: "quiet" });

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.searcher = new Searcher(signal);
    this.stage = new Stage(this.searcher, signal);
    this.panel = new Panel(this.searcher, { tune: () => this.#tune(), draw: () => this.#draw() });
    sheet.addEventListener(
      "change",
      attempt(() => this.#follow()),
      { signal },
    );
    this.searcher.addEventListener("news", () => this.panel.showStatus());
    this.searcher.addEventListener(
      "design",
      attempt(() => this.#showDesign()),
    );
    this.machine.addEventListener(
      "fault",
      () => sheet.read.kind === "manipulator" && this.#showFault(this.machine.fault),
    );
    addEventListener(
      "keydown",
      attempt(event => this.#key(event)),
      { signal },
    );
    addEventListener(
      "paste",
      attempt(
        event =>
          isTyping(event) ||
          sheet.read.kind !== "problem" ||
          pasteTable(event.clipboardData?.getData("text") ?? ""),
      ),
      { signal },
    );
  }

  get #isMachine() {
    return Boolean(sheet.read.is_machine);
  }

  /** @param {Fault | null} own */
  #showFault(own) {
    const fault = sheet.isBlank ? null : (sheet.read.fault ?? own);
    this.form.show(fault);
    this.panel.source.show(fault);
  }

  async #follow() {
    const {
      cause,
      read: { kind },
    } = sheet;
    if (cause === "preview")
      return Promise.all([
        this.stage.draw(),
        kind === "mechanism" && sheet.draft && this.#analyse(),
      ]);
    const stage = this.#isMachine ? this.machine.stage : this.stage.root;
    if (this.middle.firstChild !== stage) fill(this.middle, stage);
    fill(this.title, sheet.stem);
    [this.undo.disabled, this.redo.disabled] = [!sheet.past.length, !sheet.future.length];
    if (cause === "open" || cause === "start over")
      this.searcher.design = this.searcher.moved = null;
    if (cause === "open") this.stage.begin();
    this.stage.draw();
    if (cause === "start over") this.stage.reveal();
    this.#showFault(null);
    this.panel.showStatus();
    if (cause === "open")
      await this.panel.open(sheet.memo.run || kind !== "problem" ? "Result" : "File");
    if (cause !== "type" && cause !== "undo") attempt(() => this.#offerCurves())();
    if (kind === "mechanism") return this.#analyse();
    if (kind === "manipulator") return this.#showManipulator();
    if (cause === "start over") return this.searcher.forget();
    if (cause === "edit" && this.searcher.isStale) return this.searcher.refit();
    await Promise.all([
      this.#showDesign(),
      (cause === "open" || (cause === "undo" && !this.searcher.isSearching)) &&
        this.searcher.recall(),
    ]);
  }

  async #showManipulator() {
    const downloads = downloadsOf(sheet.sent, sheet.stem, sheet.read);
    fill(this.panel.result, downloads, this.machine.panel);
    await this.machine.show(sheet.record);
  }

  /** If a drawing has several curves, and the sheet doesn't say which it means. */
  async #offerCurves() {
    const message = sheet.read.fault?.needs_curve ? sheet.read.fault.message : "",
      isNew = message !== this.#offered || sheet.cause === "start over";
    this.#offered = message;
    const file = sheet.read.files.find(({ path: [key, k], table }) =>
      message.startsWith(`${key === "space" ? `space[${k + 1}]: ` : ""}${table.file}: `),
    );
    if (!file || !isNew || document.querySelector("dialog")) return;
    const hasReplaced = sheet.cause === "start over"; // so the old target comes back
    if (!(await chooseCurve(file)) && hasReplaced) await sheet.travel(false);
  }

  async #showDesign() {
    const { design, moved } = this.searcher;
    if (sheet.read.kind !== "problem") return;
    if (this.#isMachine) this.machine.show(design?.solution.mechanism ?? sheet.read.machine);
    else this.stage.play((moved ?? design)?.scene, !moved);
    this.panel.showStatus();
    await this.panel.showDesign(this.#isMachine && this.machine.panel);
  }

  #analyse = latest(async () => {
    const draft = sheet.draft,
      sent = sheet.sent;
    const { mobility, fault, scene, notes, ...details } = await post("drawing", {
      ...sent,
      changes: draft && { points: draft.points, loads: draft.loads },
    });
    if (sheet.read.kind !== "mechanism") return;
    this.stage.play(scene, !draft);
    const isLoose = fault && !fault.line && !sheet.record.links?.ground;
    if (!draft) this.#showFault(isLoose ? null : fault);
    const count =
      mobility &&
      h(
        "section",
        { class: "card verdict" },
        h("strong", {}, `Mobility ${mobility.mobility}`),
        h("p", { class: "aside" }, `Gruebler's count: ${mobility.sum}`),
      );
    const said = isLoose
      ? ["Draw links, and fix some pins with Pivot. Then it moves."]
      : [fault?.message, ...notes, ...(mobility?.notes ?? [])];
    fill(
      this.panel.result,
      count,
      said.map(note => note && h("p", { class: "aside" }, note)),
      detailsOf(details),
      scene && downloadsOf(sent, sheet.stem, details),
    );
  });

  async #tune() {
    await sheet.settled;
    sheet.open(await post("sheet/tuning", sheet.sent));
    await sheet.refresh("open");
  }

  async #draw() {
    const design = this.searcher.moved ?? this.searcher.design,
      name = `${sheet.stem}-design.toml`;
    const { text } = await post("sheet", {
      name,
      text: `# From run ${design?.run}.\n`,
      changes: design?.solution.mechanism,
    });
    sheet.open({ name, text });
    await sheet.refresh("open");
  }

  /** @param {KeyboardEvent} event */
  async #key(event) {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (event.key === "Escape") this.stage.use(null);
    if (key !== "s" && (isTyping(event) || (key !== "z" && key !== "y"))) return;
    event.preventDefault();
    await (key === "s" ? this.panel.source.save() : sheet.travel(key === "y" || event.shiftKey));
  }
}

/** @param {HTMLElement} main @param {AbortSignal} signal */
export async function designView(main, signal) {
  if (!sheet.memo.name) sheet.open(await get("examples/new-path"));
  const bench = new Bench(signal);
  const left = h(
    "aside",
    { class: "need", "aria-label": "The need" },
    h("div", { class: "row" }, bench.title, bench.undo, bench.redo),
    bench.form.root,
  );
  fill(set(main, { class: "bench" }), left, bench.middle, bench.panel.root);
  await Promise.all([sheet.refresh("open"), bench.panel.load()]);
}
