// The page's state, and its form in the URL's fragment.

/**
 * @typedef {object} State
 * @property {string} policy
 * @property {string} label empty for the first profile
 * @property {string} request a request, or lines of a log
 * @property {string} kernel empty for the default
 * @property {string} view "ask", "compare" or "verify"
 * @property {string} before the earlier version of the policy
 * @property {string} compiled a compiled file, in base64
 * @property {string} compiledName
 * @property {Map<string, string>} files the user's files for includes, by name
 */

const FIELDS = /** @type {const} */ ([
  "policy", "label", "request", "kernel", "view", "before", "compiled", "compiledName",
]);
const FILE_KEY = "file:";

/** @returns {State} */
export function emptyState() {
  return {
    policy: "", label: "", request: "", kernel: "", view: "ask",
    before: "", compiled: "", compiledName: "", files: new Map(),
  };
}

/**
 * Unlike URLSearchParams, this changes no byte in silence.
 *
 * @param {string} fragment without its #
 * @throws {URIError} if an escape is cut short or is not UTF-8, or a field is unknown
 */
export function readFragment(fragment) {
  const state = emptyState();
  for (const pair of fragment.split("&").filter(Boolean)) {
    const [key = "", ...rest] = pair.split("=").map((part) => decodeURIComponent(part.replaceAll("+", " ")));
    const field = FIELDS.find((name) => name === key);
    if (field) state[field] = rest.join("=");
    else if (key.startsWith(FILE_KEY)) state.files.set(key.slice(FILE_KEY.length), rest.join("="));
    else throw new URIError(`it has the unknown field "${key.slice(0, 40)}"`);
  }
  if (!["ask", "compare", "verify"].includes(state.view)) throw new URIError("it names an unknown view");
  if (state.compiled.length % 4 !== 0 || /[^A-Za-z0-9+/=]|=[^=]|===/.test(state.compiled)) {
    throw new URIError("its compiled file is not base64");
  }
  if (state.compiled) state.compiledName ||= "the link's file";
  return state;
}

/**
 * @param {State} state
 * @throws {URIError} if a text has half a surrogate pair
 */
export function writeFragment(state) {
  const usual = emptyState();
  const fields = FIELDS.filter((name) => name === "policy" || state[name] !== usual[name]);
  return [
    ...fields.map((name) => `${name}=${encodeURIComponent(state[name])}`),
    ...[...state.files].map(([name, text]) => `${FILE_KEY}${encodeURIComponent(name)}=${encodeURIComponent(text)}`),
  ].join("&");
}

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += 8192) pieces.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  return btoa(pieces.join(""));
}

/** @param {string} base64 */
export function fromBase64(base64) {
  const text = atob(base64);
  return new Int8Array(text.length).map((_, at) => text.charCodeAt(at));
}
