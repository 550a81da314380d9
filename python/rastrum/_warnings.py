"""The library's warnings, as Python's."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


class RastrumWarning(UserWarning):
    """Something was missing, left out or lost, or a picture is blank."""


def warn(messages: Iterable[str]) -> None:
    """Issues each different message once, from the first caller outside this package."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, RastrumWarning, stacklevel=_frames_in_package())


def _frames_in_package() -> int:
    count = 0
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        count += 1
        frame = frame.f_back
    return count
