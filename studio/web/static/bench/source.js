import { send } from "../api.js";
import { ask, attempt, button, fill, h, labelled, set, tell } from "../dom.js";
import { sheet } from "./sheet.js";
import { dropDraft } from "./storage.js";

const PAUSE = 250; // milliseconds without typing, after which the text is read

/** The sheet as text, and its file. */
export class Source {
  #timer = 0;
  #text = h("textarea", {
    "aria-label": "The file",
    spellcheck: "false",
    oninput: () => this.#typed(),
  });
  #name = h("input", { spellcheck: "false", onchange: () => this.#rename() });
  #saving = button("Save", () => this.save());
  #fault = h("div");
  root = h(
    "div",
    { class: "source" },
    h("div", { class: "row" }, labelled("Name", this.#name), this.#saving),
    this.#text,
    this.#fault,
  );

  /** @param {Fault | null} fault */
  show(fault) {
    const { name, text, saved } = sheet.memo;
    if (this.#text.value !== text) this.#text.value = text;
    if (this.#name !== document.activeElement) this.#name.value = name;
    fill(this.#saving, saved === text ? "Saved" : "Save");
    set(this.#text, { "aria-invalid": fault && "true" });
    const jump =
      fault?.line &&
      button(`Go to line ${fault.line}`, () => this.#select(fault.line ?? 1), { class: "quiet" });
    fill(
      this.#fault,
      fault && h("p", { class: "fault" }, fault.message, jump),
      sheet.read.notes.map(note => h("p", { class: "aside" }, note)),
    );
  }

  async save() {
    // A field gives up its value only when it is left.
    const field = document.activeElement;
    if (field instanceof HTMLInputElement) {
      field.blur();
      field.focus();
    }
    await sheet.settled;
    const { name, text } = sheet.sent;
    // The file may change again while the question is open.
    for (let replaces = sheet.memo.saved; ;) {
      const { saved, text: there } = await send("PUT", "files", { name, text, replaces });
      if (saved) break;
      if (!(await ask(`${name} holds other text. Replace it?`, "Replace"))) return;
      replaces = there;
    }
    dropDraft(sheet.memo);
    sheet.remember({ saved: text });
    fill(this.#saving, "Saved");
    tell(`Saved ${name}.`);
  }

  #typed() {
    sheet.type(this.#text.value);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      attempt(() => sheet.refresh("type")),
      PAUSE,
    );
  }

  #rename() {
    const name = this.#name.value.trim() || sheet.memo.name;
    sheet.remember({ name: name.endsWith(".toml") ? name : `${name}.toml`, saved: undefined });
    return sheet.refresh("type");
  }

  /** @param {number} line */
  #select(line) {
    const lines = this.#text.value.split("\n"),
      end = lines.slice(0, line).join("\n").length;
    this.#text.focus();
    this.#text.setSelectionRange(end - (lines[line - 1]?.length ?? 0), end);
  }
}
