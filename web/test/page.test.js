// Clicks through the playground. Screenshots go to target/web-screenshots.

import assert from "node:assert/strict";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { after, before, test } from "node:test";

import { ROOT, launch } from "./browser.js";

const MARKUP = "<img src=x onerror=alert(1)>";
const TARGET =
  "CreateRenderTarget(rt, 4, 4, D3DFMT_A8R8G8B8)\nSetRenderTarget(0, rt)\nDrawRect(0, 0, 4, 4, 0xffff0000)\n";

let browser, page;

const shoot = (page, name, fullPage) =>
  page.screenshot({ path: join(ROOT, `target/web-screenshots/${name}.png`), fullPage });
const answer = (page) => page.innerText("#answer");
const drawn = (page) => page.waitForSelector("#grid[aria-busy=false]");
const played = (page) => page.locator("#tally", { hasText: /passed/ }).innerText();
const pixel = (page, canvas, x, y) =>
  page
    .locator(canvas)
    .evaluate((it, [x, y]) => [...it.getContext("2d").getImageData(x, y, 1, 1).data], [x, y]);
const cell = (source, destination) => `#grid button[title="Source ${source}, destination ${destination}"]`;

async function play(text) {
  await page.fill("#editor", text);
  await page.press("#editor", "Control+Enter");
  return played(page);
}

before(async () => {
  browser = await launch();
  page = await browser.open("", { permissions: ["clipboard-read", "clipboard-write"] });
});
after(() => browser.close());

test("the wasm is under 3 MB", async () => {
  assert.ok((await stat(join(ROOT, "target/web/d3d9_blend_bg.wasm"))).size < 3e6);
});

test("it opens with a state drawn and explained, and the demo played", async () => {
  assert.match(await played(page), /^[1-9]\d* passed, 0 failed, 0 skipped$/);
  await drawn(page);
  assert.match(await answer(page), /source \* SrcAlpha \+ destination \* InvSrcAlpha[^]*native/);
  const [red, green] = await pixel(page, "#preview", 140, 80);
  assert.ok(red > 200 && green < 90, `${red}, ${green}`);
  assert.equal(await page.locator("#grid button").count(), 17 * 17);
  assert.deepEqual(await pixel(page, `${cell("Zero", "Zero")} canvas`, 24, 24), [0, 0, 0, 255]);
  assert.notDeepEqual(await pixel(page, `${cell("Zero", "One")} canvas`, 24, 24), [0, 0, 0, 255]);
  await shoot(page, "whole", true);
});

