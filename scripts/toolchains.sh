# shellcheck shell=bash
# Rust for other targets, and programs from conda-forge. Sourced after setup.sh.
# shellcheck disable=SC2154,SC2034 # setup.sh sets `cache`; callers read `target_flags`.

# The workspace's `rust-version`, so that these builds also prove that it is enough.
conda_rust=1.93.1

# conda_install PREFIX [OPTION...] PACKAGE...: installs from conda-forge, once.
conda_install() { alone conda conda_install_now "$@"; }

conda_install_now() {
    local prefix=$1 verb=create
    shift
    if grep -qxF -- "$*" "$prefix/installed.txt" 2>/dev/null; then
        return
    fi
    echo "Installing $* from conda-forge into $prefix" >&2
    if has micromamba; then
        [ ! -d "$prefix/conda-meta" ] || verb=install
        micromamba "$verb" --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "$@" >&2 || return
    else
        (need_venv venv-conda scripts/tools/conda && python "$root/scripts/conda_install.py" "$prefix" "$@" >&2) || return
    fi
    echo "$*" >>"$prefix/installed.txt"
}

has_target() {
    compgen -G "$(rustc --print target-libdir --target "$1")/libcore-*" >/dev/null
}

# need_cross_rust TARGET: after this, `cargo build "${target_flags[@]}"` builds for TARGET.
# Where rustup cannot add the target, another Rust goes first on the PATH, so call it in a subshell.
need_cross_rust() {
    local target=$1 prefix=$cache/rust-$conda_rust
    target_flags=(--target "$target")
    need_rust
    if has_target "$target"; then
        return
    fi
    if [ ! -d "$prefix" ] && has rustup; then
        echo "Adding the target $target to Rust" >&2
        if RUSTUP_MAX_RETRIES=0 alone rustup rustup target add "$target" >/dev/null 2>&1; then
            return
        fi
    fi

    # Without dependencies, since those are a C toolchain that would hide the system's.
    conda_install "$prefix" --no-deps "rust=$conda_rust" "rust-src=$conda_rust" \
        "rust-std-$(rustc --print host-tuple)=$conda_rust"
    PATH=$prefix/bin:$PATH
    export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target/rust-$conda_rust}
    case $target in
    wasm32-* | *-android* | *-apple-*) conda_install "$prefix" --no-deps "rust-std-$target=$conda_rust" ;;
    *)
        export RUSTC_BOOTSTRAP=1
        target_flags+=(-Zbuild-std)
        # Built from source, the standard library brings no copy of musl, so the linker must.
        [[ $target != *-musl* ]] || export RUSTFLAGS="${RUSTFLAGS:-} -C link-self-contained=no"
        ;;
    esac
}

# without_sdk check|clippy TARGET... -- ARGUMENT...: type-checks for systems whose C compilers come only
# with an SDK. A stand-in makes empty objects of SQLite and of ring's C code, so nothing can be linked.
without_sdk() (
    local subcommand=$1 flags=() folder=${CARGO_TARGET_DIR:-$root/target}/without-sdk
    mkdir -p "$folder"
    cat >"$folder/cc" <<'END'
#!/bin/sh
# One that understands -? is taken for Microsoft's.
for word; do case $word in '-?') exit 1 ;; *.o) : >"${word#-o}" ;; esac; done
END
    chmod +x "$folder/cc"
    while shift && [ "$1" != -- ]; do
        need_cross_rust "$1"
        flags+=("${target_flags[@]}")
    done
    # With any folder as SDKROOT, build scripts do not look for Xcode.
    has xcrun || export SDKROOT=$folder
    TARGET_CC=$folder/cc TARGET_AR=ar IPHONEOS_DEPLOYMENT_TARGET=15.0 \
        cargo "$subcommand" --locked --quiet --profile quick --manifest-path "$root/Cargo.toml" \
        --target-dir "$folder" "${flags[@]}" "${@:2}"
)
