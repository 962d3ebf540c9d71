"""The papers' tables and figures. Each paper's module has `run(out, comm) -> Report`."""

PAPERS = ("aalto", "kraus", "murin", "kujawa")
