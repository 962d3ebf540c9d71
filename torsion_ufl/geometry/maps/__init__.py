"""Sections that are the image of a rectangle."""
