# shellcheck shell=bash
# Sourced by the other scripts. Each function installs something only if it is missing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tillseal

has() { PATH=$PATH:/usr/sbin:/sbin command -v "$1" >/dev/null 2>&1; }

# Installs Debian packages, or says what to install on another system.
install_packages() {
    local sudo=()
    if ! has apt-get; then
        echo "Please install these, or your system's equivalents: $*" >&2
        return 1
    fi
    echo "Installing $*" >&2
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE...
need() {
    has "$1" || install_packages "${@:2}"
}

need_rust() {
    need cc gcc libc6-dev
    PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    if ! has cargo; then
        need curl curl ca-certificates
        echo "Installing Rust with rustup" >&2
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
    fi
}

# Builds the command, the bindings' libraries and the tests into target/debug. With one selection
# of crates and targets, every script shares one build of the dependencies.
build_workspace() {
    need_rust
    cargo build --locked --manifest-path "$root/Cargo.toml" --workspace --lib --bins --tests
}

need_python() {
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-pip python3-venv
}

# need_venv NAME FOLDER: puts a Python with the packages in FOLDER/requirements.txt first on the PATH.
need_venv() {
    local requirements=$root/$2/requirements.txt venv=$cache/$1
    if ! cmp -s "$requirements" "$venv/requirements.txt" || ! "$venv/bin/python" -c '' 2>/dev/null; then
        need_python
        python3 -m venv --clear "$venv"
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile -r "$requirements"
        cp "$requirements" "$venv/"
    fi
    PATH=$venv/bin:$PATH
}

need_generator() { need_venv venv conformance-vectors; }
need_package_tools() { need_venv venv-bindings-python bindings-python; }

# skip REASON: a skipped test is a failure in CI.
skip() {
    echo "skipped: $1" >&2
    [ "${CI:-}" != true ]
}

# compare_api LANGUAGE: standard input must be what api/LANGUAGE.txt records.
compare_api() {
    local record=$root/api/$1.txt found
    found=$(cat)
    if [ -z "$found" ]; then
        echo "Nothing was found of the API for $1." >&2
        return 1
    elif [ "${TILLSEAL_UPDATE_API:-}" = 1 ]; then
        mkdir -p "$root/api"
        echo "$found" >"$record"
    elif ! diff -u "$record" - <<<"$found"; then
        echo "The public API has changed. If no program can break by that, run this with TILLSEAL_UPDATE_API=1." >&2
        return 1
    fi
}
