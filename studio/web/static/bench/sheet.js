import { post } from "../api.js";
import { Refusal } from "../dom.js";

const KEPT = "sheet", UNDONE = 200;

/** What a sheet is remembered by. `saved` is the text of its file. @typedef {{name: string, text: string, saved?: string, run?: number, trial?: number, search?: number}} Memo */
/** @typedef {"open" | "edit" | "start over" | "type" | "undo" | "preview"} Cause */

/** The open file. Its text is the truth, and the server reads the rest from that. It sends "change". */
class Sheet extends EventTarget {
  /** @type {Memo} */
  memo = JSON.parse(localStorage.getItem(KEPT) ?? "null") ?? { name: "", text: "" };
  /** What the server last made of it. @type {{kind?: string, record: Loose, form: Group[], fault: Fault | null, notes: string[], fingerprint?: string, graph?: Point[][], machine?: Loose}} */
  read = { record: {}, form: [], fault: null, notes: [] };
  /** The content, with the changes that are on their way to the server. @type {Loose} */
  record = {};
  /** The content as a drag in progress would leave it. @type {Loose} */
  draft = null;
  /** @type {Cause} */
  cause = "open";
  /** @type {Memo[]} */
  past = [];
  /** @type {Memo[]} */
  future = [];
  /** @type {Promise<unknown>} */
  settled = Promise.resolve();
  #pending = 0;
  #typedAt = 0;

  get sent() {
    return { name: this.memo.name, text: this.memo.text };
  }

  get stem() {
    return this.memo.name.replace(/^.*\/|\.toml$/g, "");
  }

  /** A new sheet lacks its target, which is no mistake yet. */
  get isBlank() {
    return this.read.kind !== "manipulator" && !this.read.fault?.line && !["target", "links", "variables"].some(key => key in this.record);
  }

  /** @param {Partial<Memo>} changes */
  remember(changes) {
    this.memo = { ...this.memo, ...changes };
    try {
      localStorage.setItem(KEPT, JSON.stringify(this.memo));
    } catch {
      localStorage.removeItem("photo"); // the drawing matters more
      localStorage.setItem(KEPT, JSON.stringify(this.memo));
    }
  }

  /** The sheet that was open can be had back with undo. @param {Memo} memo */
  open(memo) {
    this.#keep();
    this.memo = memo;
    this.remember({});
    this.read = { record: {}, form: [], fault: null, notes: [] };
  }

  /** @param {string} text */
  type(text) {
    if (performance.now() - this.#typedAt > 1000) this.#keep();
    this.#typedAt = performance.now();
    this.remember({ text });
  }

  /** @param {(record: Loose) => void} change @param {Cause} cause */
  edit(change, cause = "edit") {
    const before = this.record, after = structuredClone(before);
    this.draft = null;
    if (this.read.fault?.line) throw new Refusal(`The file has a fault on line ${this.read.fault.line}. Mend that first.`);
    change(after);
    const keys = Object.keys({ ...before, ...after }).filter(key => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
    if (keys.includes("target") && after.objective) keys.push("objective"); // a drawing's file may have implied it
    this.record = after;
    this.#announce("preview");
    return keys.length ? this.refresh(cause, Object.fromEntries(keys.map(key => [key, after[key] ?? null]))) : this.settled;
  }

  /** @param {((record: Loose) => void) | null} change */
  preview(change) {
    this.draft = change && structuredClone(this.record);
    change?.(this.draft);
    this.#announce("preview");
  }

  /** @param {boolean} isForward */
  async travel(isForward) {
    await this.settled;
    const memo = (isForward ? this.future : this.past).pop(), { name, saved } = this.memo;
    if (!memo) return;
    (isForward ? this.past : this.future).push(this.memo);
    this.memo = memo;
    this.remember(memo.name === name ? { saved } : {});
    await this.refresh(memo.name === name ? "undo" : "open");
  }

  /** @param {Cause} cause @param {Loose} [changes] */
  refresh(cause, changes) {
    const read = async () => {
      const answer = await post("sheet", { ...this.sent, changes }).finally(() => this.#pending--);
      if (changes && answer.text !== this.memo.text) {
        this.#keep();
        this.remember({ text: answer.text });
      }
      const { kind, record, form, graph, machine } = this.read;
      this.read = answer.record ? answer : { kind, record, form, graph, machine, ...answer };
      if (this.#pending) return;
      this.record = this.read.record;
      this.#announce(cause);
    };
    this.#pending++;
    const reading = this.settled.then(read);
    this.settled = reading.catch(() => {}); // its caller is told
    return reading;
  }

  #keep() {
    if (this.memo.name) this.past = [...this.past.slice(-UNDONE), this.memo];
    this.future = [];
  }

  /** @param {Cause} cause */
  #announce(cause) {
    this.cause = cause;
    this.dispatchEvent(new Event("change"));
  }
}

export const sheet = new Sheet();

/** @param {Loose} record @param {Path} path */
export const valueAt = (record, path) => path.reduce((inner, key) => inner?.[key], record);

/** With no value it is removed, and so is any table or list that is left empty. @param {Loose} record @param {Path} path @param {Loose} value */
export function put(record, [key, ...rest], value) {
  if (rest.length) {
    if (typeof record[key] !== "object") record[key] = {};
    put(record[key], rest, value);
    value = Object.keys(record[key]).length ? record[key] : undefined;
  }
  if (value !== undefined) record[key] = value;
  else if (Array.isArray(record)) record.splice(Number(key), 1);
  else delete record[key];
}

/** A file may hold anything where a list of tables is due. @param {Loose} value @returns {Loose[]} */
export const entriesOf = value => (Array.isArray(value) ? value : []);

/** Loads need a unit of length. @param {Loose} record @param {string} key @param {Loose} entry */
export function append(record, key, entry) {
  record[key] = [...entriesOf(record[key]), entry];
  if (key !== "space" && !record.mechanism?.unit) record.unit ??= "mm";
}
