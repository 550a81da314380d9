// The page in Chromium with WebGL off. With RASTRUM_SCREENSHOTS set, pictures of it go to that folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { ANIMATED, ROOT, SAMPLE_FILES, native, nativePng, pixelsOf, scratch } from "./support.mjs";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml" };
const DESKTOP = { viewport: { width: 1280, height: 800 } };
const PHONE = { viewport: { width: 375, height: 667 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
const [SAMPLE] = SAMPLE_FILES;

const server = createServer(async (request, response) => {
  const path = join(ROOT, "web/site", new URL(request.url, "http://any").pathname);
  const contents = await readFile(path).catch(() => undefined);
  response.writeHead(contents ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "application/wasm" }).end(contents);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-3d-apis", "--disable-quic"],
});
after(() => browser.close().then(() => server.close()));

/** Runs `use` on the page once it has drawn, and checks that it made no error and only fetched its own files. */
async function visit(device, use) {
  const page = await (await browser.newContext(device)).newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.context().on("request", (request) => {
    if (request.method() !== "GET" || new URL(request.url()).origin !== origin) {
      faults.push(request.url());
    }
  });
  page.setDefaultTimeout(120_000);
  await page.goto(`${origin}/index.html`);
  await page.locator("#facts:not(:empty)").waitFor();
  await use(page);
  await page.context().close();
  assert.deepEqual(faults, []);
}

/** The picture once it is at rest, and the flag for its size. */
async function settled(page) {
  await page.locator("#busy").waitFor({ state: "hidden" });
  await page.locator('#picture[aria-busy="false"]').waitFor();
  const [address, width, height] = await page.locator("#picture").evaluate((it) => [it.toDataURL(), it.width, it.height]);
  return { pixels: pixelsOf(Buffer.from(address.split(",")[1], "base64")), size: `--size=${width}x${height}` };
}

async function assertShows(page, model, ...flags) {
  const { pixels, size } = await settled(page);
  assert.ok(pixels.equals(pixelsOf(nativePng(model, size, ...flags))), `${model} ${flags}`);
}

async function pick(page, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles(files);
}

async function download(page, button) {
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  await saved.saveAs(join(scratch, saved.suggestedFilename()));
  return join(scratch, saved.suggestedFilename());
}

async function screenshot(page, name) {
  if (process.env.RASTRUM_SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.RASTRUM_SCREENSHOTS, `${name}.png`) });
  }
}

test("it opens on the demos, which play, with no WebGL", () =>
  visit(DESKTOP, async (page) => {
    assert.equal(await page.evaluate(() => document.createElement("canvas").getContext("webgl")), null);
    await page.waitForFunction(() => document.getElementById("time").valueAsNumber > 0.5);
    for (const demo of ["irobot", "flythrough", "jaguar", "spotlight", "voodoo"]) {
      await page.click(`#demos [value=${demo}]`);
      await page.locator(`#demos [value=${demo}][aria-pressed=true]`).waitFor();
      await page.fill("#time", "3");
      await assertShows(page, `demo:${demo}`, "--time=3");
      await screenshot(page, `desktop-${demo}`);
    }
  }));

test("a model is picked, dragged, drawn in another look and saved", () =>
  visit(DESKTOP, async (page) => {
    await pick(page, SAMPLE_FILES.toReversed());
    await page.locator("#title", { hasText: "rastrum.obj" }).waitFor();
    await assertShows(page, SAMPLE);
    await screenshot(page, "desktop-model");

    const home = await settled(page);
    await page.mouse.move(700, 400);
    await page.mouse.down();
    await page.mouse.move(850, 470, { steps: 4 });
    await page.mouse.up();
    const dragged = await settled(page);
    assert.ok(!dragged.pixels.equals(home.pixels));
    assert.ok(pixelsOf(readFileSync(await download(page, "#save-picture"))).equals(dragged.pixels));

    await page.click("#reset");
    await page.click("#looks [value=spotlight]");
    await assertShows(page, SAMPLE, "--look=spotlight");
    const triangles = (path) => JSON.parse(native("info", path, "--json")).triangles;
    assert.equal(triangles(await download(page, "#save-model")), triangles(SAMPLE));
  }));

test("a dropped zip is opened", () =>
  visit(DESKTOP, async (page) => {
    execFileSync("python3", ["-m", "zipfile", "--create", join(scratch, "desk.zip"), ...SAMPLE_FILES]);
    const dataTransfer = await page.evaluateHandle((bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "desk.zip"));
      return transfer;
    }, [...readFileSync(join(scratch, "desk.zip"))]);
    await page.dispatchEvent("#picture", "drop", { dataTransfer });
    await page.locator("#title", { hasText: "desk.zip" }).waitFor();
    await assertShows(page, SAMPLE);
  }));

test("a bad file gives a message as text, and the model stays", () =>
  visit(DESKTOP, async (page) => {
    await pick(page, ANIMATED);
    await page.selectOption("#clips", { index: 1 });
    await page.locator("#busy").waitFor({ state: "hidden" });
    await page.click("#play");
    const before = await settled(page);

    const name = "<img src=x onerror=alert(1)>.glb";
    await pick(page, { name, mimeType: "model/gltf-binary", buffer: Buffer.from("glTF and then nothing") });
    assert.ok((await page.locator("#message.error:visible").innerText()).includes(name));
    assert.equal(await page.locator("#stage img").count(), 0);
    assert.ok((await settled(page)).pixels.equals(before.pixels));
    await screenshot(page, "desktop-error");
  }));

test("it fits a phone, where a finger turns the model", () =>
  visit(PHONE, async (page) => {
    await page.fill("#time", "3");
    const before = await settled(page);
    await screenshot(page, "phone");
    const extent = await page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]);
    assert.deepEqual(extent, [375, 667]);

    const input = await page.context().newCDPSession(page);
    for (const [type, x] of [["touchStart", 150], ["touchMove", 200], ["touchMove", 250], ["touchEnd"]]) {
      await input.send("Input.dispatchTouchEvent", { type, touchPoints: x ? [{ x, y: 220 }] : [] });
    }
    await page.locator("#reset").waitFor();
    assert.ok(!(await settled(page)).pixels.equals(before.pixels));
  }));
