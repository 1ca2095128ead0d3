import {
  Refusal,
  attempt,
  button,
  fill,
  h,
  keepingFocus,
  labelled,
  numberInput,
  set,
  shown,
  svg,
  typed,
} from "../dom.js";
import { circle, corners, distance, rounded, shifted } from "../parts/geometry.js";
import { ARROWS } from "../parts/plane.js";
import { arrow } from "../parts/plot.js";
import { sheet } from "./sheet.js";

const REACH = 11,
  STILL = 4; // pixels: of a handle, and the most that a click may move

/** The hand on a plane: it drags handles, and gives points to a tool. It sends "tool" when that changes. */
export class Editor extends EventTarget {
  /** @type {Tool | null} */
  tool = null;
  snaps = true;
  isDragging = false;
  inspector = h("form", {
    class: "row inspector",
    onsubmit: (/** @type {Event} */ event) => this.#submit(event),
  });
  #under = svg("g", { class: "marks" });
  #over = svg("g", { class: "marks" });
  #ghost = svg("path", { class: "ghost" });
  #boxes = ["x", "y", "angle"].map(name => numberInput({ name }));
  /** @type {Point[]} What the tool has been given so far. */
  #points = [];
  #chosen = "";
  /** @type {{handle?: Handle, from: Point, to?: Point} | null} */
  #press = null;

