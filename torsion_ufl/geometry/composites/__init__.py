"""Sections of bonded parts: their interfaces, junctions and moduli."""
