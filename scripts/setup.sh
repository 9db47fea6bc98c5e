# shellcheck shell=bash
# Sourced by the other scripts. Each function installs something only if it is missing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tillseal
# Where the tests build wheels and run `cargo install`, which would replace files in target/debug.
# shellcheck disable=SC2034
packages_target=${CARGO_TARGET_DIR:-$root/target}/packages
[[ $packages_target = /* ]] || packages_target=$PWD/$packages_target

has() { PATH=$PATH:/usr/sbin:/sbin command -v "$1" >/dev/null 2>&1; }

project_version() { sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml"; }

usage() {
    sed -n '2,/^set /s/^# \{0,1\}//p' "$root/scripts/${0##*/}" >&2
    exit 2
}

# alone NAME COMMAND...: waits until no other script runs a command under that name.
alone() (
    mkdir -p "$cache"
    exec 9>"$cache/$1.lock"
    ! has flock || flock 9
    "${@:2}" 9>&-
)

# side_by_side SCRIPT JOB...: runs SCRIPT with the words of each JOB, one to a core, and shows each
# job's output in one piece. After a failure no job starts, and the failed one's output comes last.
side_by_side() {
    local logs cores=1 status=0
    logs=$(mktemp -d)
    ! has flock || cores=$(getconf _NPROCESSORS_ONLN)
    # shellcheck disable=SC2016 # The inner shell expands these.
    printf '%s\n' "${@:2}" | xargs -P "$cores" -L 1 bash -c '
        logs=$1 && shift
        [ ! -e "$logs/failed" ] || exit 0
        echo "== $*: started" >&2
        if "$0" "$@" >"$logs/$*" 2>&1; then
            cat "$logs/$*" && echo "== $*: passed in $SECONDS s" >&2
        else
            { cat "$logs/$*" && echo "== $*: FAILED"; } >>"$logs/failed"
            exit 1
        fi' "$1" "$logs" || status=1
    [ ! -e "$logs/failed" ] || cat "$logs/failed" >&2
    rm -r "$logs"
    return $status
}

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# Installs Debian packages, or says what to install on another system.
install_packages() {
    if ! has apt-get; then
        echo "Please install these, or your system's equivalents: $*" >&2
        return 1
    fi
    echo "Installing the system packages $*" >&2
    alone apt as_root apt-get update -qq >&2
    alone apt as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE...
need() {
    # Not while another script is halfway through installing it.
    alone apt has "$1" || install_packages "${@:2}"
}

# Says what will be installed, before the first run on a machine. At a terminal it waits for a yes.
announce_installs() {
    local answer
    [ ! -e "$cache/announced" ] || return 0
    cat "$root/scripts/installs.txt" >&2
    if [ -t 0 ] && [ -t 2 ]; then
        read -rp $'\nGo on? [Y/n] ' answer
        [[ $answer != [nN]* ]] || exit 1
    fi
    mkdir -p "$cache"
    : >"$cache/announced"
}

need_rust() {
    has cc || install_packages gcc libc6-dev
    PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    if ! has cargo; then
        need curl curl ca-certificates
        echo "Installing Rust with rustup, into ~/.rustup and ~/.cargo" >&2
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
    fi
}

# Builds the command, the bindings' libraries and the tests into target/debug. With one selection
# of crates and targets, every script shares one build of the dependencies.
build_workspace() {
    need_rust
    cargo build --locked --manifest-path "$root/Cargo.toml" --workspace --lib --bins --tests
}

# need_crate COMMAND VERSION ARGUMENT...: puts what `cargo install ARGUMENT...` builds first on the PATH.
# Unoptimised, since these tools run for seconds and take minutes to compile.
need_crate() {
    local prefix=$cache/$1-$2
    need_rust
    if [ ! -x "$prefix/bin/$1" ]; then
        echo "Installing $1 $2" >&2
        cargo install --quiet --locked --debug --config profile.dev.debug=false --root "$prefix" \
            --config profile.dev.debug-assertions=false --version "=$2" "${@:3}"
    fi
    PATH=$prefix/bin:$PATH
}

# Points TMPDIR to a folder that ends with the shell. A journal waits for the disk, so the folder lies in
# memory where the system allows that.
in_memory() {
    [ ! -w /dev/shm ] || TMPDIR=/dev/shm
    TMPDIR=$(mktemp -d "${TMPDIR:-/tmp}/tillseal.XXXXXX")
    export TMPDIR
    trap 'rm -r "$TMPDIR"' EXIT
}

# snapshot FOLDER: commits the files as they are now to a new repository.
snapshot() {
    need git git
    local git=(git --git-dir "$1" --work-tree "$root" -c user.name=test -c user.email=test@localhost)
    git init --quiet --bare "$1"
    "${git[@]}" add --all "$root"
    "${git[@]}" commit --quiet --no-gpg-sign --message Snapshot
}

need_python() {
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-pip python3-venv
}

# need_venv NAME FOLDER: puts a Python with the packages in FOLDER/requirements.txt first on the PATH.
need_venv() {
    local requirements=$root/$2/requirements.txt venv=$cache/$1
    if ! cmp -s "$requirements" "$venv/requirements.txt" || ! "$venv/bin/python" -c '' 2>/dev/null; then
        need_python
        echo "Installing the Python packages of $2/requirements.txt into $venv" >&2
        python3 -m venv --clear "$venv"
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile -r "$requirements" || return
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
