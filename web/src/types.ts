/** Whose way of drawing to follow: today's, or that of one of five engines from before the GPU. */
export const LOOKS = ["modern", "irobot", "flythrough", "jaguar", "spotlight", "voodoo"] as const;
export type Look = (typeof LOOKS)[number];

/** The built-in scenes: one for each period engine. */
export const DEMOS = ["irobot", "flythrough", "jaguar", "spotlight", "voodoo"] as const;
export type Demo = (typeof DEMOS)[number];

/** The contents of a file. */
export type Bytes = ArrayBuffer | ArrayBufferView;

/** A point or a direction. Space is right-handed, with y up. */
export type Vector = readonly [x: number, y: number, z: number];

/** How a model is read. */
export interface OpenOptions {
  /** The file's name, for messages. Its extension is a hint at the format. */
  name?: string;
  /** The files that it refers to, such as textures, by their paths from its own folder. */
  files?: Readonly<Record<string, Bytes>> | ReadonlyMap<string, Bytes>;
  /** The axis of the file that is turned to point up. Unset: z for STL, 3MF and 3D Studio, and y for most others. */
  up?: "x" | "y" | "z" | "-x" | "-y" | "-z";
  /** The name or number of the clip that plays, or "none". Unset: the first. */
  animation?: string | number;
  /** The name or number of a variant of its materials. */
  variant?: string | number;
  /** The name or number of one of the file's scenes. */
  scene?: string | number;
  /** Refuses models of more triangles. */
  maxTriangles?: number;
  /** Leaves out, with a warning, textures that have a longer side. */
  maxTextureSize?: number;
}

/** Where a picture is taken from. Angles are in degrees. Unset: the file's camera, or a view that frames the model. */
export interface CameraOptions {
  /** The name of one of the file's cameras. */
  camera?: string;
  /** The side from which the model is framed. */
  view?: "front" | "back" | "left" | "right" | "top" | "bottom" | "iso";
  /** Frames the model from this far to the right of its front. */
  azimuth?: number;
  /** Frames the model from this far above the horizon. */
  elevation?: number;
  /** Where the camera is. */
  eye?: Vector;
  /** The point in the middle of the picture. */
  target?: Vector;
  /** The direction that points up in the picture. */
  up?: Vector;
  /** Tilts the camera about its line of sight. */
  roll?: number;
  /** A camera-to-world matrix, column by column as in WebGL. The camera looks along its own -z. */
  pose?: ArrayLike<number>;
  /** A projection matrix, column by column as in WebGL. */
  projection?: ArrayLike<number>;
  /** Turns the model about the vertical through the target, while the camera and the light stay. */
  turn?: number;
  /** The vertical field of view. */
  fov?: number;
  /** Magnifies the middle of the picture by this factor. */
  zoom?: number;
  /** Nothing nearer is drawn. */
  near?: number;
  /** Nothing farther is drawn. */
  far?: number;
  /** Whether to draw without perspective. */
  orthographic?: boolean;
}

/** How a picture is drawn. Whatever is left unset follows the file, and then the look. */
export interface RenderOptions extends CameraOptions {
  /** The width and height in pixels, or one side of a square. Unset: 1024 by 768. */
  size?: number | readonly [width: number, height: number];
  /** A CSS colour where nothing is drawn, which may be "transparent". */
  background?: string;
  /** Whether edges are smoothed, by 4x MSAA. */
  antialias?: boolean;
  look?: Look;
  /** Whether a period look has its original's resolution, projection and fill rule. */
  native?: boolean;
  /** The moment of the animation, in seconds. */
  time?: number;
  /** Whether framing takes in the whole clip, so that the frames of a film share one camera. */
  frameAnimation?: boolean;
  /** How surfaces take light. */
  shading?: "wire" | "unlit" | "flat" | "gouraud" | "smooth";
  /** Whether textures are drawn. */
  textures?: boolean;
  /** How textures are sampled. */
  filter?: "nearest" | "bilinear" | "trilinear" | "anisotropic";
  /** Which faces are left out. Unset: what each material says. */
  cull?: "back" | "none";
  /** Whether the edges of polygons are drawn over them. */
  edges?: boolean;
  /** The side of each point of a cloud, in pixels. */
  pointSize?: number;
  /** Replaces all lights with one white, shadowless light from this direction. */
  light?: Vector;
  /** The fraction of full light, from 0 to 1, that reaches every surface. */
  ambient?: number;
  /** Multiplies the light before it is tone mapped. */
  exposure?: number;
  /** Khronos's PBR Neutral, or plain clipping. */
  toneMap?: "neutral" | "none";
  /** Whether creases and hollows are darkened. Unset: they are. */
  ambientOcclusion?: boolean;
  /** Whether the model casts a soft shadow on an invisible floor. */
  ground?: boolean;
}

/** A picture in memory. `new ImageData(pixels, width)` takes it as it is. */
export interface Picture {
  width: number;
  height: number;
  /** Red, green, blue and straight alpha, top row first. */
  pixels: Uint8ClampedArray<ArrayBuffer>;
  /** Why it is blank, if it is, and anything else that was amiss. */
  warnings: string[];
}

/** The contents of a file that has been made. */
export interface Encoded {
  bytes: Uint8Array<ArrayBuffer>;
  /** Why a picture is blank, or what a model's format could not hold. */
  warnings: string[];
}

/** A camera, with all that was left to the file or to framing filled in. */
export interface Viewpoint {
  eye: Vector;
  target: Vector;
  roll: number;
  fov: number;
}

/** What is known of a model once it has been read. */
export interface ModelInfo {
  /** The name of its file's format, such as "obj". */
  format: string;
  /** The look of its file's own engine. */
  look: Look;
  /** Triangles as drawn: a mesh counts each time that it is placed. */
  triangles: number;
  /** Seconds of animation. */
  duration: number;
  /** Whether it holds separate things, as a ROM does. Its default picture is then a contact sheet. */
  isCollection: boolean;
  /** The box around it, unless none of it is at a finite place. */
  bounds: { min: Vector; max: Vector } | null;
  cameras: string[];
  animations: string[];
  variants: string[];
  scenes: string[];
  /** What was missing or amiss in the file. */
  warnings: string[];
}
