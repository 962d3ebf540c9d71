"""`reproduce murin kujawa` against the papers' printed numbers."""

import pytest

from torsion_ufl.reproduce import kujawa, murin
from torsion_ufl.support.parallel import communicator


@pytest.fixture(scope="module")
def frame(tmp_path_factory):
    out = tmp_path_factory.mktemp("murin")
    return murin.run(out, communicator()), out


def computed(report, column):
    return [c.computed for c in report.comparisons if c.column == column]


def test_the_frames_seven_printed_values(frame):
    plain, starred = computed(frame[0], "W-beam"), computed(frame[0], "W-beam*")
    assert plain[:4] == pytest.approx([2471.9, 7.446, 1853.2, 7.291], 3e-3)
    assert starred == pytest.approx([2477.6, 7.509, 1816.8], 3e-3)


def test_our_sections_give_the_boundary_element_column(frame):
    assert computed(frame[0], "BEM") == pytest.approx([2481.9, 7.513, 1821.9], 3e-3)


def test_what_is_not_reproduced_is_shown(frame):
    report, out = frame
    assert {c.printed: c.verdict for c in report.comparisons if c.verdict != "agrees"} == {
        **dict.fromkeys(["1.382e-3", "2.293e-7", "1.933e-2", "4.990e-7"], "misprint"),
        **dict.fromkeys(["5.181e-7", "3.209e-3", "7.582", "6.29"], "not reproduced"),
    }
    tube = computed(report, "RHS")
    assert (tube[0], tube[4]) == pytest.approx((1.382e-2, 2.293e-4), 1e-3)  # exponents mended
    assert "inferred" in report.remarks[0]
    assert {png.stem for png in out.glob("*.png")} == {"figure_5", "figure_6", "diagrams"}


def test_kujawas_table(tmp_path):
    report = kujawa.run(tmp_path, communicator())
    assert {c.printed: c.verdict for c in report.comparisons} == {
        "442.1": "not reproduced",
        "473.9": "agrees",
        "474.1": "agrees",
    }
    assert "inferred" in report.remarks[0]
    assert (tmp_path / "figure_3.png").exists()
