# shellcheck shell=bash
# What the scripts for wasm/ share. Sourced after setup.sh.
# shellcheck disable=SC2154 # setup.sh sets `root` and `cache`, and need_cross_rust `target_flags`.

# shellcheck source=scripts/toolchains.sh
. "$root/scripts/toolchains.sh"

need_node_modules() {
    local folder=$root/wasm
    PATH=$cache/node/bin:$PATH
    if ! node -e 'process.exit(parseInt(process.versions.node) < 20 ? 1 : 0)' 2>/dev/null; then
        conda_install "$cache/node" 'nodejs>=22'
        hash -r
    fi
    if ! cmp -s "$folder/package-lock.json" "$folder/node_modules/installed.json"; then
        (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund >&2)
        cp "$folder/package-lock.json" "$folder/node_modules/installed.json"
    fi
}

# The guide's SQLite. It is compiled with Node's own headers, since its installer would download a binary.
need_sqlite_module() {
    local folder=$root/wasm/node_modules/better-sqlite3 prefix
    if (cd "$folder" && node -e 'new (require("./"))(":memory:")' 2>/dev/null); then
        return
    fi
    need make make
    need g++ g++
    need_python
    prefix=$(node -p 'path.resolve(process.execPath, "../..")')
    [ -e "$prefix/include/node/node.h" ] || install_packages libnode-dev
    echo "Compiling better-sqlite3" >&2
    (cd "$folder" && CFLAGS=-O0 CXXFLAGS="-O0 -w" npm_config_nodedir=$prefix npm run --silent build-release >&2)
}

need_chromium() {
    [ -n "${CHROMIUM:-}" ] || has google-chrome || has chromium-browser || need chromium chromium fonts-dejavu-core
}

# bind FOLDER RUSTFLAGS [CARGO-OPTION...]: puts the module and its JavaScript glue into wasm/FOLDER.
bind() (
    local folder=$root/wasm/$1 rustflags="${RUSTFLAGS:-} $2" module sum
    shift 2
    cd "$root" || exit
    need_cross_rust wasm32-unknown-unknown
    # Both variants have one file name, so cargo would build each anew after the other.
    sum=$({
        rustc --version
        echo "$rustflags" "$@"
        cat Cargo.toml Cargo.lock core/Cargo.toml bridge/Cargo.toml wasm/Cargo.toml wasm/bindgen/Cargo.lock
        find core/src bridge/src wasm/src wasm/bindgen/src -type f -print0 | sort -z | xargs -0 cat
    } | cksum)
    if [ "$sum" = "$(cat "$folder/sources.txt" 2>/dev/null)" ]; then
        return
    fi
    RUSTFLAGS=$rustflags cargo build --locked --profile wasm -p tillseal-wasm "${target_flags[@]}" "$@"
    module=${CARGO_TARGET_DIR:-$root/target}/wasm32-unknown-unknown/wasm/tillseal_wasm.wasm
    cargo run --locked --quiet --manifest-path wasm/bindgen/Cargo.toml --target-dir "$cache/wasm-bindgen" -- "$module" "$folder"
    echo "$sum" >"$folder/sources.txt"
)
