# Sourced by the other scripts, from the project's root.

find_python() {
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "nlcl needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
    return 1
}

# Brings .venv up to date with a requirements file. If it already is, no network is needed.
prepare_environment() {
    stamp=".venv/installed-$1"
    wanted=$({ pwd; cat requirements*.txt pyproject.toml; } | cksum)
    [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && [ -x .venv/bin/python ] && return
    echo "Setting up .venv from $1…" >&2
    if ! .venv/bin/python -m pip --version >/dev/null 2>&1; then
        python=$(find_python)
        "$python" -m venv --clear .venv
    fi
    .venv/bin/python -m pip install --quiet --disable-pip-version-check -r "$1" --editable .
    echo "$wanted" >"$stamp"
}

# Installs Debian packages as root or in CI. Elsewhere, the system is its owner's business.
install_packages() {
    command -v apt-get >/dev/null || return 1
    if [ "$(id -u)" = 0 ]; then
        as_root="env"
    elif [ -n "${CI:-}" ]; then
        as_root="sudo -n env"
    else
        return 1
    fi
    echo "Installing $*…" >&2
    $as_root apt-get -qq update &&
        $as_root DEBIAN_FRONTEND=noninteractive \
            apt-get -qq install --yes --no-install-recommends "$@" >/dev/null
}
