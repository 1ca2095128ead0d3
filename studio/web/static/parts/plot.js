import { h, set, shown, svg } from "../dom.js";
import { COLOURS, coloured, shade } from "./colours.js";
import { distance, extent, multiples, niceStep, towards } from "./geometry.js";

const WIDTH = 360,
  TOP = 6,
  BELOW = 34;
/** @type {WeakMap<Element, (input: number) => void>} */
const cursors = new WeakMap();
let clips = 0;

/** @param {number} input */
export function moveCursors(input) {
  for (const cursor of document.querySelectorAll(".cursor")) cursors.get(cursor)?.(input);
}

/** The ends of an axis, as logarithms if it is so. @param {Axis} axis @param {number[]} values @param {number} margin */
function rangeOf(axis, values, margin) {
  const placed = (/** @type {number} */ value) =>
    axis.logarithmic && value !== null ? Math.log10(value) : value;
  if (axis.limits) return axis.limits.map(placed);
  const [low, high] = extent([...values.map(placed), axis.has_zero ? 0 : null]);
  if (low > high) return [0, 1];
  const pad =
    high - low > 1e-9 * Math.abs(high) ? margin * (high - low) : 0.05 * Math.abs(high) || 1;
  return [low - pad, high + pad];
}

/** @param {Axis} axis @param {number[]} range @returns {[number, string][]} */
function ticksOf(axis, range) {
  if (axis.ticks) return Object.entries(axis.ticks).map(([value, words]) => [Number(value), words]);
  const [low, high] = extent(range);
  let values = multiples(low, high, niceStep((high - low) / 6));
  if (axis.logarithmic) {
    const powers = multiples(low - 1, high, Math.ceil((high - low) / 6));
    values = powers.flatMap(power =>
      (high - low < 2.2 ? [1, 2, 5] : [1]).map(factor => factor * 10 ** power),
    );
    values = values.filter(value => Math.log10(value) >= low && Math.log10(value) <= high);
  }
  return values.map(value => [
    value,
    Math.abs(value) >= 1e5 ? value.toExponential() : shown(value, 8),
  ]);
}

/** @param {Series} series @param {(point: Point) => Point} place @param {number[]} edges */
function outlineOf({ x, y, third, style }, place, edges) {
  const seen = (/** @type {number[]} */ heights) =>
    x.map((along, k) =>
      heights[k] === null || along === null ? null : place([along, heights[k]]),
    );
  const points = seen(y),
    known = points.filter(point => point !== null);
  const stepped = (/** @type {Point[]} */ line) =>
    style.startsWith("step")
      ? line.flatMap((point, k) => (k ? [[point[0], line[k - 1][1]], point] : [point]))
      : line;
  const dots = known.map(point => `M${point}h0`).join("");
  if (style === "limit")
    return y.map(level => `M${edges[0]} ${place([1, level])[1]}H${edges[1]}`).join("");
  if (style === "dots" || style === "ring") return dots;
  if (style === "crosses") return known.map(point => `M${point}m-2.5 -2.5l5 5m0 -5l-5 5`).join("");
  if (style === "arrows" && third)
    return known.map((point, k) => arrow(point, third[k], 22)).join("");
  if (third) {
    const upper = seen(third),
      both = points.flatMap((point, k) => (point && upper[k] ? [[point, upper[k]]] : []));
    const ring = [
      ...stepped(both.map(pair => pair[0])),
      ...stepped(both.map(pair => pair[1])).reverse(),
    ];
    return ring.length ? `M${ring.join("L")}Z` : "";
  }
  if (style === "steps") return known.length ? `M${stepped(known).join("L")}h0` : "";
  return points.map((point, k) => (point ? `${points[k - 1] ? "L" : "M"}${point}` : "")).join("");
}

/** In pixels, where y runs downwards. @param {Point} from @param {number} degrees @param {number} length */
export function arrow(from, degrees, length) {
  const tip = towards(from, -degrees, length);
  return `M${from}L${tip}M${towards(tip, 155 - degrees, 7)}L${tip}L${towards(tip, 205 - degrees, 7)}`;
}

/** @param {PlotMap} map */
function pictureOf({ values, limits: [low, high], label }) {
  const canvas = h("canvas", { width: values[0].length, height: values.length });
  const colour = (/** @type {number} */ value) =>
    label ? shade((value - low) / (high - low)) : [86, 180, 233];
  const pixels = [...values]
    .reverse()
    .flat()
    .flatMap(value => (value === null ? [0, 0, 0, 0] : [...colour(value), 255]));
  canvas
    .getContext("2d")
    ?.putImageData(new ImageData(new Uint8ClampedArray(pixels), canvas.width), 0, 0);
  return canvas.toDataURL();
}

/** @param {Pickable} pick @param {Point} at */
function pickOf({ label, isChosen, choose }, [cx, cy]) {
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && choose();
  const about = {
    role: "button",
    tabindex: 0,
    "aria-label": label,
    "aria-pressed": String(isChosen),
  };
  return svg(
    "circle",
    { cx, cy, r: 4.5, class: "pick", ...about, onclick: choose, onkeydown },
    svg("title", {}, label),
  );
}

