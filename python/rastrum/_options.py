"""The options of a picture."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from rastrum._arrays import FilePath, picture_size, vector
from rastrum._colors import Color, rgba
from rastrum._environment import Environment

Look: TypeAlias = Literal["modern", "flythrough", "spotlight", "jaguar", "irobot", "voodoo"]


class Options(TypedDict, total=False):
    """The keyword arguments of `render` and `render_views`. Whatever is left out follows the file, and then the look.

    Attributes:
        size: The width and height in pixels, or one side of a square. Unset: the camera's, or else 1024 by 768.
        background: The colour where nothing is drawn, which may be "transparent".
        antialias: Whether edges are smoothed, by 4x MSAA. Depth, normals and ids never are.
        look: Which engine's way of drawing to follow.
        native: Whether a period look has its original's resolution, projection and fill rule.
        time: The moment of the animation, in seconds.
        frame_animation: Whether framing takes in the whole clip, so that the frames of a film share one camera.
        view: The side from which the model is framed.
        azimuth: Frames it from this many degrees to the right of its front.
        elevation: Frames it from this many degrees above the horizon.
        zoom: Magnifies the middle of the picture by this factor.
        turn: Turns the model by this many degrees about the vertical, while the camera and the light stay.
        orthographic: Whether to draw without perspective.
        shading: How surfaces take light.
        textures: Whether textures are drawn.
        filter: How textures are sampled.
        cull: Which faces are left out. Unset: what each material says.
        edges: Whether the edges of polygons are drawn over them.
        point_size: The side of each point of a cloud, in pixels.
        light: Replaces all lights with one white, shadowless light from this direction. It is the fastest lighting.
        ambient: The fraction of full light, from 0 to 1, that reaches every surface.
        environment: The light that surrounds the scene, in place of the studio's.
        exposure: Multiplies the light before it is tone mapped.
        tone_map: Khronos's PBR Neutral, or plain clipping.
        ambient_occlusion: Whether creases and hollows are darkened. Unset: they are.
        ground: Whether the model casts a soft shadow on an invisible floor.
    """

    size: int | Sequence[int]
    background: Color
    antialias: bool
    look: Look
    native: bool
    time: float
    frame_animation: bool
    view: Literal["front", "back", "left", "right", "top", "bottom", "iso"]
    azimuth: float
    elevation: float
    zoom: float
    turn: float
    orthographic: bool
    shading: Literal["wire", "unlit", "flat", "gouraud", "smooth"]
    textures: bool
    filter: Literal["nearest", "bilinear", "trilinear", "anisotropic"]
    cull: Literal["back", "none"]
    edges: bool
    point_size: float
    light: ArrayLike
    ambient: float
    environment: Environment | FilePath
    exposure: float
    tone_map: Literal["neutral", "none"]
    ambient_occlusion: bool
    ground: bool


# The ambient light that asks for pyrender's shading, for `rastrum.pyrender` alone.
PRIVATE_OPTIONS = {"_pyrender"}
KNOWN_OPTIONS = Options.__optional_keys__ | PRIVATE_OPTIONS


def native_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are set, in the types that the native module takes."""
    for name in options.keys() - KNOWN_OPTIONS:
        raise TypeError(f"there is no option called {name!r}; there are {', '.join(sorted(Options.__optional_keys__))}")

    converted = {name: value for name, value in options.items() if value is not None}
    if "size" in converted:
        converted["size"] = picture_size(converted["size"])
    if "background" in converted:
        converted["background"] = rgba(converted["background"], "background")
    if "light" in converted:
        converted["light"] = vector(converted["light"], "light")
    if "environment" in converted:
        environment = converted["environment"]
        converted["environment"] = (
            environment if isinstance(environment, Environment) else Environment(environment)
        )._twin
    return converted
