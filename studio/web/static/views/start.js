import { get, post, query } from "../api.js";
import { photo } from "../bench/photo.js";
import { append, sheet } from "../bench/sheet.js";
import { drafts, dropDraft } from "../bench/storage.js";
import { ask, button, fileButton, fill, go, h, labelled, select, set, svg } from "../dom.js";
import { thumbnail } from "../parts/figure.js";

const BLANKS = [
  [
    "path",
    "Trace a curve",
    "Sketch the path that a point must follow.",
    "M8 30C4 10 26 4 40 12S66 8 58 26S16 44 8 30Z",
  ],
  [
    "motion",
    "Move a body",
    "Place the poses that it must pass through.",
    "M4 28h16v9h-16zM24 14l15 -5l3 9l-15 5zM50 4h9v16h-9z",
  ],
  [
    "function",
    "Follow a function",
    "Shape the output against the input.",
    "M4 36H14C24 36 22 8 32 8H40C50 8 48 36 60 36",
  ],
  [
    "mechanism",
    "Draw a mechanism",
    "Join links, see it move, and tune it.",
    "M12 36L20 18L48 6L54 36M7 36h10M49 36h10",
  ],
];

/** @param {{name: string, text: string}} opened */
function begin(opened, isSaved = false) {
  sheet.open({ name: opened.name, text: opened.text, saved: isSaved ? opened.text : undefined });
  go("/design");
}

/** On the workbench, a picture goes under the canvas, and a table or a drawing becomes the target or a region. @param {File} file */
export async function dropFile(file) {
  const isAtBench = location.pathname === "/design";
  if (file.type.startsWith("image/") && !/\.(svg|dxf)$/i.test(file.name)) {
    if (!isAtBench) begin(await get("examples/new-path"));
    return photo.open(file);
  }
  const uploaded = await post(`uploads${query({ name: file.name })}`, file);
  if (!(isAtBench && uploaded.file && ["function", "path", "motion"].includes(sheet.record.task)))
    return begin(uploaded);
  const named = { file: "../".repeat(sheet.memo.name.split("/").length - 1) + uploaded.file };
  const use = /\.(svg|dxf)$/i.test(file.name) ? await useOf(file.name) : "target";
  if (use === "target") await sheet.edit(record => (record.target = named), "start over");
  else if (use) await sheet.edit(record => append(record, "space", { keep: use, ...named }));
}

/** What a drawing is for. A path that has no target yet takes it as that. @param {string} name */
async function useOf(name) {
  const isPath = sheet.record.task === "path";
  if (isPath && !sheet.record.target) return "target";
  const uses = [
    ["target", "the path to trace"],
    ["inside", "a room to stay in"],
    ["outside", "an obstacle"],
  ];
  const choice = select(uses.slice(isPath ? 0 : 1), "");
  return (await ask(`What does ${name} show?`, "Use it", labelled("It is", choice)))
    ? choice.value
    : null;
}

function draftsOf() {
  const cards = drafts().map(({ memo }) => {
    const open = button(memo.name, () => {
      sheet.open(memo);
      go("/design");
    });
    const discard = async () => {
      if (!(await ask(`Discard your changes to ${memo.name}?`, "Discard"))) return;
      dropDraft(memo);
      card.remove();
    };
    const card = h(
      "span",
      { class: "row" },
      open,
      button("Discard", discard, { class: "quiet", "aria-label": `Discard ${memo.name}` }),
    );
    return card;
  });
  return (
    cards.length > 0 && [
      h("h2", {}, "Changed, but not saved"),
      h("div", { class: "row wrap" }, cards),
    ]
  );
}

/** @param {HTMLElement} main */
export async function startView(main) {
  /** @type {[{examples: Record<string, Loose>[], files: string[]}, Record<string, Scene>]} */
  const [{ examples, files }, scenes] = await Promise.all([
    get("start"),
    fetch("/static/gallery.json").then(response => response.json()),
  ]);
  const card = (/** @type {string} */ name, /** @type {Child[]} */ ...content) =>
    h(
      "button",
      { type: "button", class: "card", onclick: async () => begin(await get(`examples/${name}`)) },
      content,
    );
  const blanks = BLANKS.map(([name, title, about, d]) =>
    card(
      `new-${name}`,
      svg(
        "svg",
        { viewBox: "0 0 64 42", class: "icon", "aria-hidden": "true" },
        svg("path", { d }),
      ),
      h("strong", {}, title),
      h("span", { class: "aside" }, about),
    ),
  );
  const gallery = (
    /** @type {string} */ title,
    /** @type {string} */ command,
    /** @type {boolean} */ isMachine,
  ) => [
    h("h2", {}, title),
    h(
      "div",
      { class: "cards" },
      examples
        .filter(
          example =>
            scenes[example.name] && example.command === command && example.is_machine === isMachine,
        )
        .map(({ name, about }) =>
          card(
            name,
            thumbnail(scenes[name]),
            h("strong", {}, name),
            h("span", { class: "aside" }, about),
          ),
        ),
    ),
  ];
  fill(
    set(main, { class: "page" }),
    h("h1", {}, "What must it do?"),
    h("div", { class: "cards blanks" }, blanks),
    h(
      "div",
      { class: "row wrap" },
      fileButton("Open a file…", ".toml,.csv,.tsv,.txt,.dat,.xlsx,.svg,.dxf,image/*", dropFile),
      h(
        "span",
        { class: "aside" },
        "Or drop a problem file, a table, an SVG or DXF drawing, or a photo on this page.",
      ),
    ),
    draftsOf(),
    files.length > 0 && [
      h("h2", {}, "In this folder"),
      h(
        "div",
        { class: "row wrap" },
        files.map(name => button(name, async () => begin(await get("files", { name }), true))),
      ),
    ],
    gallery("Linkages to find", "run", false),
    gallery("Linkages to move", "analyse", false),
    gallery("Manipulators to size", "run", true),
    gallery("Manipulators to move", "analyse", true),
  );
}
