// Joins the parts of the page.

import { showAnswer } from "./answer.js";
import { Choice } from "./choice.js";
import { connectControls, showControls, showError } from "./controls.js";
import load from "./d3d9_blend.js";
import { describe, find } from "./dom.js";
import { Grid } from "./grid.js";
import { Painter } from "./painter.js";
import { Scenes } from "./scenes.js";

/** @param {string} text */
function notify(text) {
  Object.assign(find("notice", HTMLElement), { textContent: text, hidden: false });
}

async function hasWebGpu() {
  const { gpu } = /** @type {{gpu?: {requestAdapter(): Promise<unknown>}}} */ (navigator);
  return Boolean(await gpu?.requestAdapter().catch(() => null));
}

function firstChoice() {
  try {
    return Choice.ofAddress(location.search);
  } catch (error) {
    showError(`The address was not understood: ${describe(error)}`);
    return new Choice();
  }
}

async function start() {
  const [hasGpu] = await Promise.all([hasWebGpu(), load()]);
  if (!hasGpu) {
    document.body.classList.add("no-gpu");
    notify(
      "This browser has no WebGPU, or has it turned off, so nothing can be drawn. States are still explained.",
    );
  }
  const choice = firstChoice();
  const grid = new Grid((source, destination) => {
    choice.states.set("SrcBlend", source).set("DestBlend", destination);
    changed();
  });
  const painter = new Painter(choice, grid);

  function showAll() {
    showControls(choice);
    showAnswer(choice);
    grid.mark(choice);
    if (hasGpu) void painter.update();
  }
  function changed() {
    history.replaceState(null, "", choice.address + location.hash);
    showAll();
  }
  connectControls(choice, changed);
  showAll();
  await new Scenes(choice, hasGpu).open("demo.d3d9", await fetch("demo.d3d9"));
}

start().catch((error) => notify(`The playground could not start: ${describe(error)}`));
