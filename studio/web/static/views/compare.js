import { get, post, query, watch } from "../api.js";
import { sheet } from "../bench/sheet.js";
import {
  attempt,
  fill,
  go,
  h,
  keepingFocus,
  labelled,
  numberInput,
  select,
  set,
  typed,
} from "../dom.js";
import { plotOf } from "../parts/plot.js";
import { tableOf } from "../parts/table.js";
import { newsOf } from "./runs.js";

/** The fields that both kinds of study have, and how to launch one. @param {string[][]} sources @param {string[]} studies @param {string} kind */
function common(sources, studies, kind) {
  const problem = select(sources, sources[0][0] && "examples/double-dwell");
  const name = h("input", {
    required: true,
    value: [...studies, ""].map((_, k) => `${kind}-${k + 1}`).find(free => !studies.includes(free)),
  });
  const launch = (/** @type {() => object} */ options) => async (/** @type {Event} */ event) => {
    event.preventDefault();
    await post(`searches/${kind}`, {
      sheet: problem.value ? await get(problem.value) : sheet.sent,
      name: name.value,
      ...options(),
    });
    go(`/compare${query({ runs: name.value })}${kind === "vary" ? "&vary" : ""}`);
  };
  return { problem: labelled("Problem", problem), name: labelled("Name", name), launch };
}

/** @param {string[][]} sources @param {string[]} studies @param {string[]} solvers */
function solversForm(sources, studies, solvers) {
  const { problem, name, launch } = common(sources, studies, "study"),
    polish = h("input", { type: "checkbox" });
  const ticks = solvers.map(solver =>
    h("input", {
      type: "checkbox",
      value: solver,
      checked: ["sqp", "de", "cmaes"].includes(solver),
    }),
  );
  const [seeds, time] = [5, 2].map(value => numberInput({ value, required: true }));
  const chosen = () =>
    ticks
      .filter(tick => tick.checked)
      .map(({ value }) => (polish.checked && value !== "sqp" ? `${value}+polish` : value));
  return h(
    "form",
    {
      class: "card stack",
      onsubmit: launch(() => ({
        solvers: chosen(),
        seeds: typed(seeds.value),
        time: typed(time.value),
      })),
    },
    h(
      "div",
      { class: "row wrap" },
      problem,
      labelled("Seeds", seeds),
      labelled("Seconds a run", time),
      name,
    ),
    h(
      "div",
      { class: "row wrap" },
      h(
        "div",
        { class: "row wrap grow ticks", role: "group", "aria-label": "Solvers" },
        ticks.map(tick => h("label", {}, tick, tick.value)),
        h("label", {}, polish, "polish each with SQP"),
      ),
      h("button", { class: "primary" }, "Launch"),
    ),
  );
}

/** @param {string[][]} sources @param {string[]} studies */
function variationForm(sources, studies) {
  const { problem, name, launch } = common(sources, studies, "vary"),
    time = numberInput({ placeholder: "auto" });
  const pairs = [
    ["constraints.min_transmission_angle", "20, 30, 40"],
    ["", ""],
  ].map(pair =>
    pair.map((value, k) =>
      h("input", { value, required: Boolean(value), spellcheck: "false", class: k ? "" : "key" }),
    ),
  );
  const values = () =>
    pairs
      .filter(pair => pair.some(({ value }) => value.trim()))
      .map(([key, list]) => `${key.value}=${list.value}`);
  return h(
    "form",
    {
      class: "card stack",
      onsubmit: launch(() => ({ values: values(), time: typed(time.value) })),
    },
    h("div", { class: "row wrap" }, problem, labelled("Seconds a case", time), name),
    h(
      "div",
      { class: "row wrap" },
      h(
        "div",
        { class: "row wrap grow" },
        pairs.flatMap(([key, list], k) => [
          labelled(k ? "Second key, if any" : "Key", key),
          labelled(k ? "Its values" : "Values", list),
        ]),
      ),
      h("button", { class: "primary" }, "Launch"),
    ),
  );
}

/** @param {HTMLElement} main @param {AbortSignal} signal */
export async function compareView(main, signal) {
  const runs = new URLSearchParams(location.search).getAll("runs"),
    outcome = h("div", { class: "stack" }),
    activity = h("div");
  /** @type {[{examples: Record<string, string>[], files: string[]}, {searches: News[], solvers: string[]}, {study: string | null}[]]} */
  const [{ examples, files }, { searches, solvers }, listed] = await Promise.all([
    get("start"),
    get("searches"),
    get("runs"),
  ]);
  const studies = [...new Set(listed.flatMap(({ study }) => study ?? []))];
  const earlier =
    studies.length > 0 &&
    h(
      "div",
      { class: "row wrap" },
      h("span", { class: "aside" }, "Studies:"),
      studies.map(name => h("a", { href: `/compare${query({ runs: name })}` }, name)),
    );
  const sources = [
    ...(/^\s*task\s*=/im.test(sheet.memo.text) ? [["", `${sheet.stem} (open now)`]] : []),
    ...files.map(name => [`files${query({ name })}`, name]),
    ...examples
      .filter(({ command }) => command === "run")
      .map(({ name }) => [`examples/${name}`, name]),
  ];
  const varies = new URLSearchParams(location.search).has("vary"),
    taken = [...studies, ...runs];
  const other = varies
    ? h("a", { href: "/compare" }, "Compare solvers")
    : h("a", { href: "/compare?vary" }, "Vary a requirement");
  fill(
    set(main, { class: "page" }),
    h(
      "div",
      { class: "row" },
      h("h1", { class: "grow" }, varies ? "Vary a requirement" : "Compare solvers"),
      other,
    ),
    varies ? variationForm(sources, taken) : solversForm(sources, taken, solvers),
    earlier,
    activity,
    outcome,
  );

  async function show() {
    /** @type {{tables: Table[], lines: string[], plots: Record<string, Plot>, runs: number[]}} */
    const { tables, lines, plots, runs: numbers } = await get("comparison", { runs });
    fill(
      outcome,
      tables.map(tableOf),
      h("p", { class: "aside" }, lines.join(" ")),
      h(
        "div",
        { class: "columns" },
        Object.values(plots).map(plot => plotOf(plot)),
      ),
      h(
        "div",
        { class: "row wrap" },
        numbers.map(run => h("a", { href: `/runs/${run}` }, `Run ${run}`)),
      ),
    );
  }

  const first = searches.findLast(news => news.study && news.study === runs[0]);
  if (!first) return runs.length && attempt(show)();
  let latest = 0;
  for await (const news of watch(first, signal)) {
    keepingFocus(activity, () => fill(activity, newsOf(news)));
    if (news.ended ? !news.error || latest : news.run && news.run !== latest) await attempt(show)();
    latest = news.run ?? latest;
  }
}
