"""pyrender's offscreen interface, drawn by Rastrum: `import rastrum.pyrender as pyrender`.

It has pyrender 0.1.45's names, conventions and shading. What it lacks raises `NotImplementedError`.
"""

import sys

from rastrum.pyrender.camera import Camera, IntrinsicsCamera, OrthographicCamera, PerspectiveCamera
from rastrum.pyrender.constants import GLTF, RenderFlags, TextAlign
from rastrum.pyrender.light import DirectionalLight, Light, PointLight, SpotLight
from rastrum.pyrender.material import Material, MetallicRoughnessMaterial
from rastrum.pyrender.mesh import Mesh
from rastrum.pyrender.node import Node
from rastrum.pyrender.offscreen import OffscreenRenderer
from rastrum.pyrender.primitive import Primitive
from rastrum.pyrender.renderer import Renderer
from rastrum.pyrender.sampler import Sampler
from rastrum.pyrender.scene import Scene
from rastrum.pyrender.texture import Texture
from rastrum.pyrender.viewer import Viewer

__version__ = "0.1.45"

__all__ = [
    "GLTF",
    "Camera",
    "DirectionalLight",
    "IntrinsicsCamera",
    "Light",
    "Material",
    "Mesh",
    "MetallicRoughnessMaterial",
    "Node",
    "OffscreenRenderer",
    "OrthographicCamera",
    "PerspectiveCamera",
    "PointLight",
    "Primitive",
    "RenderFlags",
    "Renderer",
    "Sampler",
    "Scene",
    "SpotLight",
    "TextAlign",
    "Texture",
    "Viewer",
    "install",
]


def install() -> None:
    """Makes every later `import pyrender` give this module, for packages whose source is not yours to change."""
    for name, module in list(sys.modules.items()):
        if name == __name__ or name.startswith(f"{__name__}."):
            sys.modules[name.removeprefix("rastrum.")] = module
