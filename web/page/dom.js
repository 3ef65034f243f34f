// Small helpers for the page. Nothing here takes markup, so all that is shown stays text.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${kind.name} called ${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {unknown} error */
export function describe(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Shows the colour of a picture, or its alpha in grey. Alpha never makes it see-through.
 * @param {HTMLCanvasElement} canvas
 * @param {import("./renderer.js").Picture} picture
 * @param {{alpha?: boolean, left?: number, width?: number}} [part]
 */
export function show(canvas, picture, { alpha = false, left = 0, width = picture.width } = {}) {
  canvas.width = width;
  canvas.height = width && picture.pixels.length / 4 / picture.width;
  if (!width) return;
  const pixels = new Uint8ClampedArray(picture.pixels);
  for (let at = 0; at < pixels.length; at += 4) {
    if (alpha) pixels.fill(pixels[at + 3], at, at + 3);
    pixels[at + 3] = 255;
  }
  canvas.getContext("2d")?.putImageData(new ImageData(pixels, picture.width), -left, 0);
}
