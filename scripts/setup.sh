#!/usr/bin/env bash
# Usage: setup.sh [EXTRA...]   install the package with these extras, and all that they need
#        setup.sh --where      print the folder of the environment's commands
#
# An active environment that has DOLFINx is used as it is. Otherwise .venv/ is made, with DOLFINx
# from a wheel and the versions of constraints.txt. PYTHON=/path/to/python chooses its Python.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/system.sh

active_python() {
    python3 - 2>/dev/null <<'PYTHON'
import importlib.metadata, importlib.util, sys
version = tuple(map(int, importlib.metadata.version("fenics-ffcx").split(".")[:2]))
assert importlib.util.find_spec("dolfinx") and version >= (0, 11) and sys.version_info >= (3, 12)
print(sys.executable)
PYTHON
}

suitable_python() {
    local candidates=(python3.12 python3.13 python3 python3.14) candidate
    candidates+=("${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[2-9]*/bin/python)
    candidates+=("$(uv python find '>=3.12' 2>/dev/null || true)")
    [ -z "${PYTHON:-}" ] || candidates=("$PYTHON")
    for candidate in "${candidates[@]}"; do
        "$candidate" -c 'import sys; assert sys.version_info >= (3, 12); print(sys.executable)' \
            2>/dev/null && return
    done
    fail "Python 3.12 or newer was not found (in ${PYTHON:-PATH, pyenv or uv})." \
        "Install one, for example with: uv python install 3.12"
}

make_venv() {
    [ "$(uname -sm)" = "Linux x86_64" ] || fail "The DOLFINx wheel is for Linux x86-64 only." \
        "Run: conda env create -f environment.yml && conda activate torsion-ufl"
    local base
    base=$(suitable_python)
    "$base" -c 'import ensurepip' 2>/dev/null || install_packages "$(debian_name "$base")-venv"
    echo "Making .venv with $base"
    "$base" -m venv --clear .venv
}

debian_name() {
    "$1" -c 'import sys; print("python%d.%d" % sys.version_info[:2])'
}

missing_packages() {
    # The solver compiles nothing, but tests, notebooks and benchmarks have DOLFINx compile forms.
    if [ -n "${extras#dolfinx}" ]; then
        command -v "${CC:-cc}" >/dev/null || echo gcc libc6-dev
        local headers
        headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
        [ -f "$headers/Python.h" ] || echo "$(debian_name "$python")-dev"
    fi
    "$python" -c 'import gmsh' 2>/dev/null || missing_libraries "$python" "${GMSH_LIBRARIES[@]}"
    if [[ "$extras" = *explore* && "$(uname -s)" = Linux ]]; then
        missing_libraries "$python" "${DRAWING_LIBRARIES[@]}"
    fi
}

python=$(active_python) || python="$PWD/.venv/bin/python"
if [ "${1:-}" = --where ]; then
    dirname "$python"
    exit
fi

options=()
if [ "$(dirname "$python")" -ef .venv/bin ] || [ ! -x "$python" ]; then
    "$python" -c 'import pip' 2>/dev/null || make_venv
    set -- dolfinx "$@"
    options=(--constraint constraints.txt)
fi
extras=$(IFS=,; echo "$*")

stamp="build/set-up-${extras//,/-}"
wanted=$( (echo "$PWD"; ls -i "$python"; cat pyproject.toml constraints.txt) | cksum)
if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || [ ! -x "$(dirname "$python")/torsion-ufl" ]; then
    echo "Installing torsion-ufl${extras:+[$extras]} for $python"
    "$python" -m pip install --quiet ${options[@]+"${options[@]}"} --editable ".${extras:+[$extras]}"
    mkdir -p build
    echo "$wanted" >"$stamp"
fi

install_packages $(missing_packages)
