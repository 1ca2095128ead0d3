// A drawing with all its curves, to click the one that is meant and to overrule its unit, scale and origin.
import { post } from "../api.js";
import { ask, button, h, labelled, numberInput, select, shown, svg, typed } from "../dom.js";
import { boxOf } from "../parts/geometry.js";
import { sheet } from "./sheet.js";

const LISTED = 12;

/** @typedef {{number: number, name: string, is_closed: boolean, size: number[], points: Point[]}} DrawnCurve */

/** @param {DrawnCurve} curve */
const titleOf = ({ number, name, is_closed: isClosed, size }) =>
  `Curve ${number}${name && `, ${name}`}: ${isClosed ? "closed" : "open"}, ${shown(size[0], 4)} by ${shown(size[1], 4)}`;

/** The largest come first, so that a small one is never hidden. @param {DrawnCurve[]} curves @param {unknown} chosen @param {(choice: number) => void} choose */
function pictureOf(curves, chosen, choose) {
  const [left, bottom, right, top] = boxOf(curves.flatMap(curve => curve.points));
  const zoom = Math.min(600 / (right - left), 340 / (top - bottom));
  const place = (/** @type {Point} */ [x, y]) =>
    `${320 + zoom * (x - (left + right) / 2)} ${190 - zoom * (y - (bottom + top) / 2)}`;
  return svg(
    "svg",
    { class: "curves", viewBox: "0 0 640 380", "aria-hidden": "true" },
    curves.map(curve => {
      const d = `M${curve.points.map(place).join("L")}`;
      return svg(
        "g",
        {
          class: curve.number === chosen && "chosen",
          "data-curve": curve.number,
          onclick: () => choose(curve.number),
        },
        svg("title", {}, titleOf(curve)),
        svg("path", { d }),
        svg("path", { d, class: "reach" }),
      );
    }),
  );
}

/** The fields, and the keys that they stand for. @param {Loose} table @param {string[]} units */
function placingOf(table, units) {
  const unit = select(
    [["", "as the file says"], ...new Set([...units, ...(table.unit ? [table.unit] : [])])],
    table.unit ?? "",
  );
  const scales =
    typeof table.scale === "object"
      ? [table.scale.x ?? table.scale[0], table.scale.y ?? table.scale[1] ?? 1]
      : [table.scale];
  const pair = (
    /** @type {string} */ name,
    /** @type {Loose[]} */ values,
    /** @type {string[]} */ usual,
  ) =>
    ["x", "y"].map((axis, k) =>
      numberInput({ value: values[k], placeholder: usual[k], "aria-label": `${name} ${axis}` }),
    );
  const scale = pair("Scale", scales, ["1", "as x"]),
    origin = pair(
      "Origin",
      ["x", "y"].map((axis, k) => table.origin?.[axis] ?? table.origin?.[k]),
      ["0", "0"],
    );
  const keys = () => {
    const x = typed(scale[0].value) ?? 1,
      y = typed(scale[1].value) ?? x,
      at = origin.map(input => typed(input.value) ?? 0);
    return {
      unit: unit.value || undefined,
      scale: x !== y ? { x, y } : x === 1 ? undefined : x,
      origin: at.some(Boolean) ? at : undefined,
    };
  };
  const row = (/** @type {string} */ name, /** @type {Child} */ inputs) =>
    h("span", { class: "row" }, name, inputs);
  return {
    keys,
    fields: h(
      "div",
      { class: "row wrap" },
      labelled("Unit", unit),
      row("Scale x, y", scale),
      row("Origin x, y", origin),
    ),
  };
}

/** False if the user cancels. @param {NamedFile} file */
export async function chooseCurve({ path, table }) {
  /** @type {{curves: DrawnCurve[], layers: string[], units: string[], extent: string}} */
  const { curves, layers, units, extent } = await post("sheet/drawing", {
    sheet: sheet.sent,
    file: table.file,
  });
  const { keys, fields } = placingOf(table, units);
  let { curve } = table;
  const choose = (/** @type {number | string} */ choice) => {
    curve = choice;
    fields.closest("dialog")?.close("yes");
  };
  const choices = [
    curves.slice(0, LISTED).map(one =>
      button(titleOf(one), () => choose(one.number), {
        "aria-pressed": String(one.number === curve),
      }),
    ),
    layers
      .slice(0, LISTED)
      .map(name =>
        button(`Layer ${name}`, () => choose(name), { "aria-pressed": String(name === curve) }),
      ),
  ];
  const question =
    curves.length > 1
      ? `Click the curve of ${table.file} that you mean.`
      : `This is the curve of ${table.file}.`;
  const about = h("p", { class: "aside" }, `As the file has it, the drawing reaches ${extent}.`);
  if (
    !(await ask(
      question,
      "Apply",
      pictureOf(curves, curve, choose),
      about,
      fields,
      h("div", { class: "row wrap" }, choices),
    ))
  )
    return false;
  await sheet.rewrite(path, { ...table, ...keys(), curve });
  return true;
}
