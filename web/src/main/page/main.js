// Keeps the state, the controls and the URL in step, and asks the engine after each change.

import { button, byId, counted, element, fill } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { EXAMPLES } from "./examples.js";
import { emptyState, fromBase64, readFragment, toBase64, writeFragment } from "./link.js";
import { standIns } from "./stand-ins.js";
import {
  decisionView, diagnosticView, diffView, explanationView, firstOf, logView, notesView, verdictsView, verdictView, walksView,
} from "./views.js";

/** @import { Mark } from "./editor.js" */
/** @import { State } from "./link.js" */
/** @import { Catalogue, Compilation, Draft, Failure, Place } from "./types.d.ts" */

const USUAL_SECONDS = 20;
const LONG_SECONDS = 300;
const TYPING_MILLISECONDS = 250;
/** Chromium takes no URL over 2 MiB, and Firefox none over 1 MiB. */
const LONGEST_LINK = 1_000_000;
const LARGEST_FILE = 32 << 20;
/** A browser stalls while it lays out a longer text. */
const LARGEST_TEXT = 2 << 20;
/** What messages call the two texts. */
const POLICY = "policy";
const EARLIER = "earlier";

const engine = new Engine(byId("engine", HTMLScriptElement).text);
const labelInput = byId("label", HTMLInputElement);
const requestInput = byId("request", HTMLTextAreaElement);
const kernelSelect = byId("kernel", HTMLSelectElement);
const exampleSelect = byId("example", HTMLSelectElement);
const editor = new Editor(byId("policy", HTMLTextAreaElement), edit);
const earlierEditor = new Editor(byId("before", HTMLTextAreaElement), (before) => change({ before }));

const state = emptyState();
/** @type {Catalogue | undefined} */
let catalogue;
/** @type {Map<string, string>} */
let builtIn = new Map();
/** The included file that the editor shows; empty for the policy. */
let openFile = "";
/** Errors, warnings and deciding rules, in that order. @type {(Mark & Place)[]} */
let marks = [];
/** @type {Compilation | undefined} */
let compilation;
/** @type {number | undefined} */
let pending;

/**
 * Changes the state. The old answer is faded at once, and a new one follows.
 *
 * @param {Partial<State>} fields
 */
function change(fields, delay = TYPING_MILLISECONDS, seconds = USUAL_SECONDS) {
  Object.assign(state, fields);
  engine.cancel();
  engine.seconds = seconds;
  clearTimeout(pending);
  byId("main", HTMLElement).ariaBusy = "true";
  pending = setTimeout(async () => {
    saveLink();
    await answer();
    byId("main", HTMLElement).ariaBusy = "false";
  }, delay);
}

/**
 * Changes the state other than by typing, so the controls must follow.
 *
 * @param {Partial<State>} fields
 */
function show(fields) {
  change(fields, 0);
  labelInput.value = state.label;
  requestInput.value = state.request;
  earlierEditor.show(state.before);
  const example = EXAMPLES.findIndex((one) => one.state.policy === state.policy && (one.state.request ?? "") === state.request);
  exampleSelect.selectedIndex = example + 1;
  fill("lesson", EXAMPLES[example]?.lesson ?? "");
  byId("verify-own", HTMLElement).hidden = !state.compiledName;
  for (const tab of document.querySelectorAll("[data-view]")) {
    const view = tab.getAttribute("data-view") ?? "";
    tab.ariaPressed = `${view === state.view}`;
    byId(`${view}-view`, HTMLElement).hidden = view !== state.view;
  }
  marks = [];
  open(state.files.has(openFile) || builtIn.has(openFile) ? openFile : "");
}

/**
 * Like {@link show}, for a change that loses text: the browser's Back button brings that back.
 *
 * @param {Partial<State>} fields
 */
function navigate(fields) {
  saveLink();
  history.pushState(null, "");
  openFile = "";
  show(fields);
}

function saveLink() {
  let fragment = "";
  try {
    fragment = writeFragment(state);
    // What no link can hold is kept in the history, so that Back and reloading still find it.
    if (fragment.length > LONGEST_LINK) history.replaceState(state, "", "#");
    else history.replaceState(null, "", `#${fragment}`);
  } catch {
    fragment = "";
  }
  const share = byId("share", HTMLButtonElement);
  share.disabled = !fragment || fragment.length > LONGEST_LINK;
  share.textContent = share.disabled ? "No link can hold this" : "Copy link";
}

