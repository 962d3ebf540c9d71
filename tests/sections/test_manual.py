"""The section file and the table of docs/sections.md give what the page says."""

import re
from pathlib import Path

import pytest
from sections.measures import holes, kinds

import torsion_ufl as tu
from torsion_ufl.readers import SHAPES, dimension_names

PAGE = (Path(__file__).parents[2] / "docs" / "sections.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_the_section_file(tmp_path):
    (tmp_path / "girder.toml").write_text(blocks("toml")[0], encoding="utf-8")
    girder = tu.load(tmp_path / "girder.toml")
    assert (girder.name, holes(girder), kinds(girder)["Arc"]) == ("crane girder", [1], 8)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_table_of_shapes(shape):
    listed = re.search(rf"\| `{shape}` \| `(.*?)`", PAGE)[1]
    assert tuple(re.findall(r"[a-z]\w*", listed)) == dimension_names(shape)
