import { element } from "./dom.js";

/** @typedef {{ line: number, column: number, kind: string, message: string }} Mark */

/** Longer text is neither coloured nor numbered, which would slow each keystroke. */
const LONGEST_PAINTED = 60_000;
const MOST_PAINTED_LINES = 1500;

/** Colours only: a comment, a variable, a refusal, or another keyword. */
const COLOURED =
  /((?<!\S)#(?!include).*)|(@\{\w+\})|(?<!\S)(?:(deny)|#?include|abi|profile|hat|owner|audit|allow|alias|capability|network|unix|dbus|signal|ptrace|u?mount|remount|pivot_root|change_profile|link|userns|mqueue|io_uring|set)(?![^\s,])/g;

/** A textarea with invisible text, over a copy of that text with line numbers, colours and marks. */
export class Editor {
  #input;
  #copy = element("div", "copy");
  /** @type {Mark[]} */
  #marks = [];

  /**
   * @param {HTMLTextAreaElement} input
   * @param {(text: string) => void} onEdit
   */
  constructor(input, onEdit) {
    this.#input = input;
    this.#copy.ariaHidden = "true";
    input.before(this.#copy);
    input.addEventListener("input", () => {
      this.mark([]);
      onEdit(input.value);
    });
  }

  /** @param {string} text */
  show(text) {
    this.#input.value = text;
    this.mark([]);
  }

  /** @param {Mark[]} marks */
  mark(marks) {
    this.#marks = marks;
    const text = this.#input.value;
    const lines = text.length > LONGEST_PAINTED ? [] : text.split("\n");
    const plain = lines.length === 0 || lines.length > MOST_PAINTED_LINES;
    this.#input.parentElement?.classList.toggle("plain", plain);
    this.#copy.replaceChildren(...(plain ? [] : lines.map((line, index) => this.#paint(line, index + 1))));
  }

  /**
   * @param {string} text
   * @param {number} number
   */
  #paint(text, number) {
    const mark = this.#marks.find(({ line }) => line === number);
    if (!mark?.message) return element("div", `line ${mark?.kind ?? ""}`, colour(text));
    const start = Math.min(mark.column - 1, text.length);
    const end = start + (/^[^\s,]*/.exec(text.slice(start))?.[0].length || 1);
    const fault = element("u", "", text.slice(start, end));
    return element("div", `line ${mark.kind}`, colour(text.slice(0, start)), fault, colour(text.slice(end)));
  }

  /**
   * Puts the caret at a place, and brings it into view.
   *
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const before = this.#input.value.split("\n", line - 1);
    const at = before.reduce((sum, text) => sum + text.length + 1, column - 1);
    this.#input.setSelectionRange(at, at);
    this.#input.focus({ preventScroll: true });
    this.#copy.children[line - 1]?.scrollIntoView({ block: "center" });
  }
}

/** @param {string} text */
function colour(text) {
  /** @type {Node[]} */
  const parts = [];
  let done = 0;
  for (const found of text.matchAll(COLOURED)) {
    const kind = found[1] ? "comment" : found[2] ? "variable" : found[3] ? "refusal" : "keyword";
    parts.push(new Text(text.slice(done, found.index)), element("span", kind, found[0]));
    done = found.index + found[0].length;
  }
  return [...parts, new Text(text.slice(done))];
}
