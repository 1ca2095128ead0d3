import { post } from "../api.js";
import { ask, button, fileButton, fill, h, keepingFocus, tell } from "../dom.js";
import { pointsOf } from "../parts/figure.js";
import { boxOf } from "../parts/geometry.js";
import { Plane } from "../parts/plane.js";
import { Player } from "../parts/player.js";
import { DRAWING_TOOLS, drawingOf, linesOf } from "./drawing.js";
import { Editor } from "./editor.js";
import { GRAPH_TOOLS, graphOf } from "./graph.js";
import { joined, needOf, needTools } from "./need.js";
import { photo } from "./photo.js";
import { put, sheet } from "./sheet.js";

const DRAWN_BY_THE_SHEET = ["inside", "outside", "mark"];

/** @param {string} table */
export async function pasteTable(table) {
  const { record, notes } = await post("sheet/table", { sheet: sheet.sent, table });
  await sheet.edit(
    edited => Object.assign(edited, { target: record.target, constraints: record.constraints }),
    "start over",
  );
  notes.forEach((/** @type {string} */ note) => tell(note));
}

/** The canvas of a linkage, with its tools. A function has a second one, for its graph. */
export class Stage {
  plane = new Plane("Canvas");
  graph = new Plane("Graph of the output against the input", false);
  #tools = h("div", { class: "row wrap tools", role: "toolbar", "aria-label": "Tools" });
  #hint = h("p", { class: "hint" });
  #graphing = h(
    "div",
    { class: "paper graph" },
    this.graph.root,
    h("span", { class: "caption" }, "output against input"),
  );

  /** @param {import("./searcher.js").Searcher} searcher @param {AbortSignal} signal */
  constructor(searcher, signal) {
    this.searcher = searcher;
    this.player = new Player(this.plane, signal);
    const onPull = () => {
      this.player.play(false);
      searcher.stop();
    };
    this.editors = [
      new Editor(this.plane, record => this.#sketch(record), onPull),
      new Editor(this.graph, record => graphOf(record, this.#design?.graph)),
    ];
    photo.lay(this.plane);
    photo.addEventListener("change", () => this.use(sheet.isBlank ? this.#ownTools[0] : null), {
      signal,
    });
    photo.addEventListener("open", () => this.use(photo.tools[0]), { signal });
    this.player.addEventListener("rest", () => this.draw());
    for (const editor of this.editors) editor.addEventListener("tool", () => this.#offer());
    const snap = h("input", {
      type: "checkbox",
      checked: true,
      onchange: () => this.editors.forEach(editor => (editor.snaps = snap.checked)),
    });
    const view = h(
      "div",
      { class: "row view" },
      h("label", {}, snap, "Snap"),
      button("−", () => this.plane.zoom(0.8), { "aria-label": "Zoom out" }),
      button("+", () => this.plane.zoom(1.25), { "aria-label": "Zoom in" }),
      button("Fit", () => this.fit()),
    );
    this.root = h(
      "div",
      { class: "stage" },
      this.#tools,
      h("div", { class: "paper" }, this.plane.root, this.#hint, view),
      this.#graphing,
      h(
        "div",
        { class: "foot" },
        this.editors.map(editor => editor.inspector),
        this.player.controls,
      ),
    );
  }

  get #design() {
    return this.searcher.moved ?? this.searcher.design;
  }

  get #ownTools() {
    if (sheet.read.kind === "mechanism") return DRAWING_TOOLS;
    return [...(sheet.record.task === "function" ? GRAPH_TOOLS : []), ...needTools(sheet.record)];
  }

  /** @param {Tool | null} tool */
  use(tool) {
    this.editors.forEach((editor, k) =>
      editor.use(tool && GRAPH_TOOLS.includes(tool) === Boolean(k) ? tool : null),
    );
  }

  /** For a sheet that has just been opened. */
  begin() {
    this.player.load(null);
    this.use(sheet.isBlank ? this.#ownTools[0] : null);
    this.fit();
  }

  /** @param {Scene | null | undefined} scene @param {boolean} isNew whether the view may change to hold it */
  play(scene, isNew) {
    const wasEmpty = !this.player.figure;
    this.player.load(
      scene && {
        ...scene,
        shapes: scene.shapes.filter(({ kind }) => !DRAWN_BY_THE_SHEET.includes(kind)),
      },
    );
    const isBusy = this.editors.some(editor => editor.isDragging || editor.tool);
    if (
      scene &&
      isNew &&
      !isBusy &&
      (!this.plane.holds(scene.box) ||
        (this.plane.box && (wasEmpty || this.searcher.news?.function === "run")))
    )
      this.#fitPlane();
    this.draw();
  }

  draw() {
    this.#graphing.hidden = sheet.record.task !== "function";
    this.plane.root.classList.toggle("drawing", sheet.read.kind === "mechanism");
    this.plane.root.classList.toggle("playing", this.player.isPlaying);
    this.editors.forEach(editor => editor.draw());
    if (sheet.cause !== "preview") this.#offer();
  }

  fit() {
    const points = this.editors[1].sketch().marks.flatMap(mark => mark.points);
    this.graph.fit(points.length > 1 ? boxOf(points) : [0, 0, 360, 90]);
    this.#fitPlane();
  }

  /** Brings a new target into view, if it isn't there. */
  reveal() {
    const lines = this.editors.map(editor =>
      editor
        .sketch()
        .marks.filter(({ look }) => look.startsWith("wanted"))
        .flatMap(mark => mark.points),
    );
    const isSeen = (/** @type {Point[]} */ line, /** @type {Plane} */ plane) => {
      const box = boxOf(line);
      return (
        plane.holds(box) &&
        Math.max(...plane.scale.map((scale, axis) => scale * (box[axis + 2] - box[axis]))) > 40
      );
    };
    if (lines.some((line, k) => line.length > 1 && !isSeen(line, this.editors[k].plane)))
      this.fit();
  }

  #fitPlane() {
    const { marks, handles } = this.editors[0].sketch(),
      scene = this.player.figure?.scene;
    const near = marks
      .filter(({ look }) => !scene || look.startsWith("wanted"))
      .flatMap(mark => mark.points);
    const points = [
      ...near,
      ...handles.filter(({ look }) => look === "pivot").map(({ at }) => at),
      ...pointsOf(scene?.box ?? []),
    ];
    const box = points.length > 1 ? boxOf(points) : [-150, -100, 150, 100],
      room = scene ? 0 : 0.25 * Math.max(box[2] - box[0], box[3] - box[1]);
    this.plane.fit(points.length > 1 ? box.map((edge, k) => edge + (k < 2 ? -room : room)) : box);
  }

  /** @param {Loose} record */
  #sketch(record) {
    const pixel = 1 / this.plane.scale[0],
      moves = Boolean(this.player.figure);
    if (sheet.read.kind === "mechanism") return drawingOf(record, pixel, moves);
    const own =
      moves || typeof record.mechanism !== "object"
        ? []
        : linesOf(record.mechanism, pixel, "drawn");
    return joined(needOf(record, pixel), { marks: own, handles: this.#pins(record) });
  }

  /** A pin follows the hand. A shaft that is dragged becomes a given one, and the design is fitted to it. @param {Loose} record @returns {Handle[]} */
  #pins(record) {
    const scene = this.player.figure?.scene,
      drawing = this.#design?.solution.mechanism;
    if (!scene || !this.#design?.solution.linkage) return [];
    const shaftOf = (/** @type {string} */ name) =>
      !record.mechanism &&
      ["input", "output"].find(port => drawing.links[drawing[port].link]?.includes(name));
    return scene.shapes
      .filter(({ kind }) => kind === "pin" || kind === "pivot")
      .flatMap(({ kind, name, frames }) => {
        const port = kind === "pivot" && shaftOf(name),
          at = frames[this.player.frame % frames.length];
        if (port && record.given?.[`${port}_pivot`]) return [];
        /** @type {Handle} */
        const pin = {
          label: `Pin ${name}`,
          at,
          look: "pin",
          isFree: true,
          pull: to => this.searcher.pull(name, to, scene.inputs[this.player.frame]),
        };
        return port
          ? {
              label: `Pivot ${name}`,
              at,
              look: "pin",
              move: (edited, to) => put(edited, ["given", `${port}_pivot`], to),
            }
          : pin;
      });
  }

  async #paste() {
    const text = h("textarea", { rows: 10, "aria-label": "Table", spellcheck: "false" });
    const columns = { function: "input and output", path: "x and y", motion: "x, y and angle" }[
      String(sheet.record.task)
    ];
    if (await ask(`Paste a table of ${columns}, as a spreadsheet copies it.`, "Use it", text))
      await pasteTable(text.value);
  }

  #offer() {
    const tool = this.editors[0].tool ?? this.editors[1].tool,
      hasTable = ["function", "path", "motion"].includes(sheet.record.task);
    const choice = (/** @type {Tool | null} */ one) => {
      const name = one?.name ?? "Select";
      return button(name, () => this.use(one), {
        "aria-label": name,
        "aria-pressed": String(name === (tool?.name ?? "Select")),
        title: one?.hint,
      });
    };
    keepingFocus(this.#tools, () =>
      fill(
        this.#tools,
        [null, ...this.#ownTools].map(choice),
        hasTable && button("Table", () => this.#paste(), { title: "Paste a table" }),
        photo.state
          ? [photo.tools.map(choice), button("Remove photo", () => photo.remove())]
          : fileButton("Photo", "image/*", file => photo.open(file)),
      ),
    );
    const isLinkage = Boolean(this.#design?.solution.linkage),
      isReady = sheet.read.kind === "problem" && !sheet.read.fault && !this.#design;
    const idle = isLinkage
      ? "Drag a point, a pivot or a region to steer it. Drag a pin to try it by hand."
      : isReady
        ? "Press Search when the need is stated."
        : "";
    fill(this.#hint, this.searcher.jam || (tool?.hint ?? idle));
  }
}
