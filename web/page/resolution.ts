/** How many pixels to draw: as many as keep motion smooth, and all of them at rest. */

/** The time that a moving picture may take, in milliseconds. */
const FRAME_BUDGET = 33;
const MIN_PIXELS = 320 * 200;
const MAX_PIXELS = 2560 * 1440;
/** A smaller change of size would only make edges shimmer. */
const MIN_CHANGE = 1.3;
/** How much of each frame's time goes into the running mean. */
const SMOOTHING = 0.2;

export class Resolution {
  /** The pixels of a moving picture. */
  #budget = 640 * 400;
  #millisecondsPerPixel: number | undefined;

  /** The width and height of a picture for `element`. */
  sizeFor(element: HTMLElement, isMoving: boolean): [number, number] {
    const width = Math.max(element.clientWidth * devicePixelRatio, 1);
    const height = Math.max(element.clientHeight * devicePixelRatio, 1);
    const scale = Math.min(Math.sqrt((isMoving ? this.#budget : MAX_PIXELS) / (width * height)), 1);
    return [Math.ceil(width * scale), Math.ceil(height * scale)];
  }

  /** Learns from a moving picture. */
  record(pixels: number, milliseconds: number): void {
    const latest = milliseconds / pixels;
    const mean = this.#millisecondsPerPixel ?? FRAME_BUDGET / this.#budget;
    // One slow frame, such as a model's first, says little.
    this.#millisecondsPerPixel = mean + (Math.min(latest, 3 * mean) - mean) * SMOOTHING;
    const wanted = Math.min(Math.max(FRAME_BUDGET / this.#millisecondsPerPixel, MIN_PIXELS), MAX_PIXELS);
    if (wanted > this.#budget * MIN_CHANGE || wanted < this.#budget / MIN_CHANGE) {
      this.#budget = wanted;
    }
  }
}
