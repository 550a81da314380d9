"""Colour, depth and masks of 3D models, with no GPU and no OpenGL.

    frame = rastrum.render("model.glb", size=(512, 512))
    frame.color, frame.depth, frame.normals, frame.ids

Space is right-handed with y up, and angles are in degrees. A pose is a 4x4 matrix for column vectors. Cameras and
lights face along their own -z, but for the cameras that are made by `Camera.opencv`.
"""

import os

from rastrum import _native
from rastrum._camera import Camera, look_at
from rastrum._environment import Environment
from rastrum._frame import Frame, Frames
from rastrum._light import Light
from rastrum._material import Material, Texture
from rastrum._mesh import Mesh
from rastrum._model import Model, load
from rastrum._native import InputError
from rastrum._node import Node
from rastrum._options import Options
from rastrum._render import orbit, render, render_views
from rastrum._scene import Scene
from rastrum._warnings import RastrumWarning

__version__ = _native.VERSION

__all__ = [
    "Camera",
    "Environment",
    "Frame",
    "Frames",
    "InputError",
    "Light",
    "Material",
    "Mesh",
    "Model",
    "Node",
    "Options",
    "RastrumWarning",
    "Scene",
    "Texture",
    "load",
    "look_at",
    "orbit",
    "render",
    "render_views",
]

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=_native.after_fork_in_parent,
        after_in_child=_native.after_fork_in_child,
    )
