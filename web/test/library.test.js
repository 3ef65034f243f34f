// The library on WebGPU: every scene, and what goes wrong in a browser alone.

import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { ROOT, launch } from "./browser.js";

let browser, page;

before(async () => {
  browser = await launch();
  // Any file of the origin will do; the page itself would draw meanwhile.
  page = await browser.open("demo.d3d9");
  await page.evaluate(async () => {
    const library = await import("/d3d9_blend.js");
    await library.default();
    globalThis.stage = await library.Stage.open(false);
  });
});
after(() => browser.close());

for (const policy of ["standard", "shader"]) {
  for (const folder of ["tests/scenes", "tests/reports"]) {
    test(`${folder} pass under the ${policy} policy`, async () => {
      const names = await readdir(join(ROOT, folder));
      assert.ok(names.length > 10);
      for (const name of names) {
        const text = await readFile(join(ROOT, folder, name), "utf8");
        const played = await page.evaluate(
          async ([name, text, policy]) => {
            const { problems, tally } = await globalThis.stage.play(
              name,
              new TextEncoder().encode(text),
              policy,
              () => {},
            );
            return { problems, tally };
          },
          [name, text, policy],
        );
        const tally = `${text.match(/^\s*Expect/gm).length} passed, 0 failed, 0 skipped`;
        assert.deepEqual(played, { problems: [], tally });
      }
    });
  }
}

test("blocking calls name their twins, a late error is reported, and relief does not block", async () => {
  const said = await page.evaluate(() => globalThis.stage.misuse());
  const twins = ["headless", "read_pixels", "read_image", "wait", "prepare", "play"];
  twins.forEach((twin, at) => assert.match(said[at], new RegExp(`::${twin}_async`)));
  assert.equal(said[6], "no error");
  assert.match(said[7], /[Dd]estroyed/);
  assert.equal(said[8], "[255, 0, 0, 255]");
});

test("the open pass blends natively on sRGB and float targets, and in the shader on a level of unknown size", async () => {
  const seen = await page.evaluate(() => globalThis.stage.color_targets());
  const passes = [1, 1, 1, 3];
  assert.deepEqual(
    seen,
    passes.map((count) => `[102, 204, 255, 255] in ${count}`),
  );
});
