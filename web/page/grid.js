// Every source factor against every destination factor.

import { names } from "./d3d9_blend.js";
import { find, make, show } from "./dom.js";

const STEPS = new Map([
  ["ArrowLeft", [0, -1]],
  ["ArrowRight", [0, 1]],
  ["ArrowUp", [-1, 0]],
  ["ArrowDown", [1, 0]],
]);

export class Grid {
  factors = names("factors");
  /** @type {HTMLButtonElement[][]} */
  #rows;

  /** @param {(source: string, destination: string) => void} choose */
  constructor(choose) {
    this.#rows = this.factors.map((source, row) =>
      this.factors.map((destination, column) => {
        const cell = make("button", make("canvas"));
        cell.type = "button";
        cell.ariaLabel = cell.title = `Source ${source}, destination ${destination}`;
        cell.addEventListener("click", () => choose(source, destination));
        cell.addEventListener("keydown", (event) => {
          const step = STEPS.get(event.key);
          if (!step) return;
          event.preventDefault();
          this.#rows[row + step[0]]?.[column + step[1]]?.focus();
        });
        return cell;
      }),
    );
    /**
     * @param {string} scope
     * @param {string} name
     */
    const heading = (scope, name) => Object.assign(make("th", make("span", name)), { scope });
    const head = make("tr", make("td"), ...this.factors.map((name) => heading("col", name)));
    const body = this.#rows.map((cells, row) =>
      make("tr", heading("row", this.factors[row]), ...cells.map((cell) => make("td", cell))),
    );
    find("grid", HTMLTableElement).append(make("thead", head), make("tbody", ...body));
  }

  /**
   * The chosen cell is the grid's one stop of the Tab key.
   * @param {import("./choice.js").Choice} choice
   */
  mark({ states }) {
    const [row, column] = ["SrcBlend", "DestBlend"].map((name) =>
      this.factors.indexOf(states.get(name) ?? ""),
    );
    const chosen = this.#rows[row]?.[column];
    for (const cell of this.#rows.flat()) {
      cell.ariaPressed = String(cell === chosen);
      cell.tabIndex = cell === (chosen ?? this.#rows[0][0]) ? 0 : -1;
    }
  }

  /**
   * @param {number} row
   * @param {import("./renderer.js").Picture} picture
   */
  showRow(row, picture) {
    const width = picture.width / this.factors.length;
    this.#rows[row].forEach((cell, column) => {
      show(/** @type {HTMLCanvasElement} */ (cell.firstChild), picture, { left: column * width, width });
    });
  }
}
