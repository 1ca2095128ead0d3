// A photo to trace over. It stays in the browser.
import { Refusal, ask, attempt, h, labelled, numberInput, set, svg, tell, typed } from "../dom.js";
import { distance, shifted } from "../parts/geometry.js";
import { keep, recall } from "./storage.js";

const KEPT = "photo",
  PIXELS = 1600; // along its longer side, at most

class Photo extends EventTarget {
  /** Its top left corner and its size, in the sheet's unit. @type {{href: string, corner: Point, size: Point} | null} */
  state = recall(KEPT);
  image = svg("image", { class: "photo", preserveAspectRatio: "none" });
  /** @type {import("../parts/plane.js").Plane | null} */
  plane = null;

  /** @type {Tool[]} */
  tools = [
    {
      name: "Scale photo",
      hint: "Click two points of the photo whose distance you know.",
      takes: 2,
      act: attempt(points => this.#scale(points)),
    },
    {
      name: "Move photo",
      hint: "Drag a point of the photo to where it belongs.",
      takes: 2,
      act: ([from, to]) =>
        this.state && this.#keep({ ...this.state, corner: shifted(this.state.corner, from, to) }),
    },
  ];

  /** @param {import("../parts/plane.js").Plane} plane */
  lay(plane) {
    this.plane = plane;
    plane.root.prepend(this.image);
    plane.addEventListener("view", () => this.#draw());
  }

  /** @param {File} file */
  async open(file) {
    const bitmap = await createImageBitmap(file).catch(() => {
      throw new Refusal(
        `${file.name}: is no picture that this browser reads. Save it as JPEG or PNG.`,
      );
    });
    const shrink = Math.min(PIXELS / Math.max(bitmap.width, bitmap.height), 1),
      {
        centre,
        scale,
        size: room,
      } = this.plane ?? { centre: [0, 0], scale: [1], size: [600, 400] };
    const canvas = h("canvas", {
      width: Math.ceil(shrink * bitmap.width),
      height: Math.ceil(shrink * bitmap.height),
    });
    canvas.getContext("2d")?.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
    const unit = (0.9 * Math.min(room[0] / bitmap.width, room[1] / bitmap.height)) / scale[0],
      size = [unit * bitmap.width, unit * bitmap.height];
    this.#keep({
      href: canvas.toDataURL("image/webp", 0.8),
      corner: [centre[0] - size[0] / 2, centre[1] + size[1] / 2],
      size,
    });
    this.dispatchEvent(new Event("open"));
  }

  remove() {
    this.#keep(null);
  }

  /** @param {Point[]} points */
  async #scale([from, to]) {
    const input = numberInput({ required: true });
    if (
      !(await ask(
        "How far apart are those two points?",
        "Set the scale",
        labelled("Distance", input),
      )) ||
      !this.state
    )
      return;
    const factor = Number(typed(input.value)) / distance(from, to);
    if (!(factor > 0)) throw new Refusal(`${input.value} is no distance. Give a number above 0.`);
    const corner = shifted(from, from, this.state.corner, factor),
      size = this.state.size.map(length => factor * length);
    this.#keep({ ...this.state, corner, size });
    this.plane?.fit([corner[0], corner[1] - size[1], corner[0] + size[0], corner[1]]);
  }

  /** @param {Photo["state"]} state */
  #keep(state) {
    this.state = state;
    if (!keep(KEPT, state))
      tell("The browser has no room to keep this photo, so a reload may lose it.");
    this.#draw();
    this.dispatchEvent(new Event("change"));
  }

  #draw() {
    if (!this.state || !this.plane) return void set(this.image, { href: null });
    const { href, corner, size } = this.state,
      [x, y] = this.plane.project(corner),
      [zoom] = this.plane.scale;
    set(this.image, {
      x,
      y,
      width: zoom * size[0],
      height: zoom * size[1],
      ...(this.image.getAttribute("href") !== href && { href }),
    });
  }
}

export const photo = new Photo();
