/** The picture: what is seen, and the loop that keeps it drawn. */

import type { Look } from "../src/index.js";
import type { Orbit, View } from "./messages.js";
import type { Painter } from "./painter.js";
import { Resolution } from "./resolution.js";

/** How long after the last change the picture is drawn in full, in milliseconds. */
const SETTLE_TIME = 180;
const HOME: Orbit = { turn: 0, tilt: 0, zoom: 1 };
const MAX_TILT = 110;
const MAX_ZOOM = 30;
/** These had no filtering, and look right with sharp pixels. */
const COARSE_LOOKS: Look[] = ["irobot", "flythrough", "jaguar", "spotlight"];

export interface StageListener {
  drawn(milliseconds: number, warnings: string[]): void;
  failed(error: unknown): void;
}

export class Stage {
  look: Look = "modern";
  /** In seconds. */
  time = 0;
  duration = 0;
  isPlaying = false;

  readonly #canvas: HTMLCanvasElement;
  readonly #painter: Painter;
  readonly #listener: StageListener;
  readonly #resolution = new Resolution();
  #orbit = HOME;
  #hasModel = false;
  #isDrawing = false;
  /** What the next picture is to be, if one is needed. */
  #wanted: "quick" | "full" | undefined;
  #settling: ReturnType<typeof setTimeout> | undefined;

  constructor(canvas: HTMLCanvasElement, painter: Painter, listener: StageListener) {
    this.#canvas = canvas;
    this.#painter = painter;
    this.#listener = listener;
    new ResizeObserver(() => this.refresh()).observe(canvas);
  }

  get isAtHome(): boolean {
    return this.#orbit === HOME;
  }

  /** Whether the painter has a model to draw. */
  set hasModel(hasModel: boolean) {
    this.#hasModel = hasModel;
    this.refresh();
  }

  move({ turn = 0, tilt = 0, zoom = 1 }: Partial<Orbit>): void {
    this.#orbit = {
      turn: this.#orbit.turn + turn,
      tilt: clamp(this.#orbit.tilt + tilt, -MAX_TILT, MAX_TILT),
      zoom: clamp(this.#orbit.zoom * zoom, 1 / MAX_ZOOM, MAX_ZOOM),
    };
    this.refresh();
  }

  goHome(): void {
    this.#orbit = HOME;
    this.refresh();
  }

  view(isMoving: boolean): View {
    return { ...this.#orbit, look: this.look, time: this.time, size: this.#resolution.sizeFor(this.#canvas, isMoving) };
  }

  /** Has the picture drawn again: quickly at once, and in full if nothing more changes. */
  refresh(): void {
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => this.#want("full"), SETTLE_TIME);
    this.#canvas.ariaBusy = "true";
    this.#want("quick");
  }

  #want(quality: "quick" | "full"): void {
    this.#wanted = quality;
    if (this.#isDrawing) {
      return;
    }
    this.#isDrawing = true;
    this.#drawWhileWanted()
      .catch((error: unknown) => {
        this.isPlaying = false;
        this.#listener.failed(error);
      })
      .finally(() => (this.#isDrawing = false));
  }

  /** Only one picture is ever being drawn, so a slow model skips frames and never lags. */
  async #drawWhileWanted(): Promise<void> {
    let last = performance.now();
    while (this.#hasModel && (this.#wanted !== undefined || this.isPlaying)) {
      const now = performance.now();
      if (this.isPlaying) {
        this.time = (this.time + (now - last) / 1000) % this.duration;
      }
      last = now;
      const isMoving = this.isPlaying || this.#wanted === "quick";
      this.#wanted = undefined;
      await Promise.all([this.#draw(isMoving), new Promise(requestAnimationFrame)]);
    }
  }

  async #draw(isMoving: boolean): Promise<void> {
    const view = this.view(isMoving);
    const { pixels, width, height, warnings, milliseconds } = await this.#painter.call("draw", view);
    if (this.#canvas.width !== width || this.#canvas.height !== height) {
      this.#canvas.width = width;
      this.#canvas.height = height;
    }
    this.#canvas.getContext("2d")?.putImageData(new ImageData(pixels, width, height), 0, 0);
    this.#canvas.classList.toggle("coarse", COARSE_LOOKS.includes(view.look));
    if (isMoving) {
      this.#resolution.record(width * height, milliseconds);
    } else if (this.#wanted === undefined) {
      this.#canvas.ariaBusy = "false";
    }
    this.#listener.drawn(milliseconds, warnings);
  }
}

function clamp(value: number, least: number, greatest: number): number {
  return Math.min(Math.max(value, least), greatest);
}
