import { get, post, query, watch } from "../api.js";
import { sheet } from "../bench/sheet.js";
import { attempt, fill, go, h, keepingFocus, labelled, numberInput, select, set, typed } from "../dom.js";
import { plotOf } from "../parts/plot.js";
import { tableOf } from "../parts/table.js";
import { newsOf } from "./runs.js";

/** @param {Record<string, string>[]} examples @param {string[]} files @param {string[]} solvers @param {string[]} studies */
function launcher(examples, files, solvers, studies) {
  const sources = [
    ...(/^\s*task\s*=/im.test(sheet.memo.text) ? [["", `${sheet.stem} (open now)`]] : []),
    ...files.map(name => [`files${query({ name })}`, name]),
    ...examples.filter(({ command }) => command === "run").map(({ name }) => [`examples/${name}`, name]),
  ];
  const problem = select(sources, sources[0][0] && "examples/double-dwell"), polish = h("input", { type: "checkbox" });
  const ticks = solvers.map(name => h("input", { type: "checkbox", value: name, checked: ["sqp", "de", "cmaes"].includes(name) }));
  const [seeds, time] = [5, 2].map(value => numberInput({ value, required: true }));
  const name = h("input", { required: true, value: [...studies, ""].map((_, k) => `study-${k + 1}`).find(free => !studies.includes(free)) });
  const onsubmit = async (/** @type {Event} */ event) => {
    event.preventDefault();
    const chosen = ticks.filter(tick => tick.checked).map(({ value }) => (polish.checked && value !== "sqp" ? `${value}+polish` : value));
    const source = problem.value ? await get(problem.value) : sheet.sent;
    await post("searches/study", { sheet: source, name: name.value, solvers: chosen, seeds: typed(seeds.value), time: typed(time.value) });
    go(`/compare${query({ runs: name.value })}`);
  };
  return h("form", { class: "card stack", onsubmit },
    h("div", { class: "row wrap" }, labelled("Problem", problem), labelled("Seeds", seeds), labelled("Seconds a run", time), labelled("Name", name)),
    h("div", { class: "row wrap" }, h("div", { class: "row wrap grow ticks", role: "group", "aria-label": "Solvers" }, ticks.map(tick => h("label", {}, tick, tick.value)), h("label", {}, polish, "polish each with SQP")),
      h("button", { class: "primary" }, "Launch")));
}

/** @param {HTMLElement} main @param {AbortSignal} signal */
export async function compareView(main, signal) {
  const runs = new URLSearchParams(location.search).getAll("runs"), outcome = h("div", { class: "stack" }), activity = h("div");
  /** @type {[{examples: Record<string, string>[], files: string[]}, {searches: News[], solvers: string[]}, {study: string | null}[]]} */
  const [{ examples, files }, { searches, solvers }, listed] = await Promise.all([get("start"), get("searches"), get("runs")]);
  const studies = [...new Set(listed.flatMap(({ study }) => study ?? []))];
  const earlier = studies.length > 0 && h("div", { class: "row wrap" }, h("span", { class: "aside" }, "Studies:"), studies.map(name => h("a", { href: `/compare${query({ runs: name })}` }, name)));
  fill(set(main, { class: "page" }), h("h1", {}, "Compare solvers"), launcher(examples, files, solvers, [...studies, ...runs]), earlier, activity, outcome);

  async function show() {
    /** @type {{tables: Table[], lines: string[], plots: Record<string, Plot>, runs: number[]}} */
    const { tables, lines, plots, runs: numbers } = await get("comparison", { runs });
    fill(outcome, tables.map(tableOf), h("p", { class: "aside" }, lines.join(" ")), h("div", { class: "columns" }, Object.values(plots).map(plot => plotOf(plot))),
      h("div", { class: "row wrap" }, numbers.map(run => h("a", { href: `/runs/${run}` }, `Run ${run}`))));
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