test("a programmable state shows its native twin and its own WGSL, and draws the same", async () => {
  const native = await pixel(page, "#preview", 240, 130);
  await page.selectOption("[name=SrcBlend]", "BothSrcAlpha");
  await drawn(page);
  assert.match(await answer(page), /programmable[^]*BOTHSRCALPHA/);
  assert.match(await page.innerText("#code"), /dst_factor: OneMinusSrcAlpha[^]*fn blend\(/);
  assert.doesNotMatch(await page.innerText("#code"), /fn d3d9_blend_factor/);
  (await pixel(page, "#preview", 240, 130)).forEach((value, at) =>
    assert.ok(Math.abs(value - native[at]) <= 3),
  );
  await shoot(page, "top");
  await page.click("[aria-label='Copy: This state in WGSL']");
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^fn blend\(/);
});

test("the grid chooses a pair by a click and by the keys", async () => {
  await page.click(cell("Zero", "Zero"));
  await drawn(page);
  assert.deepEqual(await pixel(page, "#preview", 240, 130), [0, 0, 0, 255]);
  for (const key of ["ArrowDown", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  assert.match(await answer(page), /source \* One \+ destination \* One/);
  assert.equal(await page.getAttribute(cell("One", "One"), "aria-pressed"), "true");
});

test("an editor's scene lists failed probes and errors by line", async () => {
  assert.equal(
    await play(`${TARGET}Expect(rt, 1, 1, 0xffff0000, 0)\nExpect(rt, 1, 1, 0, 0)`),
    "1 passed, 1 failed, 0 skipped",
  );
  assert.match(await page.innerText("#problems"), /^line 5: .*saw 0xffff0000$/);
  assert.deepEqual(await pixel(page, "#picture", 1, 1), [255, 0, 0, 255]);
  await page.click("#problems button");
  assert.equal(
    await page.$eval("#editor", (it) => it.value.slice(it.selectionStart, it.selectionEnd)),
    "Expect(rt, 1, 1, 0, 0)",
  );
  assert.equal(await play(`${TARGET}DrawRekt(0)`), "0 passed, 0 failed, 0 skipped");
  assert.match(await page.innerText("#problems"), /^line 4: .*did you mean `DrawRect`/);
});

test("a long file shows progress, leaves the page alive, and can be stopped", async () => {
  const buffer = Buffer.from(TARGET + "Expect(rt, 1, 1, 0xffff0000, 0)\n".repeat(100_000));
  await page.setInputFiles("#file", { name: `${MARKUP}.d3d9`, mimeType: "text/plain", buffer });
  await page.waitForSelector("#progress[value]");
  await page.click(cell("DestColor", "Zero"));
  assert.match(await answer(page), /SrcColor/);
  assert.ok(await page.isVisible("#progress"));
  assert.ok((await page.innerText("#scene-name")).includes(MARKUP));
  await page.click("#stop");
  await page.locator("#tally", { hasText: "Stopped" }).waitFor();
  assert.equal(await play(`${TARGET}Expect(rt, 1, 1, 0xffff0000, 0)`), "1 passed, 0 failed, 0 skipped");
});

test("pasted text sets the state and stays text, and the address reproduces it", async () => {
  await page.fill("#pasted", `SrcBlend = ${MARKUP};`);
  assert.match(await page.innerText("#state-error"), /<img/);
  await page.fill(
    "#pasted",
    "pass P0 { VertexShader = compile vs_2_0 VS(); SrcBlend = DestColor; DestBlend = One; }",
  );
  assert.equal(await page.inputValue("[name=SrcBlend]"), "DestColor");
  await page.fill(
    "#pasted",
    `if (ready) {
       m_device->SetTexture(0, m_glow);
       m_device->SetRenderState(D3DRS_DESTBLEND, D3DBLEND_INVBLENDFACTOR);
       m_device->SetRenderState(D3DRS_BLENDFACTOR, 0x80402010);
       m_device->SetRenderState(D3DRS_SEPARATEALPHABLENDENABLE, TRUE);
     }`,
  );
  await page.selectOption("[name=BlendOpAlpha]", "Max");
  await page.selectOption("[name=format]", "A4R4G4B4");
  await page.selectOption("[name=policy]", "native");
  assert.match(await answer(page), /A4R4G4B4[^]*InvBlendFactor[^]*max\(source, destination\)/);
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(page.faults, []);

  const [address, wanted] = [new URL(page.url()).search, await answer(page)];
  await page.close();
  const linked = await browser.open(address, { viewport: { width: 360, height: 740 } });
  await played(linked);
  assert.equal(await answer(linked), wanted);
  assert.equal(await linked.innerText("#others"), "BlendFactor = 0x80402010");
  assert.equal(await linked.evaluate(() => document.documentElement.scrollWidth), 360);
  await shoot(linked, "phone", true);
  await linked.close();
});

test("without WebGPU it says so and still explains, and a wrong address is named", async () => {
  const plain = await browser.open("?SrcBlend=Bogus", { before: () => delete Navigator.prototype.gpu });
  await plain.locator("#tally", { hasText: "needs WebGPU" }).waitFor();
  assert.match(await plain.innerText("#notice"), /no WebGPU/);
  assert.match(await plain.innerText("#state-error"), /Bogus/);
  await plain.focus("[name=SrcBlend]");
  await plain.keyboard.press("ArrowDown");
  assert.match(await answer(plain), /source \* InvSrcAlpha/);
  assert.deepEqual(plain.faults, []);
});
