"""Sections as exact curves. Nothing here needs DOLFINx."""
