# System packages, by their names in Debian and Ubuntu. To be sourced.

# library:package
GMSH_LIBRARIES=(
    libGLU.so.1:libglu1-mesa libGL.so.1:libgl1 libOpenGL.so.0:libopengl0 libgomp.so.1:libgomp1
    libX11.so.6:libx11-6 libXcursor.so.1:libxcursor1 libXext.so.6:libxext6 libXft.so.2:libxft2
    libXfixes.so.3:libxfixes3 libXinerama.so.1:libxinerama1 libXrender.so.1:libxrender1
    libfontconfig.so.1:libfontconfig1
)
DRAWING_LIBRARIES=(libOSMesa.so.8:libosmesa6)

fail() {
    printf '%s\n' "$@" >&2
    exit 2
}

# missing_libraries PYTHON LIBRARY:PACKAGE...   prints the packages whose library does not load
missing_libraries() {
    "$1" - "${@:2}" <<'PYTHON'
import ctypes, sys
for library, package in (pair.split(":") for pair in sys.argv[1:]):
    try:
        ctypes.CDLL(library)
    except OSError:
        print(package)
PYTHON
}

# Installs them where that needs no password, after any other installation that is under way.
# Else it prints the command that does.
install_packages() {
    [ $# -gt 0 ] || return 0
    command -v apt-get >/dev/null ||
        fail "System packages are missing. Install your system's equivalents of Debian's: $*"
    local command="apt-get update && apt-get install -y --no-install-recommends $*" as_root=()
    if [ "$(id -u)" != 0 ]; then
        sudo -n true 2>/dev/null ||
            fail "System packages are missing. Run this, then try again:" "    sudo sh -c '$command'"
        as_root=(sudo -n)
    fi
    echo "Installing system packages: $*"
    ${as_root[@]+"${as_root[@]}"} env DEBIAN_FRONTEND=noninteractive \
        sh -c "${command/install/install -o DPkg::Lock::Timeout=300}" >/dev/null
}
