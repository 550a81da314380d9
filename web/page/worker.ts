/** Reads and draws, so that the page stays responsive. */

import { Model, type RenderOptions, type Vector, init, modelExtensions } from "../src/index.js";
import type { Calls, Opened, PickedFile, Progress, Reply, Request, Source, View } from "./messages.js";

const ARCHIVE_EXTENSIONS = ["zip", "gz"];
/** These are models only when nothing else is, since other models keep data in them. */
const AMBIGUOUS_EXTENSIONS = ["bin", "dat"];
const MAX_ELEVATION = (89 * Math.PI) / 180;

let model: Model | undefined;
let isCompiled = false;

const calls: Calls = {
  async open(source: Source): Promise<Opened> {
    if (!isCompiled) {
      await init(await download(new URL("../src/rastrum.wasm", import.meta.url)));
      isCompiled = true;
    }
    if ("demo" in source) {
      model = await Model.demo(source.demo);
      return { name: source.demo, info: model.info };
    }
    const { path, file } = chooseModel(source.files, await modelExtensions());
    const files = await readAll(source.files, path);
    const bytes = files.get(file.name) ?? new ArrayBuffer(0);
    files.delete(file.name);
    report({ doing: `Opening ${file.name}` });
    model = await Model.open(bytes, { name: file.name, files, animation: source.animation });
    return { name: file.name, info: model.info };
  },

  draw(view) {
    const start = performance.now();
    return { ...current().render(optionsFor(view)), milliseconds: performance.now() - start };
  },

  png: (view) => current().png(optionsFor(view)),
  glb: () => current().glb(),
};

let queue = Promise.resolve();
addEventListener("message", ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => answer(data));
});

async function answer({ kind, argument }: Request): Promise<void> {
  try {
    const result = await calls[kind](argument as never);
    send({ result }, "pixels" in result ? [result.pixels.buffer] : []);
  } catch (error) {
    send({ error: error instanceof Error ? error.message : String(error) });
  }
}

function send(reply: Reply, transfer: Transferable[] = []): void {
  postMessage(reply, { transfer });
}

function report(progress: Progress): void {
  send({ progress });
}

function current(): Model {
  if (model === undefined) {
    throw new Error("no model is open");
  }
  return model;
}

async function download(address: URL): Promise<Response> {
  const response = await fetch(address);
  // A length is that of the compressed bytes, if the server compresses them.
  const total = response.headers.has("content-encoding") ? 0 : Number(response.headers.get("content-length"));
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      received += chunk.length;
      report({ doing: "Fetching the renderer", fraction: total > 0 ? received / total : undefined });
      output.enqueue(chunk);
    },
  });
  return response.ok ? new Response(response.body?.pipeThrough(counter)) : response;
}

/** The likeliest model among some files: that of the most preferred format, and then the least deep in folders. */
function chooseModel(files: PickedFile[], extensions: string[]): PickedFile {
  const certain = extensions.filter((extension) => !AMBIGUOUS_EXTENSIONS.includes(extension));
  const preferred = [...certain, ...ARCHIVE_EXTENSIONS, ...AMBIGUOUS_EXTENSIONS];
  const rank = ({ file }: PickedFile) => {
    const index = preferred.indexOf(file.name.split(".").at(-1)?.toLowerCase() ?? "");
    return index < 0 ? preferred.length : index;
  };
  const depth = ({ path }: PickedFile) => path.split("/").length;
  const [best] = files.toSorted((a, b) => rank(a) - rank(b) || depth(a) - depth(b) || a.path.localeCompare(b.path));
  if (best === undefined) {
    throw new Error("there is no file in that");
  }
  return best;
}

/** Each file's contents, by its path from the folder of the model at `modelPath`. */
async function readAll(files: PickedFile[], modelPath: string): Promise<Map<string, ArrayBuffer>> {
  const total = files.reduce((sum, { file }) => sum + file.size, 0);
  const contents = new Map<string, ArrayBuffer>();
  let done = 0;
  for (const { path, file } of files) {
    report({ doing: `Reading ${file.name}`, fraction: files.length > 1 && total > 0 ? done / total : undefined });
    contents.set(relativePath(modelPath, path), await file.arrayBuffer());
    done += file.size;
  }
  return contents;
}

function relativePath(from: string, to: string): string {
  const folders = from.split("/").slice(0, -1);
  const parts = to.split("/");
  while (folders.length > 0 && parts.length > 1 && folders[0] === parts[0]) {
    folders.shift();
    parts.shift();
  }
  return [...folders.map(() => ".."), ...parts].join("/");
}

/** The user's orbit is added to the model's own camera, which may be moving. */
function optionsFor({ tilt, ...view }: View): RenderOptions {
  const options = { ...view, frameAnimation: true };
  if (tilt === 0 || current().info.isCollection) {
    return options;
  }
  const { eye, target, roll, fov } = current().viewpoint({ ...options, zoom: 1 });
  return { ...options, eye: raised(eye, target, (tilt * Math.PI) / 180), target, roll, fov };
}

/** An eye that has gone up about its target by an angle in radians, short of the pole. */
function raised(eye: Vector, target: Vector, angle: number): Vector {
  const [x, y, z] = [eye[0] - target[0], eye[1] - target[1], eye[2] - target[2]];
  const distance = Math.hypot(x, y, z);
  const azimuth = Math.atan2(x, z);
  const elevation = Math.min(Math.max(Math.asin(y / distance) + angle, -MAX_ELEVATION), MAX_ELEVATION);
  const across = distance * Math.cos(elevation);
  return [
    target[0] + across * Math.sin(azimuth),
    target[1] + distance * Math.sin(elevation),
    target[2] + across * Math.cos(azimuth),
  ];
}
