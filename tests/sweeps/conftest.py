import pytest

from torsion_ufl.sweeps import Results


@pytest.fixture
def solves(monkeypatch):
    """The options of every solve in this process. Figures, which take longer, are left out."""
    from torsion_ufl.solving import solve as solver

    calls, solve = [], solver.solve

    def counted(section, **options):
        calls.append(options)
        return solve(section, **options)

    monkeypatch.setattr(solver, "solve", counted)
    monkeypatch.setattr(Results, "_write_figure", lambda *args: None)
    return calls
