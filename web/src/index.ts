/**
 * Pictures of 3D models in browsers, workers and Node, with no GPU and no WebGL.
 *
 * ```js
 * const model = await Model.open(bytes, { name: "fox.glb" });
 * const { pixels, width } = model.render({ size: [640, 480] });
 * ```
 */

export { RastrumError } from "./instance.js";
export { Model, modelExtensions } from "./model.js";
export { init, type ModuleSource } from "./module.js";
export * from "./types.js";
