"""Holds a plan against its source, against expectations and against another plan. Never uses the normaliser."""
