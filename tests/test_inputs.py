"""Text and TOML files as users save them."""

import re
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import Field

from torsion_ufl import InputError
from torsion_ufl.support.text import decode, read_text
from torsion_ufl.support.toml import Table, check_format, check_kind, read_toml, validated

UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", UNICODE)
@given(
    name=st.text(st.characters(categories=["L", "N"]), max_size=6),
    mark=st.sampled_from(["", "\ufeff"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_unicode_file_gives_the_same_text(encoding, name, mark, newline):
    text = f'name = "{name}"\nthickness = 0.2\n'
    assert decode((mark + text.replace("\n", newline)).encode(encoding)) == text


def test_a_legacy_code_page_is_read():
    assert decode("Träger 30° €".encode("cp1252")) == "Träger 30° €"


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("Träger".encode() + b" 90\xb0") == "Träger 90°"


def test_a_guessed_encoding_is_said_if_it_matters(tmp_path):
    file = tmp_path / "a.toml"
    file.write_bytes('a = 1 # 90°\nname = "Полоса"'.encode("cp1251"))
    with pytest.warns(UnicodeWarning, match=r"a\.toml: Line 1 is not UTF-8"):
        read_toml(file)
    notes = []
    file.write_bytes("a = 1 # 90°".encode("cp1251"))
    assert (read_toml(file, notes=notes), notes) == ({"a": 1}, [])


@pytest.mark.parametrize(
    ("keys", "own", "command"),
    [("Parts", "section", "solve"), ("section grid", "study", "sweep"), ("nodes", "beam", "beam")],
)
def test_a_file_of_another_kind_names_its_command(keys, own, command):
    data = dict.fromkeys(["materials", *keys.split()])
    check_kind(data, own, "my file.toml")
    for other in {"section", "study", "beam"} - {own}:
        with pytest.raises(InputError, match=f"torsion-ufl {command} 'my file.toml'"):
            check_kind(data, other, "my file.toml")


@given(st.binary())
def test_any_bytes_are_text_or_refused(data):
    try:
        assert not {"\0", "\r"} & set(decode(data))
    except InputError as error:
        assert "text" in str(error)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("none", "no such file"), (".", "folder"), ("long", "limit of 10 bytes"), ("png", "binary")],
)
def test_a_file_that_cannot_be_read_is_named(tmp_path, name, cause):
    (tmp_path / "long").write_text("x" * 11)
    (tmp_path / "png").write_bytes(b"\x89PNG\0\0\0\rIH")
    with pytest.raises(InputError, match=f"{re.escape(str(tmp_path / name))}: .*{cause}"):
        read_text(tmp_path / name, max_bytes=10)


def test_a_syntax_error_has_its_line(tmp_path):
    (tmp_path / "a.toml").write_text("a = 1\nb = 1,5\n")
    with pytest.raises(InputError, match=r"a\.toml.*line 2"):
        read_toml(tmp_path / "a.toml")


class Wall(Table):
    thickness: float = Field(gt=0)
    kind: Literal["open", "closed"] = "open"


class Walls(Table):
    walls: list[Wall]
    spare: str | Wall = ""


def test_keys_match_in_any_case():
    assert validated(Walls, {"WALLS": [{"Thickness": 2}]}, "a").walls[0].thickness == 2


@pytest.mark.parametrize(
    ("wall", "message"),
    [
        ({"thicknes": 1}, ": unknown key 'thicknes'. Did you mean 'thickness'?"),
        ({}, ": the key 'thickness' is missing"),
        ({"thickness": 1, "THICKNESS": 2}, ": the key 'thickness' is given twice"),
        ({"Thickness": True}, ".Thickness: must be a number, not True"),
        ({"thickness": float("inf")}, ".thickness: must be a finite number, not inf"),
        ({"thickness": 0}, ".thickness: must be greater than 0, not 0"),
        ({"thickness": 1, "kind": "close"}, ".kind: must be 'open' or 'closed', not 'close'. Did"),
    ],
)
def test_a_fault_is_reported_with_its_place(wall, message):
    with pytest.raises(InputError, match=re.escape("a.toml: walls[2]" + message)):
        validated(Walls, {"walls": [{"thickness": 1}, wall]}, "a.toml")
    with pytest.raises(InputError, match=re.escape("a.toml: spare" + message)):
        validated(Walls, {"walls": [], "spare": wall}, "a.toml")


def test_only_a_newer_or_malformed_format_is_refused():
    check_format({}, 1, "a")
    check_format({"format": 1}, 2, "a")
    with pytest.raises(InputError, match="format 2, but"):
        check_format({"Format": 2}, 1, "a")
    with pytest.raises(InputError, match="whole number"):
        check_format({"format": "1"}, 1, "a")


def test_a_drawing_in_place_of_a_toml_file_names_its_command(tmp_path):
    (tmp_path / "rail.csv").write_text("0,0\n1,0\n0,1\n")
    for source in (tmp_path / "rail.csv", "IPE 400"):
        with pytest.raises(InputError, match=r"run `torsion-ufl solve .*(rail.csv|'IPE 400')"):
            read_toml(source)
