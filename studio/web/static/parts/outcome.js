// What is said of one design, and its downloads.
import { request } from "../api.js";
import { button, h, labelled, numberInput, shown, tell, typed } from "../dom.js";
import { plotOf } from "./plot.js";
import { tableOf } from "./table.js";

/** @type {Record<string, [string, string]>} */
export const FIGURES = {
  rms_error: ["Error, rms", ""],
  max_error: ["Error, largest", ""],
  min_transmission_angle: ["Worst angle", "°"],
  size: ["Size", ""],
  effort: ["Effort", ""],
  worst_conditioning: ["Worst conditioning", ""],
  footprint: ["Footprint", ""],
  joint_effort: ["Effort", ""],
  position_error: ["Error", ""],
};

/** @param {string} key of a figure @param {boolean} isWeighted whether the target has weights */
export const nameOf = (key, isWeighted) =>
  isWeighted ? FIGURES[key][0].replace("Error,", "Weighted error,") : FIGURES[key][0];

/** @param {Design} design */
export function verdictOf({ solution, verdict, weighted }) {
  const standing = solution.feasible
    ? "Keeps every limit"
    : `Breaks ${solution.violated.join(", ") || "no limit so far"}`;
  const figures = Object.entries(FIGURES)
    .filter(([key]) => key in solution.metrics)
    .map(([key, [, unit]]) =>
      h(
        "div",
        {},
        h("dt", {}, nameOf(key, weighted)),
        h(
          "dd",
          { "data-figure": key },
          key === "min_transmission_angle" && solution.metrics[key] <= 0
            ? "none: it jams"
            : shown(solution.metrics[key], 4) + unit,
        ),
      ),
    );
  return h(
    "section",
    { class: "card verdict" },
    h(
      "div",
      { class: "row" },
      h("strong", {}, verdict),
      h("span", { class: solution.feasible ? "badge good" : "badge bad" }, standing),
    ),
    h("dl", {}, figures),
  );
}

/** @param {{plots?: Record<string, Plot>, tables?: Table[], limits?: Table[]}} shown */
export function detailsOf({ plots = {}, tables = [], limits = [] }) {
  return [limits.map(tableOf), Object.values(plots).map(plot => plotOf(plot)), tables.map(tableOf)];
}

/** @param {Loose} source a run's number, or a sheet @param {string} stem @param {Offers} offers @param {number} [trial] */
export function downloadsOf(source, stem, { downloads = [], is_machine: isMachine }, trial) {
  const size = numberInput({ placeholder: "as designed" });
  const download = async (
    /** @type {string} */ format,
    /** @type {boolean} */ parts,
    /** @type {EventTarget | null} */ pressed,
  ) => {
    if (pressed instanceof HTMLElement) pressed.ariaBusy = "true";
    try {
      const response = await request("POST", "export", {
        source,
        format,
        parts,
        trial,
        size: typed(size.value),
      });
      const href = URL.createObjectURL(await response.blob());
      h("a", {
        href,
        download: `${stem}${parts ? "-parts" : ""}${response.headers.get("Studio-Suffix")}`,
      }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      for (const note of JSON.parse(response.headers.get("Studio-Notes") ?? "[]"))
        tell(note.replace("as in --size 200", "under Longest link"));
    } finally {
      if (pressed instanceof HTMLElement) pressed.ariaBusy = null;
    }
  };
  return h(
    "section",
    { class: "card downloads" },
    h("h3", {}, "Download"),
    h(
      "div",
      { class: "row wrap" },
      downloads.map(({ label, format, parts }) =>
        button(label, event => download(format, parts, event.target)),
      ),
    ),
    !isMachine && labelled("Longest link", size),
  );
}
