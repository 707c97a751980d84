"""The computational study of section 4, run on our own generator and solvers."""

from engine.study.plan import Study
from engine.study.results import StudyResults

__all__ = ["Study", "StudyResults"]
