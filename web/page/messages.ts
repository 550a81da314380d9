/** What the page and its worker say to each other. The worker answers each request once, in order. */

import type { Demo, Encoded, Look, ModelInfo, Picture } from "../src/index.js";

/** A file that the user has brought, with its path from what was picked or dropped. */
export interface PickedFile {
  path: string;
  file: File;
}

export type Source = { demo: Demo } | { files: PickedFile[]; animation?: number };

/** How the user has moved the model's own view. */
export interface Orbit {
  /** In degrees about the vertical. */
  turn: number;
  /** In degrees, by which the camera is raised. */
  tilt: number;
  zoom: number;
}

export interface View extends Orbit {
  size: [number, number];
  look: Look;
  time: number;
}

export interface Opened {
  /** The name of its file, if it has one. */
  name: string;
  info: ModelInfo;
}

/** What each kind of request takes and gives. */
export interface Calls {
  open(source: Source): Promise<Opened>;
  draw(view: View): Picture & { milliseconds: number };
  png(view: View): Encoded;
  glb(nothing: null): Encoded;
}

export interface Request<Kind extends keyof Calls = keyof Calls> {
  kind: Kind;
  argument: Parameters<Calls[Kind]>[0];
}

export interface Progress {
  doing: string;
  /** From 0 to 1, if it is known. */
  fraction?: number;
}

export type Reply = { progress: Progress } | { result: unknown } | { error: string };
