// The form that chooses a state.

import { DEFAULTS } from "./choice.js";
import { names } from "./d3d9_blend.js";
import { describe, find } from "./dom.js";

const form = find("choices", HTMLFormElement);
const pasted = find("pasted", HTMLTextAreaElement);
const separate = /** @type {HTMLInputElement} */ (form.elements.namedItem("SeparateAlphaBlendEnable"));
const selects = [...form.querySelectorAll("select")];

/** @param {unknown} error */
export function showError(error) {
  find("state-error", HTMLElement).textContent = error ? describe(error) : "";
}

/**
 * @param {import("./choice.js").Choice} choice
 * @param {() => void} changed
 */
export function connectControls(choice, changed) {
  for (const select of selects) {
    if (select.dataset.list) select.append(...names(select.dataset.list).map((name) => new Option(name)));
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    try {
      if (target === pasted) {
        if (pasted.value.trim()) choice.read(pasted.value);
      } else if (target === separate) {
        choice.states.set(separate.name, String(separate.checked));
      } else if (target instanceof HTMLSelectElement) {
        if (target.name === "format" || target.name === "policy") choice[target.name] = target.value;
        else choice.states.set(target.name, target.value);
      }
      showError(undefined);
      changed();
    } catch (error) {
      showError(error);
    }
  });
  find("drop-others", HTMLButtonElement).addEventListener("click", () => {
    choice.states = new Map([...choice.states].filter(([name]) => DEFAULTS.has(name)));
    pasted.focus();
    changed();
  });
}

/** @param {import("./choice.js").Choice} choice */
export function showControls(choice) {
  for (const select of selects) {
    const { name } = select;
    const value = name === "format" || name === "policy" ? choice[name] : (choice.states.get(name) ?? "");
    select.value = value;
    // Games hold values outside the enumerations too.
    if (select.value !== value) select.append(new Option(value, value, false, true));
  }
  separate.checked = choice.states.get(separate.name) === "true";
  find("alpha", HTMLFieldSetElement).disabled = !separate.checked;
  const others = [...choice.states].filter(([name]) => !DEFAULTS.has(name));
  find("others", HTMLElement).textContent = others.map((pair) => pair.join(" = ")).join("; ");
  find("others-line", HTMLElement).hidden = others.length === 0;
}
