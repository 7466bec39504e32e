/** @import { Calls, Failure } from "./types.d.ts" */

/** Runs the engine in a worker, one call at a time. A worker that fails or runs late is replaced. */
export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  /** Set while a call is under way. @type {number | undefined} */
  #timer;
  #url;

  /** How long a call may take. */
  seconds = 0;

  /** @param {string} script */
  constructor(script) {
    this.#url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  }

  /** Ends the call under way, if there is one. Its promise never settles. */
  cancel() {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#worker) {
      this.#worker.onmessage = this.#worker.onerror = null;
      this.#worker.terminate();
    }
    this.#worker = undefined;
  }

  /**
   * @template {keyof Calls} K
   * @param {K} name
   * @param {Parameters<Calls[K]>} values
   * @returns {Promise<ReturnType<Calls[K]> | Failure>}
   */
  call(name, ...values) {
    this.cancel();
    this.#worker ??= new Worker(this.#url);
    const worker = this.#worker;
    return new Promise((resolve) => {
      /** @param {string} problem */
      const fail = (problem, timedOut = false) => {
        this.cancel();
        resolve({ problem, errors: [], timedOut });
      };
      this.#timer = setTimeout(() => fail(`stopped after ${this.seconds} seconds`, true), this.seconds * 1000);
      worker.onerror = (event) => {
        event.preventDefault();
        fail(`the engine failed in this browser (${event.message ?? "it did not start"}); try the aamatch command`);
      };
      worker.onmessage = (event) => {
        clearTimeout(this.#timer);
        this.#timer = undefined;
        resolve(event.data);
      };
      worker.postMessage([name, ...values]);
    });
  }
}
