// Writes the default picture of a model as a PNG of 256x256: node thumbnail.mjs IN OUT

import { readFile, readdir, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Model } from "rastrum";

const COMPANION_NAMES = /\.(mtl|bin|png|jpe?g|gif|webp|ktx2|tga|bmp|dds|tiff?|pcx|pal|plg|plx|fig|cry|3df)$/i;
const FOLDER_LEVELS = 2;

/**
 * The module reads no disk, so it is given the files in `folder` that a model may refer to.
 * @param {string} folder
 * @param {string} prefix The path of `folder` from the model's.
 * @param {number} levels How many levels of folders below it to look in.
 * @returns {AsyncGenerator<[string, Uint8Array]>}
 */
async function* companions(folder, prefix, levels) {
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const kind = await stat(path).catch(() => undefined);
    if (kind?.isDirectory() && levels > 0) {
      yield* companions(path, `${prefix}${name}/`, levels - 1);
    } else if (kind?.isFile() && COMPANION_NAMES.test(name)) {
      yield [prefix + name, await readFile(path)];
    }
  }
}

/**
 * Reads a model alone if it is whole so, and otherwise with the files around it.
 * @param {string} path
 * @returns {Promise<Model>}
 */
async function open(path) {
  const bytes = await readFile(path);
  const name = basename(path);
  const alone = await Model.open(bytes, { name }).catch(() => undefined);
  if (alone?.info.warnings.length === 0) {
    return alone;
  }
  const files = new Map();
  for await (const [companion, contents] of companions(dirname(path), "", FOLDER_LEVELS)) {
    files.set(companion, contents);
  }
  return Model.open(bytes, { name, files });
}

const [input, output, ...others] = process.argv.slice(2);
if (input === undefined || output === undefined || others.length > 0) {
  console.error("usage: node thumbnail.mjs IN OUT");
  process.exit(2);
}
try {
  const model = await open(input);
  const { bytes, warnings } = model.png({ size: 256 });
  for (const warning of [...model.info.warnings, ...warnings]) {
    console.error(`warning: ${warning}`);
  }
  await writeFile(output, bytes);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
}
