"""Changing a network step by step."""

from engine.editing.draft import Draft

__all__ = ["Draft"]
