"""The README and the manual: their links lead somewhere, and their examples run."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from support import cli

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))]
IPE_400 = 504092.086  # mm⁴, from a separate code


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    prose = re.sub(r"```.*?```|`.*?`", "", (ROOT / page).read_text("utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("page", ["README.md", "docs/solving.md"])
def test_python_examples(page):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert names.get("J", names["result"].J) == pytest.approx(IPE_400, rel=1e-8)


def test_the_readme_s_commands(tmp_path):
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    (tmp_path / "tube.toml").write_text(blocks("README.md", "toml")[0])
    script = "".join(blocks("README.md", "sh"))
    for ranks, arguments in re.findall(r"^(?:mpiexec -n (\d) )?torsion-ufl (.*)", script, re.M):
        run = cli(*shlex.split(arguments, comments=True), ranks=int(ranks or 1), cwd=tmp_path)
        assert run.returncode == 0, run.stderr
    for picture in ("l.png", "results/tube/*.png", "results/channel/*.png"):
        assert next(tmp_path.glob(picture)).read_bytes().startswith(b"\x89PNG")
