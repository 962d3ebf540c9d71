"""The descriptions of the environment agree, and set-up says what it cannot do itself."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import torsion_ufl as tu
from torsion_ufl.support.version import VERSION

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
ON_CONDA_FORGE = {
    "gmsh": "python-gmsh",
    "matplotlib": "matplotlib-base",
    "dolfinx-solver-real": "fenics-dolfinx",
}


def test_the_conda_environment_asks_for_what_the_package_needs():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    needed = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dolfinx"]]
    renamed = {re.sub(r"^[\w-]+", lambda m: ON_CONDA_FORGE.get(m[0], m[0]), n) for n in needed}
    assert environment["channels"] == ["conda-forge"]
    assert renamed | {"python" + PROJECT["requires-python"]} <= set(environment["dependencies"])


def test_every_requirement_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pairs}
    for group in PROJECT["dependencies"], *PROJECT["optional-dependencies"].values():
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_package_knows_its_version():
    assert PROJECT["version"] == tu.__version__ == VERSION


def with_mock_commands(folder, script, **commands):
    for name, body in commands.items():
        (folder / name.replace("_", "-")).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name.replace("_", "-")).chmod(0o755)
    env = os.environ | {"PATH": f"{folder}:{os.environ['PATH']}"}
    return subprocess.run(
        ["bash", "-c", script], cwd=folder, env=env, capture_output=True, text=True
    )


def test_missing_libraries_are_installed_where_that_is_allowed_and_else_named(tmp_path):
    script = f"""
    source '{ROOT}/scripts/system.sh'
    install_packages $(missing_libraries python3 libabsent.so.1:libabsent1 :present)
    """
    user = with_mock_commands(
        tmp_path, script, id="echo 1000", sudo="exit 1", apt_get='echo "$@" >>log'
    )
    assert user.returncode == 2 and not (tmp_path / "log").exists()
    assert re.search(r"sudo sh -c '.*apt-get install .* libabsent1'$", user.stderr)
    assert with_mock_commands(tmp_path, script, id="echo 0").returncode == 0
    assert (tmp_path / "log").read_text().endswith("--no-install-recommends libabsent1\n")


def test_a_python_that_is_too_old_is_refused(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    script = "PYTHON=python3 bash scripts/setup.sh"
    done = with_mock_commands(tmp_path, script, python3="exit 1", uname="echo Linux x86_64")
    assert done.returncode == 2 and "Python 3.12 or newer was not found" in done.stderr
