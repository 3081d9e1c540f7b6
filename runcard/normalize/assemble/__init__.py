"""Statements -> cards, and several documents -> one plan."""