function followLink() {
  openFile = "";
  tell("");
  try {
    show(location.hash.length > 1 ? readFragment(location.hash.slice(1)) : { ...emptyState(), ...(history.state ?? EXAMPLES[0]?.state) });
  } catch (error) {
    show(emptyState());
    tell(`The link is damaged or cut short, so none of it was used: ${error instanceof Error ? error.message : error}.`);
  }
}

/** @param {string} message */
function tell(message) {
  fill("alert", message);
}

/** @param {string} text */
function edit(text) {
  marks = [];
  if (openFile) state.files.set(openFile, text);
  change(openFile ? {} : { policy: text });
}

/** @param {string} name of an included file, or empty for the policy */
function open(name) {
  openFile = name;
  editor.show(name ? (state.files.get(name) ?? builtIn.get(name) ?? "") : state.policy);
  showMarks();
  showFiles();
}

/** @param {Place} place */
function goTo({ file, line, column }) {
  if (file === EARLIER) return earlierEditor.goTo(line, column);
  open(file === POLICY ? "" : file);
  editor.goTo(line, column);
}

/**
 * @param {string} kind
 * @param {{ places: Place[], message?: string }[]} items
 */
function addMarks(kind, items) {
  for (const { places, message = "" } of items.slice(0, 100)) {
    marks.push(...places.map((place) => ({ ...place, kind, message })));
  }
  showMarks();
}

function showMarks() {
  editor.mark(marks.filter(({ file }) => file === (openFile || POLICY)));
  earlierEditor.mark(marks.filter(({ file }) => file === EARLIER));
}

function showFiles() {
  const tag = () => element("span", "tag", "stand-in");
  fill("open-file", openFile || "Policy", openFile && !state.files.has(openFile) ? tag() : "");
  byId("back", HTMLElement).hidden = !openFile;
  /** @param {string} name */
  const remove = (name) => {
    state.files.delete(name);
    show({});
  };
  const names = [...[...state.files.keys()].sort(), ...[...builtIn.keys()].filter((name) => !state.files.has(name))];
  fill("files", firstOf(names, (name) =>
    element("li", "", button("link", name, () => open(name)), state.files.has(name) ? button("small", "Remove", () => remove(name)) : tag()), 2000));
}

/**
 * @param {string} name
 * @param {string} text
 * @returns {Draft}
 */
function draft(name, text) {
  return { name, text, kernel: state.kernel, files: [...builtIn, ...state.files] };
}

/** @param {Failure} failure */
function failureView({ problem, timedOut }) {
  const again = button("", "Try for five minutes", () => change({}, 0, LONG_SECONDS));
  return [verdictView("unknown", `no answer: ${problem}`), ...(timedOut ? [again] : [])];
}

async function answer() {
  if (!catalogue) {
    const reply = await engine.call("catalogue");
    if ("problem" in reply) return fill("answer", failureView(reply));
    catalogue = reply;
    builtIn = standIns(reply.abis);
  }
  showKernels(catalogue);
  showFiles();
  const dropped = state.view === "verify" && state.compiledName;
  if (dropped) await verify(dropped, fromBase64(state.compiled));
  const compiled = await compile();
  if (dropped) return;
  if (state.view === "ask" && state.request && !state.policy.trim()) await explainLog(compiled);
  else if ("problem" in compiled) fill("answer", failureView(compiled));
  else if (state.view === "verify") await verify(`the policy, compiled for ${compiled.kernel}`, compiled.bytes);
  else if (state.view === "compare") await compare();
  else await ask(state.label.trim() || (compiled.profiles[0] ?? ""), state.request.trim());
}

/**
 * @param {string} name
 * @param {Int8Array} file
 */
async function verify(name, file) {
  const reply = await engine.call("verify", name, file);
  fill("answer", "problem" in reply ? failureView(reply) : verdictsView(name, reply));
}

/** @param {Catalogue} known */
function showKernels({ kernels, defaultKernel }) {
  const options = kernels.map(([own = "", ...others]) => new Option(others.length ? `${own} (${others.join(", ")})` : own, own));
  options.unshift(new Option(`${defaultKernel} (default)`, ""));
  if (!options.some(({ value }) => value === state.kernel)) options.push(new Option(state.kernel, state.kernel));
  kernelSelect.replaceChildren(...options);
  kernelSelect.value = state.kernel;
}

