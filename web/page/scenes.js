// The editor and the file input, which play scene files.

import { describe, find, make, show } from "./dom.js";
import { Renderer } from "./renderer.js";

/** A text area with more than this makes the page slow. */
const MAX_EDITED_BYTES = 200_000;
const MAX_LISTED = 500;

const editor = find("editor", HTMLTextAreaElement);
const bar = find("progress", HTMLProgressElement);
const tally = find("tally", HTMLElement);
const problems = find("problems", HTMLElement);
const stop = find("stop", HTMLButtonElement);

/** @param {number} line */
function goTo(line) {
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  editor.scrollTop = (editor.scrollHeight * (line - 4)) / lines.length;
}

/**
 * @param {string} name
 * @param {string[]} all Each as `name:line: cause`.
 */
function list(name, all) {
  const items = all.slice(0, MAX_LISTED).map((problem) => {
    const rest = problem.slice(name.length + 1);
    const line = Number.parseInt(rest, 10);
    if (!line) return make("li", problem);
    const link = make("button", `line ${rest}`);
    link.type = "button";
    link.addEventListener("click", () => goTo(line));
    return make("li", link);
  });
  if (all.length > MAX_LISTED) items.push(make("li", `and ${all.length - MAX_LISTED} more`));
  problems.replaceChildren(...items);
}

/** @param {Uint8Array} bytes */
function decode(bytes) {
  const isLittle = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const isBig = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(isLittle ? "utf-16le" : isBig ? "utf-16be" : "utf-8").decode(bytes);
}

export class Scenes {
  #renderer = new Renderer();
  #choice;
  #hasGpu;
  /** Counts the plays, so that one which was overtaken shows nothing. */
  #plays = 0;
  #name = "";
  /** @type {Uint8Array} */
  #contents = new Uint8Array();

  /**
   * @param {import("./choice.js").Choice} choice
   * @param {boolean} hasGpu
   */
  constructor(choice, hasGpu) {
    this.#choice = choice;
    this.#hasGpu = hasGpu;
    const file = find("file", HTMLInputElement);
    find("play", HTMLButtonElement).addEventListener("click", () => this.#play());
    stop.addEventListener("click", () => this.#renderer.stop("Stopped."));
    editor.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void this.#play();
    });
    editor.addEventListener("input", () => (this.#contents = new TextEncoder().encode(editor.value)));
    file.addEventListener("change", async () => {
      const chosen = file.files?.[0];
      if (chosen) await this.open(chosen.name, chosen);
      // The same file can then be opened again.
      file.value = "";
    });
  }

  /**
   * @param {string} name
   * @param {Blob | Response} source
   */
  async open(name, source) {
    try {
      this.#contents = new Uint8Array(await source.arrayBuffer());
    } catch (error) {
      tally.textContent = `${name} cannot be read: ${describe(error)}`;
      return;
    }
    this.#name = name;
    const fits = this.#contents.length <= MAX_EDITED_BYTES;
    editor.value = fits ? decode(this.#contents) : "";
    editor.placeholder = fits ? "" : `${name} is too long to edit here. It is played as it is.`;
    void this.#play();
  }

  async #play() {
    if (!this.#hasGpu) {
      tally.textContent = "Playing a scene needs WebGPU.";
      return;
    }
    if (!stop.disabled) this.#renderer.stop("Overtaken.");
    const [play, name, { policy }] = [++this.#plays, this.#name, this.#choice];
    find("scene-name", HTMLElement).textContent = `${name}, under the ${policy} policy`;
    problems.replaceChildren();
    tally.textContent = "Playing…";
    bar.removeAttribute("value");
    bar.hidden = stop.disabled = false;
    const request = { baseline: false, play: { name, contents: this.#contents, policy } };
    const played = await this.#renderer
      .ask(request, (done, all) => Object.assign(bar, { max: all, value: done }))
      .catch((error) => ({ width: 0, pixels: new Uint8Array(), problems: [], tally: describe(error) }));
    if (play !== this.#plays) return;
    bar.hidden = stop.disabled = true;
    show(find("picture", HTMLCanvasElement), played);
    list(name, played.problems);
    tally.textContent = played.tally;
  }
}
