"""Random grids with rush hours, after sections 4.1 and 4.2 of the paper."""

from engine.generator.grids import generate
from engine.generator.spec import GridSpec

__all__ = ["GridSpec", "generate"]
