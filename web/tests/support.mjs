// The native program, whose pictures are the right answers. RASTRUM_PROGRAM names it.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SAMPLE_FILES = ["rastrum.obj", "rastrum.mtl", "paper.png", "wood.png"].map((it) => join(ROOT, "samples", it));
export const ANIMATED = join(ROOT, "tests/gltf/choices.gltf");

export const scratch = mkdtempSync(join(tmpdir(), "rastrum-web-"));
after(() => rmSync(scratch, { recursive: true }));

export function native(...flags) {
  return execFileSync(process.env.RASTRUM_PROGRAM ?? join(ROOT, "target/debug/rastrum"), flags, { maxBuffer: 2 ** 28 });
}

/** The contents of the PNG that the program draws. */
export function nativePng(model, ...flags) {
  native("render", model, "-o", join(scratch, "native.png"), ...flags);
  return readFileSync(join(scratch, "native.png"));
}

export function pixelsOf(png) {
  return PNG.sync.read(Buffer.from(png)).data;
}
