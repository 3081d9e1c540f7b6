"""The profile's file: reading it, starting one, and editing it without losing its comments."""

from runcard.profile.load import load_profile, parse_profile

__all__ = ["load_profile", "parse_profile"]
