"""The package's version, where any stage can read it."""

VERSION = "0.1.0"
