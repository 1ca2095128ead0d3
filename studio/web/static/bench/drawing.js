// A mechanism on the canvas, and the tools that draw one.
import { Refusal } from "../dom.js";
import { distance, heading, isPoint, pointsIn, toSide, towards } from "../parts/geometry.js";
import { forceOf, joined, loads } from "./need.js";
import { append, entriesOf, put } from "./sheet.js";

/** @param {Loose} table @returns {[string, Loose][]} */
const pairsOf = table => Object.entries(table ?? {});

/** @param {Loose} record @param {string} point */
const holdersOf = (record, point) =>
  pairsOf(record.links)
    .filter(([, held]) => entriesOf(held).includes(point))
    .map(([link]) => link);

/** @param {Loose} record @param {Loose} names */
const placesOf = (record, names) => pointsIn(entriesOf(names).map(name => record.points?.[name]));

/** @param {Loose} table @param {(count: number) => string} named */
function unused(table, named) {
  let count = 1;
  while (named(count) in (table ?? {})) count++;
  return named(count);
}

/** The point that is there, or else a new one. @param {Loose} record @param {Point} at */
function pointAt(record, at) {
  const known = pairsOf(record.points).find(
    ([, other]) => isPoint(other) && !distance(at, other),
  )?.[0];
  const name =
    known ??
    unused(record.points, count => (count <= 26 ? String.fromCharCode(64 + count) : `P${count}`));
  put(record, ["points", name], at);
  return name;
}

/** The moving link that is nearest, and whether it is under the click. @param {Loose} record @param {Point} at */
function linkAt(record, at) {
  const gaps = pairsOf(record.links)
    .filter(([link]) => link !== "ground")
    .map(([link, held]) => {
      const places = placesOf(record, held);
      return { link, gap: Math.min(...places.flatMap(a => places.map(b => toSide(at, a, b)))) };
    });
  if (!gaps.length) throw new Refusal("There is no link yet. Draw one first.");
  return gaps.sort((a, b) => a.gap - b.gap)[0].link;
}

/** @param {Loose} record @param {string} link @param {string} point */
function hold(record, link, point) {
  put(record, ["links", link], [...new Set([...entriesOf(record.links?.[link]), point])]);
}

/** A file has one input, or a list of them. @param {Loose} record @returns {Loose[]} */
const inputsOf = record => [record.input ?? []].flat();

/** @param {Loose} record @param {Loose[]} inputs */
const setInputs = (record, inputs) =>
  put(record, ["input"], inputs.length > 1 ? inputs : inputs[0]);

/** @param {Loose} record @param {string} link */
const isCrank = (record, link) => inputsOf(record).some(input => input?.link === link);

/** A mechanism with freedoms to spare gains an input; any other has its last one replaced. @param {Loose} record @param {Loose} input */
function driveBy(record, input) {
  const links = pairsOf(record.links).filter(([link]) => link !== "ground").length;
  const pins = pairsOf(record.points).reduce(
    (sum, [point]) => sum + Math.max(holdersOf(record, point).length - 1, 0),
    0,
  );
  const freedoms = 3 * links - 2 * (pins + pairsOf(record.sliders).length);
  const others = inputsOf(record).filter(
    other => !Object.entries(input).every(([key, part]) => String(other?.[key]) === String(part)),
  );
  setInputs(record, [...others.slice(0, Math.max(freedoms - 1, 0)), input]);
}

/** A link with no pivot on the ground gets its motor on the first link that it is pinned to. @param {Loose} record @param {string} link */
function motorFor(record, link) {
  const hosts = [record.links?.[link] ?? []]
    .flat()
    .flatMap(point => holdersOf(record, point))
    .filter(other => other !== link);
  return hosts.length && !hosts.includes("ground") ? { link, relative_to: hosts[0] } : { link };
}

/** Until the user says otherwise, the first link on the ground drives, and the last is the output. @param {Loose} record */
function guessPorts(record) {
  const pivoted = pairsOf(record.links).filter(
    ([link, held]) =>
      link !== "ground" &&
      held.length > 1 &&
      held.some((/** @type {string} */ point) => holdersOf(record, point).includes("ground")),
  );
  if (pivoted.length) record.input ??= { link: pivoted[0][0] };
  const driven = pivoted.filter(([link]) => !isCrank(record, link)).pop();
  if (driven) record.output ??= { link: driven[0] };
}

/** With it go the links that are left with no length, and whatever named those. @param {Loose} record @param {string} point */
function removePoint(record, point) {
  const gone = new Set([point]);
  for (const link of holdersOf(record, point)) {
    const left = record.links[link].filter((/** @type {string} */ other) => other !== point);
    if (link !== "ground" && left.length < 2) gone.add(link);
    put(record, ["links", link], gone.has(link) || !left.length ? undefined : left);
  }
  pairsOf(record.points)
    .filter(([name]) => !holdersOf(record, name).length)
    .forEach(([name]) => gone.add(name));
  const namesGone = (/** @type {Loose} */ part) =>
    Object.values(part ?? {})
      .flat()
      .some(name => gone.has(name));
  pairsOf(record.sliders)
    .filter(([, slider]) => namesGone(slider))
    .forEach(([name]) => gone.add(name));
  for (const table of ["points", "sliders", "masses"])
    gone.forEach(name => put(record, [table, name], undefined));
  setInputs(
    record,
    inputsOf(record).filter(input => !namesGone(input)),
  );
  if (namesGone(record.output)) delete record.output;
  for (const list of ["loads", "springs"]) {
    const kept = entriesOf(record[list]).filter(entry => !namesGone(entry));
    put(record, [list], kept.length ? kept : undefined);
  }
}

