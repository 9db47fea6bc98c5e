# shellcheck shell=bash
# What the scripts for Kotlin and Swift share. Sourced after setup.sh and toolchains.sh.
# shellcheck disable=SC2154,SC2034 # setup.sh sets `root` and `cache`; callers read the rest.

crate=$root/bindings-kotlin
target=${CARGO_TARGET_DIR:-$root/target}
case $(uname -s) in
Darwin) library_name=libtillseal_uniffi.dylib ;;
Linux) library_name=libtillseal_uniffi.so ;;
*) library_name=tillseal_uniffi.dll ;;
esac

# build_library debug|release: builds the native library for this machine, and sets `library`.
build_library() {
    if [ "$1" = debug ]; then
        build_workspace
    else
        need_rust
        cargo build --locked --manifest-path "$crate/Cargo.toml" --release
    fi
    library=$target/$1/$library_name
}

# when_changed OUTPUT INPUT... -- COMMAND...: runs COMMAND unless it made OUTPUT from the same inputs.
when_changed() {
    local output=$1 inputs=("$root/scripts/uniffi.sh") digest
    shift
    while [ "$1" != -- ]; do
        inputs+=("$1")
        shift
    done
    digest=$(find "${inputs[@]}" -type f -exec cksum {} + | sort -k 3 | cksum)
    if [ ! -e "$output" ] || [ "$digest" != "$(cat "$output.inputs" 2>/dev/null)" ]; then
        rm -rf "$output" "$output.inputs"
        mkdir -p "$(dirname "$output")"
        "${@:2}"
        echo "$digest" >"$output.inputs"
    fi
}

# generate kotlin|swift: writes that language's side of `library` into target/uniffi/LANGUAGE.
generate() {
    when_changed "$target/uniffi/$1" "$crate"/{Cargo.toml,uniffi.toml,src,tools,kotlin/src/main} "$root/bridge/src" -- run_generator "$1"
}

run_generator() {
    local version
    version=$(sed -n 's/^uniffi = { version = "=\([^"]*\)".*/\1/p' "$crate/Cargo.toml")
    need_crate uniffi-bindgen "$version" uniffi --no-default-features --features cli --bin uniffi-bindgen
    printf '[crate-roots]\ntillseal_uniffi = "%s"\n' "$crate" >"$target/uniffi/roots.toml"
    uniffi-bindgen generate "$library" --language "$1" --no-format \
        --config "$target/uniffi/roots.toml" --out-dir "$target/uniffi/$1"
    need_python
    python3 "$crate/tools/adapt.py" "$(find "$target/uniffi/$1" -name "*.kt" -o -name "*.swift")"
}

# Sets `kotlin_home` and `jna`. KOTLIN_HOME and JNA_JAR name those that you have.
need_kotlin() {
    local version=2.3.20
    need jar default-jdk-headless
    kotlin_home=${KOTLIN_HOME:-$cache/kotlin-$version/libexec/kotlin}
    if [ ! -x "$kotlin_home/bin/kotlinc" ]; then
        conda_install "$cache/kotlin-$version" --no-deps "kotlin=$version" || {
            echo "Or set KOTLIN_HOME to the folder of Kotlin's compiler, version 2.2 or later." >&2
            return 1
        }
    fi
    jna=${JNA_JAR:-/usr/share/java/jna.jar}
    [ -e "$jna" ] || install_packages libjna-java
}

compile_kotlin() {
    JAVA_OPTS='-Xmx2g -XX:+UseSerialGC -XX:TieredStopAtLevel=1' "$kotlin_home/bin/kotlinc" -Werror "$@"
}

# examples LANGUAGE FILE: the code blocks of a page as one source file, with their imports first.
examples() {
    local blocks
    blocks=$(sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p;}" "$2")
    grep '^import ' <<<"$blocks" | sort -u
    grep -v '^import ' <<<"$blocks"
}

# check_sample FOLDER [COUNT]: a sample till has printed its standard input, and written its export to FOLDER.
check_sample() {
    local printed
    printed=$(cat)
    if [ "$(grep -c '^Receipt ' <<<"$printed") $(grep -c '^Receipt .*ausgefallen$' <<<"$printed")" != "${2:-42} 10" ]; then
        echo "$printed"
        echo "Expected ${2:-42} receipts, with 10 during the outage." >&2
        return 1
    fi
    "$target/debug/tillseal" verify "$1/dep-export.json" --keys "$1/cryptographicMaterialContainer.json"
}

# check_targets TARGET...: type-checks all Rust code for phones. Nothing is linked.
check_targets() { without_sdk check "$@" -- -p tillseal-uniffi --no-default-features; }
