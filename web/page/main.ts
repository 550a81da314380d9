/** Joins the page's controls to the stage. Whatever comes from a file is set as text, and never as markup. */

import type { Demo, Look } from "../src/index.js";
import { listenForDrops, picked, save } from "./files.js";
import { listenForGestures } from "./gestures.js";
import type { Opened, Progress, Source } from "./messages.js";
import { Cancelled, Painter } from "./painter.js";
import { Stage } from "./stage.js";

const FIRST_DEMO: Source = { demo: "voodoo" };
const MAX_WARNINGS = 20;

const canvas = element("picture", HTMLCanvasElement);
const play = element("play", HTMLButtonElement);
const time = element("time", HTMLInputElement);
const clips = element("clips", HTMLSelectElement);
const picker = element("picker", HTMLInputElement);
const demoButtons = [...document.querySelectorAll<HTMLButtonElement>("#demos button")];
const lookButtons = [...document.querySelectorAll<HTMLButtonElement>("#looks button")];

const painter = new Painter(showProgress);
const stage = new Stage(canvas, painter, { drawn: showFrame, failed: showError });
let shown: (Opened & { source: Source }) | undefined;
/** How many requests to open have yet to be answered. */
let opening = 0;

function element<Kind extends HTMLElement>(id: string, kind?: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) {
    throw new Error(`the page has no ${id}`);
  }
  return found as Kind;
}

/** If the source is bad, the last model stays. */
async function open(source: Source, keepsView = false): Promise<void> {
  opening += 1;
  stage.hasModel = false;
  showMessage([]);
  showProgress({ doing: "Opening" });
  try {
    shown = { ...(await painter.call("open", source)), source };
    stage.time = 0;
    stage.duration = shown.info.duration;
    stage.isPlaying = stage.duration > 0 && !matchMedia("(prefers-reduced-motion)").matches;
    if (!keepsView) {
      stage.look = shown.info.look;
      stage.goHome();
    }
    showModel(shown, source);
  } catch (error) {
    showError(error);
  }
  opening -= 1;
  element("busy").hidden = opening === 0;
  stage.hasModel = opening === 0 && shown !== undefined;
}

function showModel({ name, info }: Opened, source: Source): void {
  const demo = demoButtons.find((button) => "demo" in source && button.value === source.demo);
  press(demoButtons, demo?.value);
  element("title").textContent = demo?.querySelector("b")?.textContent ?? name;
  play.hidden = time.hidden = info.duration === 0;
  time.max = String(info.duration);
  clips.replaceChildren(...info.animations.map((clip) => new Option(clip)));
  clips.selectedIndex = "files" in source ? (source.animation ?? 0) : 0;
  clips.hidden = info.animations.length < 2;
  element("save-picture", HTMLButtonElement).disabled = false;
  element("save-model", HTMLButtonElement).disabled = false;
  showMessage(info.warnings);
  showControls();
}

function showControls(): void {
  press(lookButtons, stage.look);
  play.textContent = stage.isPlaying ? "Pause" : "Play";
  time.valueAsNumber = stage.time;
  element("reset").hidden = stage.isAtHome;
}

function showFrame(milliseconds: number, warnings: string[]): void {
  const triangles = `${shown?.info.triangles.toLocaleString("en")} triangles`;
  const speed = `${canvas.width}×${canvas.height} in ${milliseconds.toFixed(0)} ms`;
  element("facts").textContent = [triangles, speed, ...warnings].join(" · ");
  showControls();
}

function press(buttons: HTMLButtonElement[], value: string | undefined): void {
  for (const button of buttons) {
    button.ariaPressed = String(button.value === value);
  }
}

function showProgress({ doing, fraction }: Progress): void {
  element("busy").hidden = false;
  element("busy-text").textContent = doing;
  element("cancel").hidden = shown === undefined;
  const bar = element("progress", HTMLProgressElement);
  if (fraction === undefined) {
    bar.removeAttribute("value");
  } else {
    bar.value = fraction;
  }
}

function showMessage(lines: string[], isError = false): void {
  const more = lines.length > MAX_WARNINGS ? [`and ${lines.length - MAX_WARNINGS} more`] : [];
  element("message-text").textContent = [...lines.slice(0, MAX_WARNINGS), ...more].join("\n");
  element("message").classList.toggle("error", isError);
  element("message").hidden = lines.length === 0;
}

function showError(error: unknown): void {
  if (!(error instanceof Cancelled)) {
    showMessage([error instanceof Error ? error.message : String(error)], true);
  }
}

async function saveAs(extension: "png" | "glb"): Promise<void> {
  const stem = shown?.name.replace(/\.[^.]*$/, "") || "model";
  const isPicture = extension === "png";
  const { bytes, warnings } = await (isPicture ? painter.call("png", stage.view(false)) : painter.call("glb", null));
  save(`${stem}.${extension}`, bytes, isPicture ? "image/png" : "model/gltf-binary");
  showMessage(warnings);
}

function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", action);
}

for (const button of demoButtons) {
  button.addEventListener("click", () => open({ demo: button.value as Demo }));
}
for (const button of lookButtons) {
  button.addEventListener("click", () => {
    stage.look = button.value as Look;
    stage.refresh();
    showControls();
  });
}

onClick("play", () => {
  stage.isPlaying = !stage.isPlaying;
  stage.refresh();
  showControls();
});
time.addEventListener("input", () => {
  stage.isPlaying = false;
  stage.time = time.valueAsNumber;
  stage.refresh();
});
clips.addEventListener("change", () => {
  if (shown !== undefined && "files" in shown.source) {
    void open({ ...shown.source, animation: clips.selectedIndex }, true);
  }
});

listenForGestures(canvas, (change) => stage.move(change));
canvas.addEventListener("dblclick", () => stage.goHome());
onClick("reset", () => stage.goHome());

onClick("open", () => picker.click());
picker.addEventListener("change", () => {
  const files = picked(picker.files ?? []);
  // Picking the same file again is then a change too.
  picker.value = "";
  if (files.length > 0) {
    void open({ files });
  }
});
listenForDrops(element("drop"), (dropped) => dropped.then((files) => open({ files }), showError));
onClick("cancel", () => {
  painter.stop();
  void open(shown?.source ?? FIRST_DEMO, true);
});

onClick("save-picture", () => saveAs("png").catch(showError));
onClick("save-model", () => saveAs("glb").catch(showError));
onClick("dismiss", () => showMessage([]));

void open(FIRST_DEMO);
