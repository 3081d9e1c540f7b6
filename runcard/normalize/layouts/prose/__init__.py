"""Text outside tables: headings with lists under them, labelled lines and sentences."""

from runcard.normalize.layouts.prose.lines import Prose

__all__ = ["Prose"]
