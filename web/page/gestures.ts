/** Turning and zooming by mouse, touch and keys. */

import type { Orbit } from "./messages.js";

/** For a drag across the shorter side of the picture. */
const DEGREES_ACROSS = 220;
const ZOOM_PER_WHEEL_PIXEL = 1.0015;
const PIXELS_PER_WHEEL_LINE = 30;

const KEYS: Record<string, Partial<Orbit>> = {
  ArrowLeft: { turn: -10 },
  ArrowRight: { turn: 10 },
  ArrowUp: { tilt: -10 },
  ArrowDown: { tilt: 10 },
  "+": { zoom: 1.2 },
  "=": { zoom: 1.2 },
  "-": { zoom: 1 / 1.2 },
};

interface Point {
  x: number;
  y: number;
}

/** Calls `move` with the angles to add and the factor to zoom by. */
export function listenForGestures(element: HTMLElement, move: (change: Partial<Orbit>) => void): void {
  const pointers = new Map<number, Point>();

  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });
  element.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));

  element.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (before === undefined) {
      return;
    }
    const now = { x: event.clientX, y: event.clientY };
    const [, other] = [...pointers].find(([id]) => id !== event.pointerId) ?? [];
    pointers.set(event.pointerId, now);
    if (other !== undefined) {
      move({ zoom: distance(now, other) / distance(before, other) });
      return;
    }
    const degreesPerPixel = DEGREES_ACROSS / Math.min(element.clientWidth, element.clientHeight);
    move({ turn: (now.x - before.x) * degreesPerPixel, tilt: (now.y - before.y) * degreesPerPixel });
  });

  const onWheel = (event: WheelEvent) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
    move({ zoom: ZOOM_PER_WHEEL_PIXEL ** -pixels });
  };
  element.addEventListener("wheel", onWheel, { passive: false });

  element.addEventListener("keydown", (event) => {
    const change = KEYS[event.key];
    if (change !== undefined && !(event.ctrlKey || event.metaKey || event.altKey)) {
      event.preventDefault();
      move(change);
    }
  });
}

/** At least a pixel, so that it can be divided by. */
function distance(a: Point, b: Point): number {
  return Math.max(Math.hypot(a.x - b.x, a.y - b.y), 1);
}
