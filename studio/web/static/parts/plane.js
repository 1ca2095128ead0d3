import { fill, set, shown, svg } from "../dom.js";
import { multiples, niceStep, tidy } from "./geometry.js";

/** @type {Record<string, Point>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** A sheet of squared paper that pans and zooms. It sends "view" whenever it has. */
export class Plane extends EventTarget {
  centre = [0, 0];
  scale = [2, 2]; // pixels to a unit
  size = [600, 500];
  /** @type {number[] | null} What it keeps in view, until the user moves it. */
  box = null;
  grid = svg("g", { class: "grid", "aria-hidden": "true" });
  /** @type {Point | null} */
  #grip = null;

  /** @param {string} label */
  constructor(label, isSquare = true) {
    super();
    this.isSquare = isSquare;
    this.root = svg(
      "svg",
      { class: "plane", tabindex: 0, role: "application", "aria-label": label },
      this.grid,
    );
    this.root.addEventListener(
      "wheel",
      event => {
        event.preventDefault();
        this.zoom(
          Math.exp((-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100)) / 500),
          this.at(event),
        );
      },
      { passive: false },
    );
    this.root.addEventListener(
      "pointermove",
      event => this.#grip && this.#pan(this.#grip, this.at(event)),
    );
    this.root.addEventListener("lostpointercapture", () => (this.#grip = null));
    this.root.addEventListener("keydown", event => this.#key(event));
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width) return;
      this.size = [contentRect.width, contentRect.height];
      if (this.box) this.fit(this.box);
      else this.#draw();
    }).observe(this.root);
  }

  /** @param {Point} point */
  project = ([x, y]) => [
    this.size[0] / 2 + (x - this.centre[0]) * this.scale[0],
    this.size[1] / 2 - (y - this.centre[1]) * this.scale[1],
  ];

  /** @param {MouseEvent} event */
  at(event) {
    const { left, top } = this.root.getBoundingClientRect();
    const [x, y] = [
      event.clientX - left - this.size[0] / 2,
      this.size[1] / 2 - event.clientY + top,
    ];
    return [this.centre[0] + x / this.scale[0], this.centre[1] + y / this.scale[1]];
  }

  /** What points snap to, along each axis. */
  get steps() {
    return this.scale.map(scale => niceStep(6 / scale));
  }

  /** @param {Point} point */
  snapped(point) {
    return this.steps.map((step, axis) => tidy(Math.round(point[axis] / step) * step));
  }

  /** @param {PointerEvent} event */
  grab(event) {
    this.#grip = this.at(event);
    this.root.setPointerCapture(event.pointerId);
  }

  /** @param {number[]} box left, bottom, right and top */
  fit(box) {
    const spans = [box[2] - box[0], box[3] - box[1]],
      longest = Math.max(...spans) || 100;
    const scales = spans.map(
      (span, axis) => Math.max(this.size[axis] - 80, 40) / (span || longest / 10),
    );
    this.box = box;
    this.centre = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    this.scale = this.isSquare ? scales.map(() => Math.min(...scales)) : scales;
    this.#draw();
  }

  /** @param {number[]} box */
  holds(box) {
    const [[left, bottom], [right, top]] = [box.slice(0, 2), box.slice(2)].map(this.project);
    return left >= 0 && top >= 0 && right <= this.size[0] && bottom <= this.size[1];
  }

  /** @param {number} factor */
  zoom(factor, about = this.centre) {
    if (Math.abs(Math.log10(this.scale[0] * factor)) > 8) return;
    this.scale = this.scale.map(scale => scale * factor);
    this.#pan(
      about,
      this.centre.map((middle, axis) => about[axis] + (about[axis] - middle) * (1 / factor - 1)),
    );
  }

  /** @param {Point} held @param {Point} under */
  #pan(held, under) {
    this.box = null;
    this.centre = this.centre.map((middle, axis) => middle + held[axis] - under[axis]);
    this.#draw();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.target !== this.root || event.ctrlKey || event.metaKey) return;
    if (event.key in ARROWS)
      this.#pan(
        ARROWS[event.key].map((way, axis) => (40 * way) / this.scale[axis]),
        [0, 0],
      );
    else if ("+=-".includes(event.key)) this.zoom(event.key === "-" ? 0.8 : 1.25);
    else return;
    event.preventDefault();
  }

  #draw() {
    const [width, height] = this.size;
    const lines = [0, 1].map(axis => {
      const half = this.size[axis] / 2 / this.scale[axis],
        step = niceStep((axis && !this.isSquare ? 30 : 55) / this.scale[axis]);
      return multiples(this.centre[axis] - half, this.centre[axis] + half, step).map(value => {
        const at = this.project([value, value])[axis];
        const line = svg("path", {
          d: axis ? `M0 ${at}H${width}` : `M${at} 0V${height}`,
          class: !value && "zero",
        });
        const isClear = axis ? at > 16 && at < height - 18 : at > 36;
        return [
          line,
          isClear &&
            svg(
              "text",
              axis ? { x: 4, y: at - 3 } : { x: at + 3, y: height - 5 },
              shown(value, 10),
            ),
        ];
      });
    });
    fill(this.grid, lines);
    set(this.root, { "data-view": [...this.project([0, 0]), ...this.scale].join(" ") });
    this.dispatchEvent(new Event("view"));
  }
}
