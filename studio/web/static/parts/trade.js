// What more links would buy: the best design of each number of links, side by side.
import { button, h } from "../dom.js";
import { COLOURS } from "./colours.js";
import { figureOf } from "./outcome.js";
import { plotOf } from "./plot.js";
import { gridOf } from "./table.js";

/** @type {Record<string, string>} */
const HEADINGS = {
  size: "Size",
  built_rms_error: "Error as built",
  rms_error: "Error on paper",
  backlash: "Backlash",
};
const LINKS = ["four-bar", "six-bar", "eight-bar"];

/** @param {string} label @param {string} unit @returns {Axis} */
const axisOf = (label, unit = "") => ({
  label: unit.trim() ? `${label} (${unit.trim()})` : label,
  limits: null,
  ticks: null,
  logarithmic: false,
  has_zero: true,
});

/** Error against size, in a colour for each number of links. @param {Design[]} designs @param {string} error its key @returns {Plot} */
function plotAcross(designs, error) {
  const { units } = designs[0];
  const series = LINKS.map((label, k) => {
    const own = designs.filter(design => design.links === label),
      [x, y] = ["size", error].map(key => own.map(design => design.solution.metrics[key]));
    return { x, y, label, style: "dots", colour: COLOURS[k], third: null };
  });
  return {
    title: "Size against error",
    x: axisOf(HEADINGS.size, units.length),
    y: axisOf(HEADINGS[error], units.error),
    series: series.filter(one => one.x.length),
    square: false,
    follows: false,
    map: null,
    remark: "",
  };
}

/** @param {[string, Solution][]} bests by number of links */
function remarkOn(bests) {
  if (bests.some(([, best]) => !best.feasible))
    return "A design that fails breaks a limit. It is the nearest that the search came with those links.";
  const most = bests[bests.length - 1][0],
    more = LINKS[LINKS.indexOf(most) + 1];
  return bests.length === 1 && more
    ? `To see what two more links would buy, choose ${more} under Linkage and search again.`
    : "";
}

/**
 * @param {Record<string, Solution>} sizes the best design of each number of links
 * @param {Design[]} designs the candidates @param {number} chosen a trial
 * @param {(trial: number) => unknown} choose
 */
export function tradeOf(sizes, designs, chosen, choose) {
  const bests = Object.entries(sizes).sort(([a], [b]) => LINKS.indexOf(a) - LINKS.indexOf(b));
  if (!bests.length || !designs.length) return null;
  const { metrics } = bests[0][1],
    { units } = designs[0];
  const error = "built_rms_error" in metrics ? "built_rms_error" : "rms_error",
    keys = ["size", error, "backlash"].filter(key => key in metrics);
  const rows = bests.map(([links, best]) => [
    h(
      "span",
      {},
      button(links, () => choose(best.trial), {
        "aria-label": `The best ${links}`,
        "aria-pressed": String(best.trial === chosen),
      }),
      !best.feasible && h("span", { class: "bad" }, " fails"),
    ),
    ...keys.map(key => figureOf(key, best.metrics[key], units, 3)),
  ]);
  const picks = designs.map(({ solution: { trial, metrics: own }, links }) => ({
    at: [own.size, own[error]],
    label: `Trial ${trial}: ${links}`,
    isChosen: trial === chosen,
    choose: () => choose(trial),
  }));
  const remark = remarkOn(bests);
  return [
    h(
      "section",
      { class: "card trade" },
      h("h3", {}, "What more links would buy"),
      gridOf(["Links", ...keys.map(key => HEADINGS[key])], rows),
      remark && h("p", { class: "aside" }, remark),
    ),
    designs.length > 1 && h("div", { class: "sizes" }, plotOf(plotAcross(designs, error), picks)),
  ];
}
