// Serves target/web on the loopback address, and opens it in headless Chromium.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};
const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const WEBGPU = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];

/** `CHROMIUM` names another program than the `chromium` on the path. */
export async function launch() {
  const server = createServer(async (request, response) => {
    const name = new URL(request.url, "http://127.0.0.1").pathname.slice(1) || "index.html";
    const body = await readFile(join(ROOT, "target/web", name)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  const browser = await chromium.launch({ executablePath, args: [...QUIET, ...WEBGPU] });

  return {
    origin,
    /** A page, with its uncaught errors and its requests to other origins in `faults`. */
    async open(address = "", { before, ...options } = {}) {
      const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
      page.setDefaultTimeout(120_000);
      page.faults = [];
      page.on("pageerror", (error) => page.faults.push(error.message));
      page.on("request", (it) => it.url().startsWith(origin) || page.faults.push(it.url()));
      if (before) await page.addInitScript(before);
      await page.goto(`${origin}/${address}`);
      return page;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}
