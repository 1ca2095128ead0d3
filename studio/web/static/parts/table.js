import { button, h, shown } from "../dom.js";

/** @param {unknown} value */
function cellOf(value) {
  const look =
    typeof value === "number" || value === null
      ? "number"
      : value === "FAILS" || value === "COLLIDE"
        ? "bad"
        : null;
  return h("td", { class: look }, value instanceof Node ? value : shown(value));
}

/**
 * With `sorting`, each heading is a button.
 * @param {string[]} header @param {unknown[][]} rows
 * @param {{by: string, descending: boolean, sort(heading: string): unknown}} [sorting]
 */
export function gridOf(header, rows, sorting) {
  const headings = header.map((heading, k) => {
    const order = sorting?.by === heading && (sorting.descending ? "descending" : "ascending");
    const words =
      sorting && heading
        ? button(heading, () => sorting.sort(heading), { "aria-label": `Sort by ${heading}` })
        : heading;
    return h(
      "th",
      {
        scope: "col",
        class: rows.some(row => typeof row[k] === "number") && "number",
        "aria-sort": order,
      },
      words,
    );
  });
  const body = h(
    "tbody",
    {},
    rows.map(row => h("tr", {}, row.map(cellOf))),
  );
  return h(
    "div",
    { class: "scroll" },
    h("table", {}, header.some(Boolean) && h("thead", {}, h("tr", {}, headings)), body),
  );
}

/** @param {Table} table */
export const tableOf = ({ title, header, rows }) =>
  h(
    "section",
    { class: header.length > 5 ? "card wide" : "card" },
    h("h3", {}, title),
    gridOf(header, rows),
  );

/** @param {number} page from 0 @param {boolean} hasMore @param {(page: number) => unknown} turn */
export function pager(page, hasMore, turn) {
  return h(
    "div",
    { class: "row end" },
    button("Previous", () => turn(page - 1), { disabled: !page, "aria-label": "Previous page" }),
    h("span", { class: "aside" }, `Page ${page + 1}`),
    button("Next", () => turn(page + 1), { disabled: !hasMore, "aria-label": "Next page" }),
  );
}
