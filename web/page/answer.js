// Lays out the library's explanation: the short answer, and then the code to copy.

import { explain } from "./d3d9_blend.js";
import { find, make } from "./dom.js";

const IMPORTS = "use wgpu::{BlendComponent, BlendFactor::*, BlendOperation::*};\n";

/**
 * @param {string} title
 * @param {string} code
 */
function block(title, code) {
  const [copy, pre] = [make("button", "Copy"), make("pre", code)];
  copy.type = "button";
  copy.ariaLabel = `Copy: ${title}`;
  pre.tabIndex = 0;
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code);
      copy.textContent = "Copied";
    } catch {
      getSelection()?.selectAllChildren(pre);
      copy.textContent = "Selected";
    }
  });
  const head = make("div", make("strong", title), copy);
  head.className = "code-head";
  return make("div", head, pre);
}

/** @param {import("./choice.js").Choice} choice */
export function showAnswer({ text, format, policy }) {
  const [short, full] = [false, true].map((whole) => explain(text, format, policy, whole));
  const [facts, ...codes] = short.split("\n\n");
  const rows = facts.split("\n").flatMap((line) => {
    const colon = line.indexOf(": ");
    return [make("dt", line.slice(0, colon)), make("dd", line.slice(colon + 2))];
  });
  find("answer", HTMLElement).replaceChildren(...rows);

  /** @type {HTMLElement[]} */
  const blocks = codes.map((code) =>
    code.startsWith("fn ") ? block("This state in WGSL", code) : block("For wgpu's blender", IMPORTS + code),
  );
  const shared = full.slice(short.length).trim();
  if (shared)
    blocks.push(make("details", make("summary", "The WGSL that it calls"), block("Shared WGSL", shared)));
  find("code", HTMLElement).replaceChildren(...blocks);
}