async function compile() {
  const reply = await engine.call("compile", draft(POLICY, state.policy));
  const [kind, diagnostics] = "problem" in reply ? ["error", reply.errors] : ["warning", reply.warnings];
  compilation = "problem" in reply ? undefined : reply;
  marks = [];
  addMarks(kind, diagnostics);
  fill("diagnostics", firstOf(diagnostics, (one) => diagnosticView(one, kind, goTo)), notesView(compilation?.notes ?? []));
  byId("download", HTMLElement).hidden = !compilation;
  const profiles = compilation?.profiles ?? [];
  labelInput.placeholder = profiles[0] ?? "";
  fill("labels", [...profiles.slice(0, 500), "unconfined"].map((name) => new Option(name)));
  fill("status", compilation
    ? `${counted(profiles.length, "profile")}, ${counted(compilation.bytes.length, "byte")} for ${compilation.kernel}`
    : diagnostics.length ? counted(diagnostics.length, "error") : "not compiled");
  showStandIns();
  return reply;
}

/** @param {string[]} others files that the answer rests on, besides the policy's */
function showStandIns(others = []) {
  const used = [...new Set([...(compilation?.included ?? []), ...others])].filter((name) => builtIn.has(name) && !state.files.has(name));
  fill("stand-ins", used.length ? `Uses stand-ins, not your system's files: ${used.join(", ")}.` : "");
}

/**
 * Several lines, and a line that is not a request, are read as a log.
 *
 * @param {string} label
 * @param {string} request
 */
async function ask(label, request) {
  if (!request) return fill("answer", element("p", "dim", "Type a request, such as /etc/passwd r, or paste lines from a log."));
  if (request.includes("\n")) return explainLog();
  const policy = draft(POLICY, state.policy);
  const decision = await engine.call("query", policy, label, request);
  if ("problem" in decision) return decision.timedOut ? fill("answer", failureView(decision)) : explainLog(decision);
  if (!decision.walks) {
    return fill("answer", decisionView(decision), element("p", "dim", "Add permissions, such as r or rw, to see the rules and the walk."));
  }
  const why = element("div", "", element("p", "dim", "Looking for the rules…"));
  fill("answer", decisionView(decision), why, walksView(decision.walks));
  const explanation = await engine.call("explain", policy, label, request);
  if ("problem" in explanation) return why.replaceChildren(...notesView([`The rules were not found: ${explanation.problem}.`]));
  why.replaceChildren(...explanationView(explanation, goTo));
  markRules(explanation.citations);
}

/** @param {Failure | Compilation} [otherwise] why there is no answer, should the request be no log either */
async function explainLog(otherwise) {
  const log = await engine.call("explainLog", draft(POLICY, state.policy), state.request);
  if (!("problem" in log) && log.entries.length > 0) {
    for (const { explanation } of log.entries.slice(0, 10)) markRules(explanation?.citations ?? []);
    return fill("answer", logView(log, goTo, (label, request) => navigate({ label, request })));
  }
  const failure = "problem" in log ? log : { problem: log.notes[0] ?? "the log holds no decision of AppArmor's", errors: [] };
  const isLog = /\n|apparmor=/.test(state.request.trim());
  fill("answer", failureView(!isLog && otherwise && "problem" in otherwise ? otherwise : failure));
}

/** @param {{ role: string, places: Place[] }[]} citations */
function markRules(citations) {
  for (const role of ["denied", "granted", "near"]) addMarks(role, citations.filter((one) => one.role === role));
}

async function compare() {
  if (!state.before.trim()) return fill("answer", element("p", "dim", "Paste the earlier version, or copy the policy here and then edit it."));
  const diff = await engine.call("diff", draft(EARLIER, state.before), draft(POLICY, state.policy));
  if (!("problem" in diff)) {
    showStandIns(diff.includedBefore);
    return fill("answer", diffView(diff));
  }
  addMarks("error", diff.errors);
  const problem = diff.errors.length ? "the earlier version does not compile" : diff.problem;
  fill("answer", failureView({ ...diff, problem }), firstOf(diff.errors, (one) => diagnosticView(one, "error", goTo)));
}