/** Those that don't hide one another. @param {Pickable[]} picks @param {(point: Point) => Point} place */
function apart(picks, place) {
  const kept = picks.filter(pick => pick.isChosen);
  for (const pick of picks)
    if (kept.every(other => distance(place(other.at), place(pick.at)) > 6)) kept.push(pick);
  return picks.filter(pick => kept.includes(pick));
}

/** @param {Plot} plot @param {Pickable[]} picks */
export function plotOf(plot, picks = []) {
  const { series, map } = plot,
    height = plot.square || map ? 280 : 200,
    bottom = height - BELOW,
    right = WIDTH - 12;
  const heights = series.flatMap(one => [
    ...one.y,
    ...(one.style.endsWith("band") ? (one.third ?? []) : []),
  ]);
  const ranges = [
    rangeOf(
      plot.x,
      series.flatMap(one => one.x),
      plot.follows ? 0.01 : 0.06,
    ),
    rangeOf(plot.y, heights, 0.06),
  ];
  const left =
    24 +
    6 * Math.min(Math.max(3, ...ticksOf(plot.y, ranges[1]).map(([, words]) => words.length)), 16);
  if (plot.square) {
    const pixels = [right - left, bottom - TOP],
      unit = Math.max(...ranges.map(([low, high], axis) => (high - low) / pixels[axis]));
    ranges.forEach(
      ([low, high], axis) =>
        (ranges[axis] = [-1, 1].map(side => (low + high + side * unit * pixels[axis]) / 2)),
    );
  }
  const share = (/** @type {number} */ value, /** @type {number} */ k) =>
    (([plot.x, plot.y][k].logarithmic ? Math.log10(Math.max(value, 1e-300)) : value) -
      ranges[k][0]) /
    (ranges[k][1] - ranges[k][0]);
  const place = (/** @type {Point} */ [x, y]) =>
    [left + share(x, 0) * (right - left), bottom - share(y, 1) * (bottom - TOP)].map(
      pixel => Math.round(10 * Math.min(Math.max(pixel, -1e4), 1e4)) / 10,
    );

  const across = ticksOf(plot.x, ranges[0]).map(([value, words]) => {
    const [x] = place([value, 1]);
    return [
      svg("path", { d: `M${x} ${TOP}V${bottom}` }),
      svg("text", { x, y: bottom + 13, class: "middle" }, words),
    ];
  });
  const up = ticksOf(plot.y, ranges[1]).map(([value, words]) => {
    const [, y] = place([1, value]);
    return [
      svg("path", { d: `M${left} ${y}H${right}` }),
      svg("text", { x: left - 4, y: y + 3.5, class: "end" }, words),
    ];
  });
  let turn = 0;
  const colours = series.map(one => one.colour ?? COLOURS[turn++ % COLOURS.length]);
  const drawn = series.map((one, k) =>
    coloured(
      svg("path", {
        class: `series ${one.style.replace(" ", "-")}`,
        d: outlineOf(one, place, [left, right]),
      }),
      colours[k],
    ),
  );
  const [from, to] = map
    ? [place([map.x[0], map.y[map.y.length - 1]]), place([map.x[map.x.length - 1], map.y[0]])]
    : [[], []];
  const image =
    map &&
    svg("image", {
      href: pictureOf(map),
      x: from[0],
      y: from[1],
      width: to[0] - from[0],
      height: to[1] - from[1],
      preserveAspectRatio: "none",
    });
  const cursor = plot.follows && svg("path", { class: "cursor" }),
    clip = `clip-${clips++}`;
  if (cursor)
    cursors.set(cursor, input => set(cursor, { d: `M${place([input, 1])[0]} ${TOP}V${bottom}` }));

  const picture = svg(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${height}`,
      role: picks.length ? "group" : "img",
      "aria-label": plot.title,
    },
    svg(
      "clipPath",
      { id: clip },
      svg("rect", { x: left, y: TOP, width: right - left, height: bottom - TOP }),
    ),
    svg("g", { class: "grid" }, across, up),
    svg("text", { x: (left + right) / 2, y: height - 4, class: "middle" }, plot.x.label),
    svg(
      "text",
      { transform: `translate(10 ${(TOP + bottom) / 2}) rotate(-90)`, class: "middle" },
      plot.y.label,
    ),
    svg("g", { "clip-path": `url(#${clip})` }, image, drawn, cursor),
    apart(picks, place).map(pick => pickOf(pick, place(pick.at))),
    plot.remark &&
      svg("text", { x: (left + right) / 2, y: bottom / 2, class: "middle remark" }, plot.remark),
  );
  const key = series.map(
    (one, k) => one.label && h("span", {}, coloured(h("b", {}, "●"), colours[k]), ` ${one.label}`),
  );
  const scale =
    map?.label &&
    h(
      "span",
      {},
      `${map.label}: ${shown(map.limits[0], 3)} `,
      h("i", { class: "shades" }),
      ` ${shown(map.limits[1], 3)}`,
    );
  return h(
    "figure",
    { class: "card plot" },
    h("h3", {}, plot.title),
    picture,
    h("figcaption", {}, key, scale),
  );
}
