"""Stresses on a section that is drawn in another unit than its frame."""

from ..fem.samples import Samples
from ..results.result import Result
from ..results.stresses import Stresses
from ..support.arrays import Floats


class MemberStresses(Stresses):
    """Resultants and stresses are in the frame's units, and points in the section's."""

    def __init__(self, result: Result, scale: float, MTp: float, MTs: float, Mw: float) -> None:
        super().__init__(result, MTp, MTs, Mw)
        self._scale = scale  # the section's unit of length, in the frame's

    def _sampled(self, at: Samples) -> Floats:
        values = super()._sampled(at) / self._scale**3
        values[..., 0] /= self._scale  # a bimoment has one length more than a torque
        return values