  /** @param {import("../parts/plane.js").Plane} plane @param {(record: Loose) => Sketch} sketch @param {() => void} [onPull] */
  constructor(plane, sketch, onPull) {
    super();
    this.plane = plane;
    this.sketch = () => sketch(sheet.draft ?? sheet.record);
    this.onPull = onPull;
    plane.grid.after(this.#under);
    plane.root.append(this.#over, this.#ghost);
    plane.addEventListener("view", () => this.draw());
    set(plane.root, {
      onpointerdown: this.#down.bind(this),
      onpointermove: this.#move.bind(this),
      onpointerup: this.#up.bind(this),
      onkeydown: this.#key.bind(this),
      ondblclick: () => this.tool?.takes === "outline" && this.#finish(),
    });
  }

  /** @param {Tool | null} tool */
  use(tool) {
    [this.tool, this.#points, this.#press, this.#chosen] = [tool, [], null, ""];
    set(this.#ghost, { d: null });
    this.plane.root.classList.toggle("aiming", Boolean(tool));
    this.dispatchEvent(new Event("tool"));
    this.draw();
  }

  draw() {
    const { marks, handles } = this.sketch(),
      { project } = this.plane;
    fill(
      this.#under,
      marks.map(({ look, points, isClosed, arrow: angle, text }) => {
        const [x, y] = project(points[0] ?? [0, 0]);
        const d = angle === undefined ? this.#path(points, isClosed) : arrow([x, y], angle, 44);
        return [svg("path", { class: look, d }), text && svg("text", { x: x + 8, y: y - 8 }, text)];
      }),
    );
    keepingFocus(this.#over, () =>
      fill(
        this.#over,
        handles.map(({ label, at, look, text }) => {
          const about = {
            tabindex: 0,
            role: "button",
            "aria-label": label,
            onfocus: () => this.#choose(label),
          };
          const stand = look === "pivot" && svg("path", { d: "M0 0l9 15h-18z" });
          return svg(
            "g",
            {
              class: `handle ${look}${label === this.#chosen ? " chosen" : ""}`,
              transform: `translate(${project(at)})`,
              ...about,
            },
            stand,
            svg("circle", { r: handles.length > 24 && look === "target" ? 3 : 4.5 }),
            text && svg("text", { x: 8, y: -8 }, text),
          );
        }),
      ),
    );
    this.#inspect();
  }

  /** @param {Point[]} points */
  #path = (points, isClosed = false) =>
    points.length > 0 && `M${points.map(this.plane.project).join("L")}${isClosed ? "Z" : ""}`;

  /** @param {Point} a @param {Point} b */
  #pixels = (a, b) => distance(this.plane.project(a), this.plane.project(b));

  get #handle() {
    return this.sketch().handles.find(({ label }) => label === this.#chosen);
  }

  /** @param {Point} point @param {Handle[]} handles */
  #nearest(point, handles = this.sketch().handles) {
    const gap = (/** @type {Handle} */ { at, pull }) => this.#pixels(at, point) + (pull ? 2 : 0);
    return handles.filter(handle => gap(handle) < REACH + 2).sort((a, b) => gap(a) - gap(b))[0];
  }

  /** @param {PointerEvent} event */
  #aim(event, isFree = false) {
    const point = this.plane.at(event);
    const magnet =
      this.tool &&
      !isFree &&
      this.#nearest(
        point,
        this.sketch().handles.filter(({ pull }) => !pull),
      );
    if (magnet) return magnet.at.slice(0, 2);
    return this.snaps && !event.altKey && !isFree
      ? this.plane.snapped(point)
      : point.map((value, axis) => rounded(value, 1 / this.plane.scale[axis]));
  }

  /** @param {string} label */
  #choose(label) {
    this.#chosen = label;
    for (const one of this.#over.children)
      one.classList.toggle("chosen", one.getAttribute("aria-label") === label);
    this.#inspect();
  }

  /** @param {PointerEvent} event */
  #down(event) {
    const from = this.plane.at(event),
      handle = this.tool ? undefined : this.#nearest(from);
    if (event.button || !(this.tool || handle)) {
      this.#choose("");
      return this.plane.grab(event);
    }
    this.plane.root.setPointerCapture(event.pointerId);
    this.#press = { handle, from };
    if (handle?.pull) this.onPull?.();
    if (handle) this.#choose(handle.label);
    else this.#points.push(this.#aim(event, this.tool?.takes === "stroke"));
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const press = this.#press,
      handle = press?.handle,
      isStroke = this.tool?.takes === "stroke";
    if (press && !press.to && this.#pixels(press.from, this.plane.at(event)) < STILL) return;
    const to = this.#aim(event, isStroke || handle?.isFree);
    if (press) press.to = to;
    this.isDragging = Boolean(handle);
    if (handle?.pull && !handle.move) handle.pull(to);
    else if (handle) sheet.preview(record => handle.move?.(record, to));
    if (isStroke && press) this.#points.push(to);
    if (!this.tool || !this.#points.length) return;
    const [first] = this.#points,
      shape = this.tool.preview;
    const line =
      shape === "box"
        ? corners(first, to)
        : shape === "circle"
          ? circle(first, distance(first, to))
          : [...this.#points, to];
    set(this.#ghost, { d: this.#path(line, Boolean(shape)) });
  }

  async #up() {
    const { handle, to } = this.#press ?? {},
      wasPressed = Boolean(this.#press);
    this.#press = null;
    this.isDragging = false;
    if (handle && to) await this.#put(handle, to);
    if (!this.tool || !wasPressed) return;
    if (this.tool.takes === "stroke") return this.#finish();
    if (to && this.tool.takes === 2 && this.#points.length === 1) this.#points.push(to);
    await this.#advance();
  }

  /** @param {Handle} handle @param {Point} to */
  #put(handle, to) {
    return handle.move ? sheet.edit(record => handle.move?.(record, to)) : handle.pull?.(to);
  }

  #advance() {
    const points = this.#points,
      isClosed = points.length > 3 && this.#pixels(points[0], points[points.length - 1]) < REACH;
    set(this.#ghost, { d: this.#path(points) });
    if (this.tool?.takes === "outline" && isClosed) points.pop();
    else if (points.length !== this.tool?.takes) return;
    return this.#finish();
  }

  async #finish() {
    const tool = this.tool,
      given = this.#points;
    const points = given.filter((point, k) => !k || distance(point, given[k - 1]) > 0);
    if (!tool) return;
    const isEnough = points.length >= (typeof tool.takes === "number" ? tool.takes : 3);
    this.use(tool.stays || !isEnough ? tool : null);
    if (!isEnough) return;
    tool.act?.(points);
    if (tool.apply)
      await sheet.edit(
        record => tool.apply?.(record, points, 1 / this.plane.scale[1]),
        tool.startsOver ? "start over" : "edit",
      );
  }

  /** @param {KeyboardEvent} event */
  async #key(event) {
    const handle = this.#handle,
      way = ARROWS[event.key];
    if (event.key === "Enter" && this.tool) return this.#finish();
    if (!handle) return;
    if (["Delete", "Backspace"].includes(event.key) && handle.remove)
      return sheet.edit(handle.remove);
    if (!way || event.target === this.plane.root) return;
    event.preventDefault();
    if (handle.pull) this.onPull?.();
    await this.#put(
      handle,
      shifted(
        handle.at.slice(0, 2),
        [0, 0],
        this.plane.steps.map((step, axis) => step * way[axis]),
        event.shiftKey ? 10 : 1,
      ),
    );
  }

  /** Typed coordinates move the chosen handle, or count as a click of the tool. */
  #inspect() {
    const handle = this.#handle,
      [x, y, angle] = this.#boxes,
      isOpen = typeof this.tool?.takes === "string";
    const subject = this.tool ? this.tool.name : (handle?.label ?? "");
    if (handle && !this.inspector.contains(document.activeElement)) {
      [handle.at[0], handle.at[1], handle.angle?.value].forEach(
        (value, k) => (this.#boxes[k].value = shown(value, 7)),
      );
    }
    if (this.inspector.dataset.subject === subject) return;
    this.inspector.dataset.subject = subject;
    const removal = attempt(() => sheet.edit(record => this.#handle?.remove?.(record)));
    fill(
      this.inspector,
      subject && [
        h("strong", {}, subject),
        labelled("x", x),
        labelled("y", y),
        handle?.angle && labelled("angle", angle),
        h("button", {}, handle ? "Move" : "Place"),
        isOpen && button("Finish", () => this.#finish()),
        handle?.remove && button("Delete", removal),
      ],
    );
  }

  /** @param {Event} event */
  async #submit(event) {
    event.preventDefault();
    const handle = this.#handle,
      values = this.#boxes.slice(0, handle?.angle ? 3 : 2).map(box => typed(box.value));
    if (!values.every(value => typeof value === "number"))
      throw new Refusal("Coordinates are numbers, such as 12.5. Type one in each box.");
    if (this.tool) {
      this.#points.push(values);
      return this.#advance();
    }
    if (!handle?.angle) return handle && this.#put(handle, values);
    await sheet.edit(record => {
      handle.move?.(record, values);
      handle.angle?.set(record, values[2]);
    });
  }
}
