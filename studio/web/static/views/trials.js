import { get, query } from "../api.js";
import {
  Refusal,
  button,
  fill,
  go,
  h,
  keepingFocus,
  select,
  labelled,
  set,
  shown,
} from "../dom.js";
import { extent } from "../parts/geometry.js";
import { parallelOf } from "../parts/parallel.js";
import { gridOf, pager } from "../parts/table.js";

const PAGE = 50,
  LINES = 300,
  AXES = 16;
const PLAIN = [
  "trial",
  "kind",
  "stop",
  "feasible",
  "objective",
  "violation",
  "family",
  "evaluations",
  "seconds",
];

/** @param {HTMLElement} main @param {AbortSignal} signal @param {number} run */
export async function trialsView(main, signal, run) {
  const asked = new URLSearchParams(location.search);
  let state = {
    where: asked.getAll("where"),
    sort: asked.get("sort") ?? "objective",
    descending: asked.get("descending") === "true",
    page: Number(asked.get("page")),
  };
  const input = h("input", {
    class: "grow",
    placeholder: "A condition, such as objective < 0.2",
    "aria-label": "Condition",
    list: "columns",
    autocomplete: "off",
  });
  const [chips, fault, picture, list] = ["row wrap", "fault", "card", "stack"].map(look =>
    h("div", { class: look, hidden: look === "fault" }),
  );
  const names = h("datalist", { id: "columns" });
  const axes = select(
    [
      ["design", "Variables"],
      ["figures", "Figures"],
      ["margins", "Margins"],
    ],
    "design",
    { onchange: () => draw() },
  );
  /** @type {Record<string, Loose>[]} */
  let best = [];
  /** @type {string[]} */
  let metrics = [];

  function draw() {
    const varies = (/** @type {string} */ name) =>
      !PLAIN.includes(name) &&
      name !== "run" &&
      !name.startsWith("start.") &&
      extent(best.map(row => row[name])).reduce((low, high) => high - low) > 0;
    const kindOf = (/** @type {string} */ name) =>
      name.startsWith("margin.")
        ? "margins"
        : metrics.includes(name) || name.startsWith("objective.")
          ? "figures"
          : "design";
    const columns = Object.keys(best[0] ?? {}).filter(
      name => varies(name) && kindOf(name) === axes.value,
    );
    const narrow = (
      /** @type {string} */ name,
      /** @type {number} */ low,
      /** @type {number} */ high,
    ) =>
      show({
        where: [
          ...state.where.filter(text => !text.startsWith(`${name} `)),
          `${name} >= ${shown(low, 4)}`,
          `${name} <= ${shown(high, 4)}`,
        ],
        page: 0,
      });
    picture.hidden = !best.length;
    keepingFocus(picture, () =>
      fill(
        picture,
        h(
          "div",
          { class: "row" },
          h(
            "h3",
            { class: "grow" },
            `The best ${best.length} that match, the best darkest. Drag along an axis to narrow them.`,
          ),
          labelled("Axes", set(axes, { "aria-label": "Axes" })),
        ),
        parallelOf(best, ["objective", ...columns.slice(0, AXES)], narrow),
      ),
    );
  }

  /** @param {Partial<typeof state>} changes */
  async function show(changes) {
    const { where, sort, descending, page } = { ...state, ...changes };
    let found;
    try {
      found = await Promise.all([
        get(`runs/${run}/trials`, { where, sort, descending, skip: page * PAGE, count: PAGE }),
        get(`runs/${run}/trials`, { where, count: LINES }),
      ]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return void (fill(fault, error.message).hidden = false);
    }
    if (signal.aborted) return;
    /** @type {{rows: Record<string, Loose>[], has_more: boolean, metrics: string[]}[]} */
    const [{ rows, has_more: hasMore }, top] = found;
    [state, best, metrics, fault.hidden, input.value] = [
      { where, sort, descending, page },
      top.rows,
      top.metrics,
      true,
      "",
    ];
    if (Object.keys(changes).length) go(`/runs/${run}/trials${query(state)}`, true);
    const header = [...new Set([...PLAIN, ...metrics, ...Object.keys(rows[0] ?? {})])].filter(
      name => name !== "run" && !name.startsWith("start."),
    );
    const cell = (/** @type {Record<string, Loose>} */ row, /** @type {string} */ name) =>
      name === "trial" && row.objective !== null
        ? h("a", { href: `/runs/${run}?trial=${row.trial}` }, row.trial)
        : row[name];
    const sorting = {
      by: sort,
      descending,
      sort: (/** @type {string} */ name) =>
        show({ sort: name, descending: name === sort && !descending, page: 0 }),
    };
    if (rows.length)
      fill(
        names,
        header.map(name => h("option", { value: name })),
      );
    fill(
      chips,
      where.map(text =>
        h(
          "span",
          { class: "badge" },
          text,
          button("×", () => show({ where: where.filter(other => other !== text), page: 0 }), {
            "aria-label": `Remove ${text}`,
          }),
        ),
      ),
    );
    keepingFocus(list, () =>
      fill(
        list,
        rows.length
          ? [
              pager(page, hasMore, to => show({ page: to })),
              h(
                "div",
                { class: "card" },
                gridOf(
                  header,
                  rows.map(row => header.map(name => cell(row, name))),
                  sorting,
                ),
              ),
            ]
          : h("p", { class: "aside" }, "No trial matches."),
      ),
    );
    draw();
  }

  const add = (/** @type {string} */ text) =>
    show({ where: [...new Set([...state.where, text])], page: 0 });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    return input.value.trim() && add(input.value.trim());
  };
  fill(
    set(main, { class: "page" }),
    h("h1", {}, "Trials of ", h("a", { href: `/runs/${run}` }, `run ${run}`)),
    h(
      "form",
      { class: "row", onsubmit },
      input,
      names,
      h("button", {}, "Filter"),
      button("Only feasible", () => add("feasible = true")),
    ),
    fault,
    chips,
    picture,
    list,
  );
  await show({});
}
