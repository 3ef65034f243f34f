// Owns a device, and answers the requests of `renderer.js`.

import load, { Stage } from "./d3d9_blend.js";

const PROGRESS_INTERVAL_MS = 50;

/** @type {Promise<Stage> | undefined} */
let opened;
let reported = 0;

/** @param {import("./renderer.js").Reply} reply */
function send(reply) {
  postMessage(reply);
}

/**
 * @param {number} done
 * @param {number} all
 */
function progress(done, all) {
  if (performance.now() - reported < PROGRESS_INTERVAL_MS) return;
  reported = performance.now();
  send({ done, all });
}

onmessage = async (/** @type {MessageEvent<import("./renderer.js").Request>} */ { data }) => {
  try {
    const stage = await (opened ??= load().then(() => Stage.open(data.baseline)));
    const result = await ("draw" in data
      ? stage.draw(data.draw.states, data.draw.format, data.draw.policy, data.draw.source)
      : stage.play(data.play.name, data.play.contents, data.play.policy, progress));
    const { width, pixels, problems, tally } = result;
    result.free();
    send({ played: { width, pixels, problems, tally } });
  } catch (error) {
    send({ error: error instanceof Error ? error.message : String(error) });
  }
};
