// The package as a user gets it: packed, and installed outside the checkout.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { ANIMATED, ROOT, SAMPLE_FILES, native, nativePng, pixelsOf, scratch } from "./support.mjs";

const inScratch = (program, ...words) => execFileSync(program, words, { cwd: scratch, encoding: "utf8" }).trim();
writeFileSync(join(scratch, "package.json"), '{"type": "module"}');
inScratch("npm", "install", "--silent", "--offline", "./" + inScratch("npm", "pack", "--silent", join(ROOT, "web")));
writeFileSync(join(scratch, "entry.mjs"), 'export * from "rastrum";');
const entry = pathToFileURL(join(scratch, "entry.mjs"));
const { DEMOS, LOOKS, Model, RastrumError } = await import(entry);

const [SAMPLE] = SAMPLE_FILES;
const TRIANGLE = new TextEncoder().encode("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");

function open(path, companions = [], options = {}) {
  const files = Object.fromEntries(companions.map((it) => [basename(it), readFileSync(it)]));
  return Model.open(readFileSync(path), { name: basename(path), files, ...options });
}

function assertNative(picture, model, ...flags) {
  const expected = pixelsOf(nativePng(model, `--size=${picture.width}x${picture.height}`, ...flags));
  assert.ok(expected.equals(Buffer.from(picture.pixels)), `${model} ${flags.join(" ")}`);
}

test("a model and every demo have the native bytes in all six looks", async () => {
  const models = [[SAMPLE, await open(SAMPLE, SAMPLE_FILES)]];
  for (const demo of DEMOS) {
    models.push([`demo:${demo}`, await Model.demo(demo)]);
  }
  assert.equal(LOOKS.length, 6);
  for (const [name, model] of models) {
    for (const look of LOOKS) {
      assertNative(model.render({ size: [160, 120], look, time: 2.5 }), name, `--look=${look}`, "--time=2.5");
    }
  }
});

test("physical materials, lights and skins have the native bytes", async () => {
  const folder = join(ROOT, "tests/release/scenes");
  const paths = readdirSync(folder).map((name) => join(folder, name));
  for (const path of paths.filter((it) => it.endsWith(".gltf"))) {
    assertNative((await open(path, paths)).render({ size: [128, 96], time: 0.4 }), path, "--time=0.4");
  }
});

test("cameras and other options are the program's", async () => {
  const model = await open(SAMPLE, SAMPLE_FILES);
  const placed = { size: 96, eye: [3, 9, 12], target: [0, 1, 0], fov: 50, background: "transparent", edges: true };
  const flags = ["--eye=3,9,12", "--target=0,1,0", "--fov=50", "--background=transparent", "--edges"];
  assertNative(model.render(placed), SAMPLE, ...flags);
  assertNative(model.render({ look: "jaguar", native: true }), SAMPLE, "--look=jaguar", "--native");
  assert.deepEqual(model.viewpoint(placed).eye, [3, 9, 12]);
  const pose = new Float32Array([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 4, 5, 6, 1]);
  assert.deepEqual(model.viewpoint({ pose }).eye, [4, 5, 6]);

  const second = await open(ANIMATED, [], { animation: 1 });
  assertNative(second.render({ size: 64, time: 0.5 }), ANIMATED, "--animation=1", "--time=0.5");
});

test("a picture outlives the next, and a model can be saved as GLB", async () => {
  const model = await open(SAMPLE, SAMPLE_FILES);
  const first = model.render({ size: 32 });
  model.render({ size: 1500, view: "top" });
  assertNative(first, SAMPLE);
  native("convert", SAMPLE, join(scratch, "native.glb"));
  const saved = await Model.open(model.glb().bytes.buffer);
  assertNative(saved.render({ size: 64 }), join(scratch, "native.glb"));
});

test("the example writes the program's thumbnail", () => {
  copyFileSync(join(ROOT, "web/examples/thumbnail.mjs"), join(scratch, "thumbnail.mjs"));
  inScratch("node", "thumbnail.mjs", SAMPLE, "thumbnail.png");
  assert.ok(readFileSync(join(scratch, "thumbnail.png")).equals(nativePng(SAMPLE, "--size=256x256")));
  const failure = spawnSync("node", ["thumbnail.mjs", "package.json", "none.png"], { cwd: scratch, encoding: "utf8" });
  assert.deepEqual([failure.status, failure.stderr.split(":", 2)], [1, ["error", " package.json"]]);
});

test("a bad file or option throws, and all else goes on working", async () => {
  const kept = await Model.open(TRIANGLE);
  const before = kept.render({ size: 32 }).pixels;
  const glb = kept.glb().bytes;
  await assert.rejects(Model.open(glb.subarray(0, 99), { name: "cut.glb" }), { name: "RastrumError", message: /cut\.glb/ });
  await assert.rejects(Model.open(new Uint8Array()), RastrumError);
  await assert.rejects(Model.open(Buffer.from("Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0", "latin1")), /FBX/);
  await assert.rejects(Model.open("model.glb"), TypeError);
  await assert.rejects(Model.demo("quake"), /voodoo/);
  assert.throws(() => kept.render({ look: "phong" }), /one of modern/);
  assert.throws(() => kept.render({ size: 0 }), RastrumError);
  assert.throws(() => kept.render({ time: NaN }), /finite/);
  assert.throws(() => kept.render({ backgrund: "red" }), /backgrund/);
  assert.deepEqual(kept.render({ size: 32 }).pixels, before);
  kept.close();
  assert.throws(() => kept.render(), /closed/);
  assert.deepEqual((await Model.open(glb)).render({ size: 32 }).pixels, before);
});

test("no damaged file harms another model", async () => {
  const kept = await open(SAMPLE, SAMPLE_FILES);
  const whole = kept.glb().bytes;
  let refused = 0;
  for (let seed = 1; seed <= 150; seed++) {
    // Every other one is damaged in its JSON, which comes first.
    const start = (seed * 7919) % (seed % 2 ? 3000 : whole.length);
    const damaged = whole.slice().fill(seed * 37, start, start + 4);
    try {
      (await Model.open(damaged)).render({ size: 16 });
    } catch (error) {
      assert.ok(error instanceof RastrumError, error);
      refused += 1;
    }
  }
  assert.ok(refused > 0);
  assertNative(kept.render({ size: 32 }), SAMPLE);
});

test("it draws in a worker", async () => {
  const script = `import(${JSON.stringify(entry)}).then(async ({ Model }) => {
    require("node:worker_threads").parentPort.postMessage((await Model.demo("voodoo")).render({ size: 48 }));
  });`;
  const worker = new Worker(script, { eval: true });
  assertNative(await new Promise((resolve, reject) => worker.on("message", resolve).on("error", reject)), "demo:voodoo");
});

test("its types take a right call and refuse a wrong one", () => {
  const source = `import { Model } from "rastrum";
    const model = await Model.demo("jaguar");
    new ImageData(model.render({ size: [4, 3], look: "voodoo" }).pixels, 4);
    // @ts-expect-error
    model.render({ look: "phong" });`;
  writeFileSync(join(scratch, "use.ts"), source);
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
  assert.equal(inScratch(join(ROOT, "web/node_modules/.bin/tsc"), ...flags, "use.ts"), "");
});