/** Its links as they are drawn. @param {Loose} record @param {number} pixel @param {string} look @returns {Mark[]} */
export function linesOf(record, pixel, look) {
  const links = pairsOf(record.links).filter(([link]) => link !== "ground");
  const guides = pairsOf(record.sliders).map(([, slider]) => {
    const [at] = placesOf(record, record.links?.[slider?.link]),
      level = at && typeof slider.angle === "number";
    return {
      look: `${look} guide`,
      points: level
        ? [-50, 50].map(length => towards(at, slider.angle, length * pixel))
        : placesOf(record, slider?.along),
    };
  });
  const spans = [...inputsOf(record), ...entriesOf(record.springs)].map(part => ({
    look: `${look} ${inputsOf(record).includes(part) ? "driven" : "guide"}`,
    points: placesOf(record, part?.between),
  }));
  return [
    ...guides,
    ...spans,
    ...links.map(([link, held]) => ({
      look: isCrank(record, link) ? `${look} driven` : look,
      points: placesOf(record, held),
      isClosed: true,
    })),
  ];
}

/** @param {Loose} record @param {number} pixel @param {boolean} moves */
export function drawingOf(record, pixel, moves) {
  /** @type {Handle[]} */
  const handles = pairsOf(record.points)
    .filter(([, at]) => isPoint(at))
    .map(([name, at]) => ({
      label: `Point ${name}`,
      at,
      text: name,
      look: holdersOf(record, name).includes("ground") ? "pivot" : "joint",
      move: (edited, to) => put(edited, ["points", name], to),
      remove: edited => removePoint(edited, name),
    }));
  const marks = linesOf(record, pixel, moves ? "drawn faint" : "drawn");
  return joined(
    { marks, handles },
    loads(record, name => placesOf(record, [name])[0], pixel),
  );
}

/** @type {Tool[]} */
export const DRAWING_TOOLS = [
  {
    name: "Link",
    hint: "Drag from one pin to the next. Links that share a pin are joined there.",
    takes: 2,
    stays: true,
    apply(record, ends) {
      const names = ends.map(at => pointAt(record, at));
      put(record, ["links", unused(record.links, count => `link${count}`)], names);
      guessPorts(record);
    },
  },
  {
    name: "Pivot",
    hint: "Click a pin to fix it to the ground, or to free it.",
    takes: 1,
    stays: true,
    apply(record, [at]) {
      const point = pointAt(record, at),
        holders = holdersOf(record, point);
      if (!holders.includes("ground")) hold(record, "ground", point);
      else if (holders.length > 1)
        put(record, ["links", "ground", record.links.ground.indexOf(point)], undefined);
      else removePoint(record, point);
      guessPorts(record);
    },
  },
  {
    name: "Arm",
    hint: "Drag from a link to a new point that it carries.",
    takes: 2,
    apply: (record, [on, at]) => hold(record, linkAt(record, on), pointAt(record, at)),
  },
  {
    name: "Slider",
    hint: "Drag from a pin along the way that it slides on the ground.",
    takes: 2,
    apply(record, [at, to]) {
      const block = unused(record.links, count => `block${count}`),
        slider = unused(record.sliders, count => `slider${count}`);
      hold(record, block, pointAt(record, at));
      put(record, ["sliders", slider], {
        link: block,
        guide: "ground",
        angle: Math.round(heading(at, to)),
      });
      record.output ??= { slider };
    },
  },
  {
    name: "Cylinder",
    hint: "Drag from its mount to the link that it pushes. It becomes an input.",
    takes: 2,
    apply(record, [from, to]) {
      const link = linkAt(record, to),
        between = [from, to].map(at => pointAt(record, at));
      between.forEach(
        (point, k) => holdersOf(record, point).length || hold(record, k ? link : "ground", point),
      );
      driveBy(record, { between });
      guessPorts(record);
    },
  },
  {
    name: "Input",
    hint: "Click the link or the slider that drives it, or one for each of its freedoms.",
    takes: 1,
    apply: (record, [at]) =>
      driveBy(record, sliderAt(record, at) ?? motorFor(record, linkAt(record, at))),
  },
  {
    name: "Output",
    hint: "Click a point to follow its path, or a link or a slider for its travel.",
    takes: 1,
    apply(record, [at]) {
      const point = pairsOf(record.points).find(
        ([, other]) => isPoint(other) && !distance(at, other),
      )?.[0];
      record.output = sliderAt(record, at) ?? (point ? { point } : { link: linkAt(record, at) });
    },
  },
  {
    name: "Load",
    hint: "Drag from a point in the direction of a force. Set its size in the form.",
    takes: 2,
    apply(record, [at, to]) {
      const link = linkAt(record, at),
        point = pointAt(record, at);
      if (!holdersOf(record, point).length) hold(record, link, point);
      append(record, "loads", { point, force: forceOf(at, to) });
    },
  },
];

/** @param {Loose} record @param {Point} at */
function sliderAt(record, at) {
  const found = pairsOf(record.sliders).find(([, slider]) =>
    placesOf(record, record.links?.[slider?.link]).some(place => !distance(at, place)),
  );
  return found && { slider: found[0] };
}
