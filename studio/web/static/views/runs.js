import { get, progressOf, query, send } from "../api.js";
import { ask, attempt, button, fill, go, h, keepingFocus, set } from "../dom.js";
import { gridOf, pager } from "../parts/table.js";

const PAGE = 50;
/** Each heading, and its key. @type {Record<string, string>} */
const COLUMNS = {
  Run: "run",
  Created: "created",
  Problem: "problem",
  Solver: "solver",
  Study: "study",
  Status: "status",
  Trials: "trials",
  Seconds: "search_seconds",
  Feasible: "feasible",
  Objective: "objective",
  From: "start_from",
  Tags: "tags",
};

/** @param {number[]} runs */
export async function deleteRuns(runs) {
  if (
    !(await ask(
      `Delete run${runs.length > 1 ? "s" : ""} ${runs.join(", ")}, with every trial, for good?`,
      "Delete",
    ))
  )
    return false;
  for (const run of runs) await send("DELETE", `runs/${run}`);
  return true;
}

/** A search that is under way, or why it failed. @param {News} news */
export function newsOf(news) {
  if (news.error) return h("p", { class: "fault" }, news.run && `Run ${news.run}: `, news.error);
  return (
    !news.ended &&
    h(
      "div",
      { class: "row status busy" },
      h("span", {}, news.study && `${news.study}. `, progressOf(news)),
      button("Stop", () => send("DELETE", `searches/${news.search}`), {
        "aria-label": `Stop search ${news.search}`,
      }),
    )
  );
}

/** @param {HTMLElement} main @param {AbortSignal} signal */
export async function runsView(main, signal) {
  const asked = new URLSearchParams(location.search);
  const state = {
    find: asked.get("find") ?? "",
    by: asked.get("by") ?? "Run",
    descending: asked.get("descending") !== "false",
    page: Number(asked.get("page")),
  };
  /** @type {Record<string, Loose>[]} */
  let runs = [];
  /** @type {Set<number>} */
  const chosen = new Set();
  const list = h("div", { class: "stack" }),
    active = h("div", { class: "stack" });
  const find = h("input", {
    type: "search",
    value: state.find,
    placeholder: "Problem, solver, study, status, tag or date",
    "aria-label": "Find runs",
    class: "grow",
  });
  const actions = [
    button("Compare", () => go(`/compare${query({ runs: [...chosen] })}`)),
    button("Delete", () =>
      deleteRuns([...chosen])
        .then(done => done && chosen.clear())
        .finally(load),
    ),
  ];
  const offer = () => actions.forEach(action => (action.disabled = !chosen.size));

  const rowOf = (/** @type {Record<string, Loose>} */ run) => {
    const tick = h("input", {
      type: "checkbox",
      checked: chosen.has(run.run),
      "aria-label": `Choose run ${run.run}`,
    });
    tick.addEventListener("change", () => {
      chosen[tick.checked ? "add" : "delete"](run.run);
      offer();
    });
    /** @type {Record<string, unknown>} */
    const cells = {
      ...run,
      run: h("a", { href: `/runs/${run.run}` }, `Run ${run.run}`),
      created: new Date(run.created).toLocaleString("sv").slice(0, 16),
      study: run.study ? h("a", { href: `/compare${query({ runs: run.study })}` }, run.study) : "",
      search_seconds: Number(run.search_seconds.toFixed(1)),
      start_from: run.start_from ?? "",
      tags: h(
        "span",
        {},
        run.tags.map((/** @type {string} */ tag) => h("span", { class: "badge" }, tag)),
      ),
    };
    return [tick, ...Object.values(COLUMNS).map(key => cells[key])];
  };

  const show = (/** @type {Partial<typeof state>} */ changes = {}) => {
    const { by, descending, page } = Object.assign(state, changes),
      key = COLUMNS[by],
      words = state.find.toLowerCase().split(/\s+/);
    const textOf = (/** @type {Record<string, Loose>} */ run) =>
      [run.run, run.created, run.problem, run.task, run.solver, run.study, run.status, ...run.tags]
        .join(" ")
        .toLowerCase();
    const found = runs.filter(run => words.every(word => textOf(run).includes(word)));
    found.sort(
      (a, b) =>
        Number(a[key] === null) - Number(b[key] === null) ||
        (Number(a[key] > b[key]) - Number(a[key] < b[key])) * (descending ? -1 : 1),
    );
    const sorting = {
      by,
      descending,
      sort: (/** @type {string} */ heading) =>
        show({ by: heading, descending: heading === by && !descending, page: 0 }),
    };
    if (Object.keys(changes).length) go(`/runs${query(state)}`, true);
    keepingFocus(list, () =>
      fill(
        list,
        h(
          "p",
          { class: "aside" },
          runs.length
            ? `${found.length.toLocaleString("en")} of ${runs.length.toLocaleString("en")} runs`
            : "There are no runs yet. Every search that you start is kept here.",
        ),
        found.length > 0 &&
          h(
            "div",
            { class: "card" },
            gridOf(
              ["", ...Object.keys(COLUMNS)],
              found.slice(page * PAGE, (page + 1) * PAGE).map(rowOf),
              sorting,
            ),
          ),
        found.length > PAGE &&
          pager(page, found.length > (page + 1) * PAGE, to => show({ page: to })),
      ),
    );
    offer();
  };

  let timer = 0;
  async function load() {
    /** @type {[Record<string, Loose>[], {searches: News[]}]} */
    const [listed, { searches }] = await Promise.all([get("runs"), get("searches")]);
    if (signal.aborted) return;
    runs = listed;
    keepingFocus(active, () =>
      fill(
        active,
        searches.filter((news, k) => !news.ended || k === searches.length - 1).map(newsOf),
      ),
    );
    show();
    clearTimeout(timer);
    if (searches.some(news => !news.ended) || runs.some(run => run.status === "running"))
      timer = setTimeout(attempt(load), 1000);
  }

  set(find, { oninput: () => show({ find: find.value, page: 0 }) });
  fill(
    set(main, { class: "page" }),
    h("h1", {}, "Runs"),
    h("div", { class: "row" }, find, actions),
    active,
    list,
  );
  await load();
}
