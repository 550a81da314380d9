/** One instance of the module, and the way that `crates/web` is called. */

import { init } from "./module.js";
import type { Bytes } from "./types.js";

/** A file is malformed, an option is wrong, or there is not enough memory. The package can still be used. */
export class RastrumError extends Error {
  override name = "RastrumError";
}

interface Exports {
  memory: WebAssembly.Memory;
  add_input(length: number): number;
  call(): void;
  reply_address(): number;
  reply_length(): number;
  output_address(): number;
  output_length(): number;
}

const MAX_INPUT_BYTES = 2 ** 31 - 1;

export class Instance {
  /** Undefined once it has trapped or been closed. */
  #exports: Exports | undefined;

  private constructor(exports: Exports) {
    this.#exports = exports;
  }

  static async create(): Promise<Instance> {
    const module = await init();
    const instance = await WebAssembly.instantiate(module, unusedImports(module));
    return new Instance(instance.exports as unknown as Exports);
  }

  /** Sends a request and any files, and returns the reply. */
  call(request: unknown, files: Bytes[] = []): unknown {
    const inputs = [new TextEncoder().encode(JSON.stringify(request, checkValue)), ...files.map(asUint8Array)];
    const exports = this.#open();
    for (const input of inputs) {
      const address = input.length > MAX_INPUT_BYTES ? 0 : exports.add_input(input.length);
      if (address === 0) {
        this.close();
        throw new RastrumError(`there is not enough memory for a file of ${input.length} bytes`);
      }
      view(exports, address, input.length).set(input);
    }

    let cause: unknown;
    try {
      exports.call();
    } catch (trap) {
      // The module was stopped anywhere in its work, and only its last reply can be trusted.
      this.close();
      cause = trap;
    }
    const text = new TextDecoder().decode(view(exports, exports.reply_address(), exports.reply_length()));
    const reply = JSON.parse(text) as { error?: string };
    if (reply.error !== undefined) {
      throw new RastrumError(reply.error, { cause });
    }
    return reply;
  }

  /** A copy of the bytes that the last request made. */
  output(): Uint8Array<ArrayBuffer> {
    const exports = this.#open();
    return view(exports, exports.output_address(), exports.output_length()).slice();
  }

  close(): void {
    this.#exports = undefined;
  }

  #open(): Exports {
    if (this.#exports === undefined) {
      throw new RastrumError("the model has been closed, or has run out of memory; open it again");
    }
    return this.#exports;
  }
}

/** Addresses arrive as signed numbers, and memory may be larger than 2 GiB. */
function view(exports: Exports, address: number, length: number): Uint8Array {
  return new Uint8Array(exports.memory.buffer, address >>> 0, length >>> 0);
}

function asUint8Array(bytes: Bytes): Uint8Array {
  if (ArrayBuffer.isView(bytes)) {
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  if (typeof (bytes as Partial<ArrayBuffer> | null)?.byteLength !== "number") {
    throw new TypeError("a file must be given as an ArrayBuffer, a Uint8Array or a Buffer");
  }
  return new Uint8Array(bytes);
}

/** JSON would turn a typed array into an object, and a number that is not finite into nothing. */
function checkValue(name: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RastrumError(`in the options: ${value} is not a finite number (at "${name}")`);
  }
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}

/** The crate for zip files brings in the imports of a random number generator, which reading never calls. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: namespace, name } of WebAssembly.Module.imports(module)) {
    (imports[namespace] ??= {})[name] = () => {
      throw new Error(`${name} is not available`);
    };
  }
  return imports;
}
