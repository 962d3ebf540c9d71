"""What `torsion-ufl reproduce` prints and writes, whatever the paper."""

import re
from urllib.parse import urlparse

import pytest

from torsion_ufl.cli.reproduce import command
from torsion_ufl.reproduce import PAPERS, files, terminal
from torsion_ufl.reproduce.report import Report, compare


def page_of(out, fresh=PAPERS):
    return files.write_page(out, fresh).read_text("utf-8")


def store(report, folder):
    folder.mkdir()
    files.write_paper(report, folder, {"dolfinx": "0.11.7"})


@pytest.fixture
def all_wrong():
    comparisons = [compare("1", f"<row {i}>", "I_T", "1.0", 2.0) for i in range(500)]
    return Report("A & B", comparisons, remarks=["<script>"])


def test_the_page_needs_nothing_else_and_tables_are_printed_on_request(tmp_path, capsys):
    command.main(["kujawa", "--tables", "--out", str(tmp_path)], standalone_mode=False)
    assert re.search(r"theory \(13\) +473.9 / 47", capsys.readouterr().out)
    page = (tmp_path / "index.html").read_text("utf-8")
    assert [source[:22] for source in re.findall('src="(.*?)"', page)] == ["data:image/png;base64,"]
    for link in map(urlparse, re.findall('href="(.*?)"', page)):
        assert link.scheme == "data" or (not link.netloc and (tmp_path / link.path).exists())
    assert re.search(r"dolfinx 0\.\d+", page)


def test_the_verdicts_fit_a_screen_even_if_all_is_wrong(all_wrong):
    verdict = terminal.verdict(all_wrong)
    assert "0 of 500" in verdict and "and 492 more" in verdict
    assert len(PAPERS) * (len(verdict.splitlines()) + 1) + 3 <= 60


def test_text_stays_text(all_wrong, tmp_path):
    store(all_wrong, tmp_path / "aalto")
    page = page_of(tmp_path)
    assert "<script>" not in page and "<row" not in page
    assert "A &amp; B" in page and "I<sub>T</sub>" in page


def test_a_paper_of_an_earlier_run_is_kept_and_marked(all_wrong, tmp_path):
    store(all_wrong, tmp_path / "aalto")
    assert "earlier run" not in page_of(tmp_path, fresh=["aalto"])
    assert re.search(r"in an earlier run with\s+dolfinx 0.11.7", page_of(tmp_path, fresh=["kraus"]))


@pytest.mark.parametrize("damage", ["", "[]", '{"format": 2}', '{"format": 1, "report": {}}'])
def test_a_damaged_folder_is_left_out(all_wrong, tmp_path, damage):
    store(all_wrong, tmp_path / "aalto")
    (tmp_path / "aalto" / "report.json").write_text(damage)
    assert "A &amp; B" not in page_of(tmp_path)
