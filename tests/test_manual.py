"""The README and the manual: their links lead somewhere, and their examples run.

A page's blocks run in order, in a folder that holds only `studies/`:

- Python blocks share their names.
- Each line of a shell block is a `torsion-ufl` command, run in this process without `mpiexec`.
- TOML is parsed, and saved if the paragraph before it names a file, as in "Save this as `a.toml`".
- A block of `text`, or an indented one, is no code. Any other has `<!-- not run -->` above it.
"""

import importlib
import re
import shlex
import shutil
import tomllib
from pathlib import Path
from typing import NamedTuple

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parent.parent
PAGES = ["README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))]
NOT_RUN = "<!-- not run -->"
IPE_400 = 504092.086  # mm⁴, by NGSolve: tests/references/constants.py


class Block(NamedTuple):
    line: int
    language: str
    code: str
    introduction: str


def blocks_to_run(text):
    lines, introduction = ["", *text.splitlines()], ""
    for token in MarkdownIt().parse(text):
        if token.type == "inline":
            introduction = token.content
        elif token.type == "fence":
            if token.info != "text" and lines[token.map[0]].strip() != NOT_RUN:
                yield Block(token.map[0] + 1, token.info, token.content, introduction)
            introduction = ""


def run_page(page, text):
    """Run the blocks in the working directory, and return the names that they define."""
    names = {"__name__": "__main__"}
    for block in blocks_to_run(text):
        place = f"{page}:{block.line}"
        if block.language == "python":
            exec(compile("\n" * block.line + block.code, ROOT / page, "exec"), names)
        elif block.language == "toml":
            tomllib.loads(block.code)
            if files := re.findall(r"`([\w-]+\.toml)`", block.introduction):
                Path(files[-1]).write_text(block.code, encoding="utf-8")
        else:
            assert block.language == "sh", f"{place}: call it text, or mark it {NOT_RUN}"
            for line in block.code.replace("\\\n", " ").splitlines():
                run_command(place, shlex.split(line, comments=True))
    return names


def run_command(place, words):
    if words[:2] == ["mpiexec", "-n"]:
        words = words[3:]
    if words:
        assert words[0] == "torsion-ufl", f"{place}: cannot run {words[0]}; mark it {NOT_RUN}"
        command = importlib.import_module(f"torsion_ufl.cli.{words[1]}").command
        status = command.main(words[2:], standalone_mode=False)
        assert not status, f"{place}: {shlex.join(words)} ends with status {status}"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "studies", tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def examples(page):
    return run_page(page, (ROOT / page).read_text("utf-8"))


@pytest.mark.parametrize("page", PAGES[1:])
def test_the_examples_of_a_page(page, folder):
    examples(page)


def test_the_examples_of_the_readme(folder):
    names = examples("README.md")
    computed, tube, phi = names["result"].J, names["tube"], names["phi"]
    by_prandtl = tube.integrate(lambda chart: names["tu"].forms.prandtl_load(chart, phi))
    assert tube.J_bounds[0] <= by_prandtl <= tube.J
    assert computed == pytest.approx(IPE_400, rel=1e-8)
    for picture in ("ipe.png", "results/tube/*.png", "results/channel/*.png"):
        assert next(folder.glob(picture)).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("block", "error"),
    [
        ("```python\n1 / 0\n```", ZeroDivisionError),
        ("- In a list:\n  ```python\n  1 / 0\n  ```", ZeroDivisionError),
        ("```toml\na = \n```", tomllib.TOMLDecodeError),
        ("```sh\nmake\n```", AssertionError),
        ("```\nof no language\n```", AssertionError),
    ],
)
def test_no_block_is_passed_over_unless_it_is_marked(block, error):
    with pytest.raises(error):
        run_page("page.md", block)
    run_page("page.md", re.sub("( *)```", rf"\1{NOT_RUN}\n\1```", block, count=1))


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
