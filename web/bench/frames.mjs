// Times a model as it turns, as `rastrum bench` does: node frames.mjs MODEL FRAMES OPTIONS_AS_JSON LAST_PICTURE

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Model } from "rastrum";

/** An engine first runs quickly compiled code, and optimises what is hot meanwhile. */
const WARM_UP_MILLISECONDS = 3000;

const [path = "", count, json = "{}", output = ""] = process.argv.slice(2);
const frames = Number(count);
/** @type {import("rastrum").RenderOptions} */
const options = JSON.parse(json);

const names = readdirSync(dirname(path)).filter((name) => /\.(mtl|png|bin)$/.test(name));
const files = new Map(names.map((name) => [name, readFileSync(join(dirname(path), name))]));
const model = await Model.open(readFileSync(path), { name: basename(path), files });
const turned = (/** @type {number} */ frame) => ({ ...options, turn: (360 * frame) / frames });

for (let frame = 0, start = performance.now(); performance.now() - start < WARM_UP_MILLISECONDS; frame++) {
  model.render(turned(frame));
}
const start = performance.now();
for (let frame = 0; frame < frames; frame++) {
  model.render(turned(frame));
}
console.log(JSON.stringify({ ms_per_frame: (performance.now() - start) / frames }));
writeFileSync(output, model.png(turned(frames - 1)).bytes);
