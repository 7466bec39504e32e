// The engine's replies, as elements.

import { button, counted, element } from "./dom.js";

/** @import { Change, Citation, Decision, Diagnostic, Diff, Explanation, Log, Place, Verdicts, Walk } from "./types.d.ts" */
/** @typedef {(place: Place) => void} GoTo */

const MOST_ITEMS = 100;
const MOST_STEPS = 600;

/**
 * Shows the first of many things, and says how many are left out.
 *
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Node} view
 */
export function firstOf(items, view, most = MOST_ITEMS) {
  const rest = items.length > most ? [element("p", "dim", `and ${items.length - most} more, not shown`)] : [];
  return [...items.slice(0, most).map(view), ...rest];
}

/** @param {string} sentence of the engine's, which puts syntax in backticks */
function withCode(sentence) {
  return sentence.split(/(?<!\S)`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "", part) : new Text(part)));
}

/** @param {string[]} notes */
export function notesView(notes) {
  return firstOf(notes, (note) => element("p", "note", withCode(note)));
}

/**
 * @param {string} kind
 * @param {string} text its first words are set in bold
 */
export function verdictView(kind, text) {
  const end = text.search(/[:;,]|$/);
  return element("p", `verdict ${kind}`, element("strong", "", text.slice(0, end)), text.slice(end));
}

/**
 * @param {string} title
 * @param {Node[]} content
 */
function section(title, content) {
  return content.length ? [element("h3", "", title), ...content] : [];
}

/**
 * @param {Diagnostic} diagnostic
 * @param {string} kind
 * @param {GoTo} goTo
 */
export function diagnosticView({ message, places }, kind, goTo) {
  const links = places.map((place, index) => {
    const name = `${place.file}:${place.line}:${place.column}`;
    return button("link", index ? `included from ${name}` : name, () => goTo(place));
  });
  const advice = message.replace(/ in the include directories;.* -I or -b$/, "; add it under Included files");
  return element("p", `diagnostic ${kind}`, links.slice(0, 1), ` ${kind}: ${advice} `, links.slice(1));
}

/** @param {Decision} decision */
export function decisionView({ outcome, decision, log, notes }) {
  const lines = log.map((line) => element("p", "logged", element("span", "dim", "log: "), line));
  return [verdictView(outcome, decision), ...lines, ...notesView(notes)];
}

/**
 * @param {Citation} citation
 * @param {GoTo} goTo
 */
function citationView({ role, part, rule, details, places: [place] }, goTo) {
  const lines = details.map((line) =>
    element("div", "dim", place && line.startsWith(`at ${place.file}:`) ? button("link", line, () => goTo(place)) : withCode(line)),
  );
  return element("div", `card ${role}`, element("span", "part", part), " ", element("code", "", rule), lines);
}

/**
 * @param {Explanation} explanation
 * @param {GoTo} goTo
 */
export function explanationView({ citations, notes, suggestions }, goTo) {
  const cures = suggestions.map(({ profile, rule }) =>
    element("div", "card suggestion", element("span", "part", `add to ${profile}:`), " ", element("code", "", rule)),
  );
  return [
    ...section("Why", [...firstOf(citations, (citation) => citationView(citation, goTo)), ...notesView(notes)]),
    ...section("To allow it", cures),
  ];
}

/** @param {number} byte */
function glyph(byte) {
  return byte > 0x20 && byte < 0x7f ? String.fromCharCode(byte) : byte.toString(16).padStart(2, "0");
}

/** @param {Walk} walk */
function ending({ steps, granted, lacking }) {
  const death = steps.findIndex(({ state }) => state === 0);
  const last = steps.at(-1);
  const grants = granted.length ? `grants ${granted.join(", ")}` : "";
  if (death >= 0) {
    const still = grants && ` Even so, the profile ${grants}.`;
    return `Dies at byte ${death + 1} of ${steps.length}: the rules grant nothing that begins this way.${still}`;
  }
  if (last?.accepts) return `Accepts in state ${last.state}${grants && `, which ${grants}`}.`;
  const lacks = `does not grant ${lacking.join(", ") || "what was asked"}`;
  return `Ends in state ${last?.state ?? 0}, which ${grants && `${grants}, but `}${lacks}.`;
}

/** @param {Walk} walk */
function walkView(walk) {
  /**
   * @param {string} kind
   * @param {string} byte
   * @param {number} state
   */
  const cell = (kind, byte, state) => element("span", `step ${kind}`, element("b", "", byte), element("i", "", `${state}`));
  let previous = walk.start;
  const cells = firstOf(
    walk.steps,
    ({ byte, state, accepts }) => {
      const kind = accepts ? "accepts" : state !== 0 ? "" : previous !== 0 ? "dies" : "dead";
      previous = state;
      return cell(`${kind}${glyph(byte).length > 1 ? " hex" : ""}`, glyph(byte), state);
    },
    MOST_STEPS,
  );
  return element(
    "div", "walk",
    element("p", "dim", `${walk.profile}: ${walk.kind} rules, in an automaton of ${counted(walk.states, "state")}`),
    element("div", "steps", cell("start", "start", walk.start), cells),
    element("p", "", ending(walk)),
  );
}

/** @param {Walk[]} walks */
export function walksView(walks) {
  const legend = "Under each byte is the state that it leads to. Green accepts, and 0 is dead.";
  const none = "No automaton of rules was walked: a mask, an attachment, a mode or the lack of such rules settled this.";
  return section("The walk", [...firstOf(walks, walkView, 8), element("p", "dim", walks.length ? legend : none)]);
}

/**
 * @param {Log} log
 * @param {GoTo} goTo
 * @param {(label: string, request: string) => void} ask
 */
export function logView({ entries, notes }, goTo, ask) {
  const views = firstOf(entries, ({ status, logged, firstLine, count, label, request, problem, explanation }) => {
    const lines = count === 1 ? `at line ${firstLine}` : `${count} times from line ${firstLine}`;
    return element(
      "article", "",
      element("p", "dim", `${status.replaceAll("-", " ")}: logged as ${logged} ${lines}`),
      label ? element("p", "asked", element("code", "", `${label}: ${request}`), " ", button("link", "Ask this, and show the walk", () => ask(label, request))) : "",
      explanation
        ? [verdictView(explanation.outcome, explanation.decision), ...explanationView(explanation, goTo)]
        : verdictView("unknown", `no answer: ${problem}`),
    );
  });
  const hint = entries.some(({ label, explanation }) => label && !explanation)
    ? [element("p", "dim", "If you lack the profile's text, empty the policy: the log is then read by itself.")]
    : [];
  return [...notesView(notes), ...views, ...hint];
}

/** @param {Change} change */
function changeView({ kind, topic, detail, wider, reason, examples, moreExamples }) {
  const sign = { gained: "+", lost: "−", changed: "~", logging: "~" }[kind];
  const shown = topic === "capability" ? [] : [...examples, ...(moreExamples ? ["..."] : [])];
  return element(
    "div", `card ${wider ? "wider" : ""}`,
    element("span", "part", `${sign} ${topic}${detail && `: ${detail}`}`),
    wider ? element("span", "tag", "wider") : "",
    shown.map((example) => element("div", "", element("code", "", example))),
    reason && element("div", "dim", reason),
  );
}

/** @param {Diff} diff */
export function diffView({ wider, changes, notes }) {
  const profiles = [...new Set(changes.map(({ profile }) => profile))];
  const differ = profiles.length === 1 ? "1 profile differs" : `${profiles.length} profiles differ`;
  const summary = wider
    ? `wider: ${differ}, and a task may do more than under the earlier version`
    : profiles.length ? `no wider: ${differ}` : "no differences";
  const views = firstOf(profiles, (name) =>
    element("div", "", section(`profile ${name}`, firstOf(changes.filter(({ profile }) => profile === name), changeView))),
  );
  return [verdictView(wider ? "denied" : "allowed", summary), ...notesView(notes), ...views];
}

/**
 * @param {string} name
 * @param {Verdicts} reply
 */
export function verdictsView(name, { verdicts }) {
  const loading = verdicts.filter(({ loads }) => loads).length;
  const rows = verdicts.map(({ kernel: [own = "", ...others], loads, notes }) =>
    element(
      "tr", "",
      element("th", "", own, element("span", "dim", ` ${others.join(", ")}`)),
      element("td", loads ? "ok" : "refused", loads ? "ok" : "refused"),
      element("td", "dim", firstOf(notes, (note) => element("div", "", note), 5)),
    ),
  );
  const kind = loading === verdicts.length ? "allowed" : loading ? "complained" : "denied";
  return [verdictView(kind, `${loading} of ${verdicts.length} kernels load it: ${name}`), element("table", "", rows)];
}