/**
 * @param {Uint8Array} bytes
 * @returns {string | undefined} nothing unless they are UTF-8 text, since guessing could change a path
 */
function asText(bytes) {
  try {
    return bytes.includes(0) ? undefined : new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * @param {File} file
 * @returns {Promise<Uint8Array | undefined>}
 */
async function bytesOf(file) {
  return file.size > LARGEST_FILE ? undefined : file.arrayBuffer().then((all) => new Uint8Array(all), () => undefined);
}

/**
 * Text becomes the log or the policy. Anything else is taken for a compiled file.
 *
 * @param {File[]} files
 */
async function receive([file, ...others]) {
  const bytes = file && others.length === 0 ? await bytesOf(file) : undefined;
  if (!file || !bytes) return tell("Drop one readable file of at most 32 MiB. For a folder of includes, see Included files.");
  tell("");
  const text = state.view === "verify" && bytes.length ? undefined : asText(bytes);
  if (text === undefined) navigate({ view: "verify", compiled: toBase64(bytes), compiledName: file.name });
  else if (bytes.length > LARGEST_TEXT) tell("The page takes no text over 2 MiB. The aamatch command does.");
  else navigate(/^[^#\n]*apparmor="/m.test(text) ? { view: "ask", request: text } : { policy: text });
}

/** @param {File[]} files a chosen folder stands for /etc/apparmor.d */
async function addFiles(files) {
  const typed = byId("file-name", HTMLInputElement).value.trim();
  const refused = [];
  for (const file of files) {
    const name = file.webkitRelativePath.replace(/^[^/]*\//, "") || (typed.endsWith("/") ? typed : "") + file.name;
    const bytes = await bytesOf(file);
    const text = bytes && bytes.length <= LARGEST_TEXT ? asText(bytes) : undefined;
    if (text === undefined) refused.push(name);
    else state.files.set(name, text);
  }
  const more = refused.length > 5 ? ` and ${refused.length - 5} more` : "";
  tell(refused.length ? `Left out as unreadable, too large or not UTF-8 text: ${refused.slice(0, 5).join(", ")}${more}.` : "");
  show({});
}

/**
 * @param {string} id
 * @param {(files: File[]) => void} action
 */
function onFiles(id, action) {
  const input = byId(id, HTMLInputElement);
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) action(files);
  });
}

/**
 * @param {string} id
 * @param {() => void} action
 */
function onClick(id, action) {
  byId(id, HTMLElement).addEventListener("click", action);
}

labelInput.addEventListener("input", () => change({ label: labelInput.value }));
requestInput.addEventListener("input", () => change({ request: requestInput.value }));
kernelSelect.addEventListener("change", () => change({ kernel: kernelSelect.value }, 0));
exampleSelect.append(...EXAMPLES.map(({ title }) => new Option(title)));
exampleSelect.addEventListener("change", () => navigate({ ...emptyState(), ...EXAMPLES[exampleSelect.selectedIndex - 1]?.state }));
for (const tab of document.querySelectorAll("[data-view]")) {
  tab.addEventListener("click", () => {
    fill("answer");
    show({ view: tab.getAttribute("data-view") ?? "ask" });
  });
}
onClick("back", () => open(""));
onClick("copy-policy", () => navigate({ before: state.policy }));
onClick("verify-own", () => navigate({ compiled: "", compiledName: "" }));
onClick("download", () => {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob(compilation ? [compilation.bytes] : []));
  link.download = "policy.bin";
  link.click();
  URL.revokeObjectURL(link.href);
});
onClick("share", async () => {
  saveLink();
  try {
    await navigator.clipboard.writeText(location.href);
    fill("share", "Copied");
  } catch {
    tell("The browser would not copy it. The link is in the address bar.");
  }
});
byId("new-file", HTMLFormElement).addEventListener("submit", (event) => {
  event.preventDefault();
  const input = byId("file-name", HTMLInputElement);
  openFile = input.value.trim().replace(/^\/etc\/apparmor\.d\//, "");
  input.value = "";
  if (openFile) state.files.set(openFile, state.files.get(openFile) ?? "");
  show({});
});
onFiles("add-files", addFiles);
onFiles("add-folder", addFiles);
onFiles("choose-compiled", receive);
addEventListener("dragover", (event) => {
  if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
});
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  receive([...event.dataTransfer.files]);
});
addEventListener("popstate", followLink);
followLink();
