"""Plan + question -> dispatch. Knows only the schema."""

from runcard.resolve.resolver import Resolver

__all__ = ["Resolver"]
