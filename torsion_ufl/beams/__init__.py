"""From section to member: Murin's warping element in space frames, and Kujawa's distortion.

With typed constants this needs only NumPy and SciPy. See docs/beams.md.
"""

from ..materials import Material
from .distortion import Distortion, DistortionResult
from .element import element_stiffness
from .frame import Frame
from .model import load_frame
from .properties import BeamSection
from .results import FrameResult
from .stations import Stations
from .thin_walled import thin_walled_box, thin_walled_i
from .torsion import torsion_stiffness, torsion_transfer

__all__ = [
    "BeamSection",
    "Distortion",
    "DistortionResult",
    "Frame",
    "FrameResult",
    "Material",
    "Stations",
    "element_stiffness",
    "load_frame",
    "thin_walled_box",
    "thin_walled_i",
    "torsion_stiffness",
    "torsion_transfer",
]
