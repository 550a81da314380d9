import { Instance } from "./instance.js";
import type { Bytes, Demo, Encoded, ModelInfo, OpenOptions, Picture, RenderOptions, Viewpoint } from "./types.js";

/**
 * A model that has been read, to be drawn any number of times. Drawing blocks its thread, so a page should do it in a
 * worker. Each model has memory of its own, which goes when the model is closed or forgotten.
 */
export class Model {
  readonly info: Readonly<ModelInfo>;
  readonly #instance: Instance;

  private constructor(instance: Instance, request: unknown, files?: Bytes[]) {
    this.info = instance.call(request, files) as ModelInfo;
    this.#instance = instance;
  }

  /** Reads a model, which may be zipped with its textures. A bad file gives a `RastrumError`. */
  static async open(bytes: Bytes, options: OpenOptions = {}): Promise<Model> {
    const { name = "model", files = {}, animation, variant, scene, ...others } = options;
    const companions: [string, Bytes][] = files instanceof Map ? [...files] : Object.entries(files);
    const choices = { animation: animation?.toString(), variant: variant?.toString(), scene: scene?.toString() };
    const names = [name, ...companions.map(([path]) => path)];
    const contents = [bytes, ...companions.map(([, companion]) => companion)];
    return new Model(await Instance.create(), { open: { names, options: { ...choices, ...others } } }, contents);
  }

  /** One of the built-in scenes. */
  static async demo(name: Demo): Promise<Model> {
    return new Model(await Instance.create(), { demo: name });
  }

  /** Draws a picture. It has the same bytes as on any other platform. */
  render(options: RenderOptions = {}): Picture {
    const reply = this.#instance.call({ draw: { options: withSides(options) } }) as Omit<Picture, "pixels">;
    return { ...reply, pixels: new Uint8ClampedArray(this.#instance.output().buffer) };
  }

  /** Draws a picture, as the contents of a PNG file. */
  png(options: RenderOptions = {}): Encoded {
    return this.#encode({ draw: { options: withSides(options), format: "png" } });
  }

  /** The model itself, as the contents of a binary glTF file. */
  glb(): Encoded {
    return this.#encode({ encode: "model.glb" });
  }

  /** The camera that these options give. */
  viewpoint(options: RenderOptions = {}): Viewpoint {
    return this.#instance.call({ viewpoint: withSides(options) }) as Viewpoint;
  }

  /** Lets go of its memory, even if the model itself is still referred to. */
  close(): void {
    this.#instance.close();
  }

  #encode(request: unknown): Encoded {
    const { warnings } = this.#instance.call(request) as { warnings: string[] };
    return { bytes: this.#instance.output(), warnings };
  }
}

/** The extensions of the models that are known, in lower case and without a dot. The likeliest come first. */
export async function modelExtensions(): Promise<string[]> {
  return (await Instance.create()).call("extensions") as string[];
}

function withSides(options: RenderOptions): RenderOptions {
  return typeof options.size === "number" ? { ...options, size: [options.size, options.size] } : options;
}
