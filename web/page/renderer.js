// A device in a worker, so that neither a long file nor a slow driver freezes the page.

/** @typedef {{width: number, pixels: Uint8Array}} Picture */
/** @typedef {Picture & {problems: string[], tally: string}} Played */
/** @typedef {{states: string, format: string, policy: string, source?: string}} Drawing */
/** @typedef {{name: string, contents: Uint8Array, policy: string}} Scene */
/** @typedef {{baseline: boolean} & ({draw: Drawing} | {play: Scene})} Request */
/** @typedef {{done: number, all: number} | {played: Played} | {error: string}} Reply */

export class Renderer {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {((reason: Error) => void) | undefined} */
  #reject;

  /**
   * One request at a time may be under way.
   * @param {Request} request
   * @param {(done: number, all: number) => void} [progress]
   * @returns {Promise<Played>}
   */
  ask(request, progress) {
    const worker = (this.#worker ??= new Worker("worker.js", { type: "module" }));
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      worker.onerror = () => this.stop("The renderer could not be started.");
      worker.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
        if ("played" in data) resolve(data.played);
        else if ("error" in data) this.stop(data.error);
        else progress?.(data.done, data.all);
      };
      worker.postMessage(request);
    });
  }

  /**
   * Fails the request that is under way. The next one gets a new device.
   * @param {string} reason
   */
  stop(reason) {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#reject?.(new Error(reason));
  }
}
