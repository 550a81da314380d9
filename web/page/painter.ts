/** The page's end of the worker. */

import type { Calls, Progress, Reply, Request } from "./messages.js";

interface Waiter {
  resolve(result: never): void;
  reject(error: Error): void;
}

/** What a call is rejected with when the worker is stopped. */
export class Cancelled extends Error {}

export class Painter {
  readonly #onProgress: (progress: Progress) => void;
  #worker: Worker | undefined;
  #waiters: Waiter[] = [];

  constructor(onProgress: (progress: Progress) => void) {
    this.#onProgress = onProgress;
  }

  call<Kind extends keyof Calls>(
    kind: Kind,
    argument: Request<Kind>["argument"],
  ): Promise<Awaited<ReturnType<Calls[Kind]>>> {
    (this.#worker ??= this.#start()).postMessage({ kind, argument });
    return new Promise((resolve, reject) => this.#waiters.push({ resolve, reject }));
  }

  /** Ends whatever the worker is doing, and loses its model. The next call starts another. */
  stop(reason: Error = new Cancelled()): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const waiter of this.#waiters.splice(0)) {
      waiter.reject(reason);
    }
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.addEventListener("error", () => this.stop(new Error("the renderer could not be started in this browser")));
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.#worker) {
        return;
      }
      if ("progress" in data) {
        this.#onProgress(data.progress);
      } else if ("error" in data) {
        this.#waiters.shift()?.reject(new Error(data.error));
      } else {
        this.#waiters.shift()?.resolve(data.result as never);
      }
    });
    return worker;
  }
}
