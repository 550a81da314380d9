/** Finding and compiling the WebAssembly module, once. */

import type { Bytes } from "./types.js";

export type ModuleSource = WebAssembly.Module | Bytes | Response | URL;

let compiled: Promise<WebAssembly.Module> | undefined;

/**
 * Compiles the module. Nothing else needs this to be called first, unless `rastrum.wasm` is not beside the package's
 * scripts: then give its address, a response or its bytes.
 */
export function init(source?: ModuleSource): Promise<WebAssembly.Module> {
  if (compiled === undefined || source !== undefined) {
    const attempt = compile(source ?? new URL("./rastrum.wasm", import.meta.url));
    compiled = attempt;
    // A download that has failed may be tried again.
    attempt.catch(() => {
      compiled = compiled === attempt ? undefined : compiled;
    });
  }
  return compiled;
}

async function compile(source: ModuleSource): Promise<WebAssembly.Module> {
  if (source instanceof URL) {
    // Asking for Node's module at run time hides it from bundlers, which would look for it in a browser.
    const isFile = source.protocol === "file:" && typeof process !== "undefined";
    return compile(await (isFile ? process.getBuiltinModule("node:fs/promises").readFile(source) : fetch(source)));
  }
  if (source instanceof Response) {
    if (!source.ok) {
      throw new Error(`${source.url} could not be fetched: status ${source.status}`);
    }
    return WebAssembly.compile(await source.arrayBuffer());
  }
  return source instanceof WebAssembly.Module ? source : WebAssembly.compile(source as BufferSource);
}
