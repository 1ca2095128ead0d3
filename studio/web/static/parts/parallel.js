import { set, shown, svg } from "../dom.js";
import { shade } from "./colours.js";
import { extent } from "./geometry.js";

const WIDTH = 1180,
  TOP = 44,
  BOTTOM = 230;

/**
 * Parallel coordinates. A drag along an axis asks for the trials in that range.
 * @param {Record<string, Loose>[]} rows the best first
 * @param {string[]} names @param {(name: string, low: number, high: number) => void} narrow
 */
export function parallelOf(rows, names, narrow) {
  const axes = names.map((name, k) => {
    const [low, high] = extent(rows.map(row => row[name]));
    const x = 50 + ((WIDTH - 100) * k) / Math.max(names.length - 1, 1),
      isLog = low > 0 && high > 50 * low;
    const [from, to] = [low, high].map(end => (isLog ? Math.log(end) : end));
    const place = (/** @type {number} */ value) =>
      BOTTOM - ((BOTTOM - TOP) * ((isLog ? Math.log(value) : value) - from)) / (to - from || 1);
    const valueAt = (/** @type {number} */ y) =>
      (isLog ? Math.exp : Number)(from + ((to - from) * (BOTTOM - y)) / (BOTTOM - TOP));
    return { name, low, high, x, place, valueAt };
  });
  const lines = rows.map((row, k) => {
    const points = axes
      .filter(({ name }) => typeof row[name] === "number")
      .map(({ name, x, place }) => `${x} ${place(row[name]).toFixed(1)}`);
    const colour = `rgb(${shade(0.15 + (0.75 * k) / rows.length)})`;
    return svg("path", {
      d: points.length > 0 && `M${points.join("L")}`,
      stroke: colour,
      class: row.feasible ? "trial" : "trial dashed",
    });
  });
  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${BOTTOM + 22}`,
      class: "parallel",
      role: "img",
      "aria-label": "Parallel coordinates of the trials",
    },
    lines.reverse(),
  );
  for (const [k, { name, low, high, x, valueAt }] of axes.entries()) {
    const brush = svg("rect", { x: x - 7, width: 14, class: "brush" });
    const grip = svg("rect", {
      x: x - 14,
      width: 28,
      y: TOP - 6,
      height: BOTTOM - TOP + 12,
      class: "grip",
      "data-axis": name,
    });
    const heightOf = (/** @type {PointerEvent} */ event) =>
      new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM()?.inverse())
        .y;
    let start = NaN;
    grip.addEventListener("pointerdown", event => {
      start = heightOf(event);
      grip.setPointerCapture(event.pointerId);
    });
    grip.addEventListener(
      "pointermove",
      event =>
        start &&
        set(brush, {
          y: Math.min(start, heightOf(event)),
          height: Math.abs(heightOf(event) - start),
        }),
    );
    grip.addEventListener("pointerup", event => {
      const [least, most] = extent([start, heightOf(event)].map(valueAt));
      if (Math.abs(heightOf(event) - start) > 3) narrow(name, least, most);
      start = NaN;
    });
    picture.append(
      svg("path", { d: `M${x} ${TOP}V${BOTTOM}`, class: "axis" }),
      brush,
      grip,
      svg("text", { x, y: names.length > 10 && k % 2 ? 24 : 11, class: "middle name" }, name),
      svg("text", { x, y: TOP - 6, class: "middle" }, shown(high, 3)),
      svg("text", { x, y: BOTTOM + 15, class: "middle" }, shown(low, 3)),
    );
  }
  return picture;
}
