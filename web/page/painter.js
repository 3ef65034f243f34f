// Keeps the preview and the grid in step with the choice. The preview goes before any row.

import { showError } from "./controls.js";
import { find, show } from "./dom.js";
import { Renderer } from "./renderer.js";

export class Painter {
  #renderer = new Renderer();
  #choice;
  #grid;
  #isBusy = false;
  /** What the preview shows, and then what each row does. */
  #shown = /** @type {string[]} */ ([]);

  /**
   * @param {import("./choice.js").Choice} choice
   * @param {import("./grid.js").Grid} grid
   */
  constructor(choice, grid) {
    this.#choice = choice;
    this.#grid = grid;
  }

  /** @returns {import("./renderer.js").Drawing[]} */
  #wanted() {
    const { text, format, policy } = this.#choice;
    // A row is the same whichever pair is chosen.
    const others = text.replace(/(Src|Dest)Blend = \w+;/g, "");
    return [
      { states: text, format, policy },
      ...this.#grid.factors.map((source) => ({ states: others, format, policy, source })),
    ];
  }

  async update() {
    if (this.#isBusy) return;
    const table = find("grid", HTMLTableElement);
    this.#isBusy = true;
    table.ariaBusy = "true";
    try {
      for (;;) {
        const wanted = this.#wanted();
        const next = wanted.findIndex((drawing, at) => JSON.stringify(drawing) !== this.#shown[at]);
        if (next < 0) break;
        const picture = await this.#renderer.ask({ baseline: true, draw: wanted[next] });
        this.#shown[next] = JSON.stringify(wanted[next]);
        if (next > 0) {
          this.#grid.showRow(next - 1, picture);
        } else {
          show(find("preview", HTMLCanvasElement), picture);
          show(find("preview-alpha", HTMLCanvasElement), picture, { alpha: true });
        }
      }
    } catch (error) {
      showError(error);
    }
    this.#isBusy = false;
    table.ariaBusy = "false";
  }
}
