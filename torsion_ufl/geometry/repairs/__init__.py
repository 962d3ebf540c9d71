"""Sections that may not be as they were meant: near contact, welds and facets."""
