# shellcheck shell=bash
# How to build for other systems, and run their programs here. Sourced after toolchains.sh.
# shellcheck disable=SC2154,SC2034 # setup.sh sets `root` and `cache`; callers read the rest.

# need_platform NAME: sets `target`, the C `compiler`, the `emulator` and the programs' `suffix`, and
# has cargo use them. Call it in a subshell.
need_platform() {
    suffix=
    case $1 in
    windows)
        target=x86_64-pc-windows-gnu compiler=x86_64-w64-mingw32-gcc emulator=wine suffix=.exe
        need $compiler gcc-mingw-w64-x86-64-win32
        ;;
    windows32)
        target=i686-pc-windows-gnu compiler=i686-w64-mingw32-gcc emulator=wine suffix=.exe
        need $compiler gcc-mingw-w64-i686-win32
        ;;
    aarch64)
        target=aarch64-unknown-linux-gnu compiler=aarch64-linux-gnu-gcc emulator=qemu-aarch64
        need $compiler gcc-aarch64-linux-gnu libc6-dev-arm64-cross
        ;;
    armv7)
        target=armv7-unknown-linux-gnueabihf compiler=arm-linux-gnueabihf-gcc emulator=qemu-arm
        need $compiler gcc-arm-linux-gnueabihf libc6-dev-armhf-cross
        ;;
    i686)
        target=i686-unknown-linux-gnu compiler=i686-linux-gnu-gcc emulator=qemu-i386
        need $compiler gcc-i686-linux-gnu libc6-dev-i386-cross
        ;;
    esac
    need_cross_rust "$target"
    local variable=${target//-/_}
    export "CC_$variable=$compiler" "CARGO_TARGET_${variable^^}_LINKER=$compiler" \
        "CARGO_TARGET_${variable^^}_RUNNER=$emulator"
}

# start_emulator FOLDER: after need_platform. Wine keeps its drive C in FOLDER, and ends with the shell.
start_emulator() {
    if [ "$emulator" != wine ]; then
        need "$emulator" qemu-user
        export QEMU_LD_PREFIX=/usr/${compiler%-gcc} TILLSEAL_TEST_EMULATOR=$emulator
        return
    fi
    # Without these two libraries, Wine does not offer to download .NET and a browser.
    export WINEPREFIX=$1/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
    if [[ $target = i686-* ]]; then
        export WINEARCH=win32
        if [ ! -e /usr/lib/wine/wine ]; then
            echo "Adding the architecture i386 to this system's packages, for 32-bit Wine" >&2
            alone apt as_root dpkg --add-architecture i386
            install_packages wine wine32:i386
        fi
    else
        [ -e /usr/lib/wine/wine64 ] || install_packages wine wine64
    fi
    mkdir "$WINEPREFIX"
    # Started here, Wine's own processes hold nobody's pipe open.
    wineserver --persistent </dev/null >/dev/null 2>&1
    trap 'wineserver --kill; wineserver --wait' EXIT
    DISPLAY='' wineboot --init </dev/null >"$1/wineboot.log" 2>&1 || { cat "$1/wineboot.log" >&2 && return 1; }
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -e "$library" ] ||
        $compiler -shared -Wl,--kill-at "$root/ffi-c/tests/windows/bcryptprimitives.c" -ladvapi32 -o "$library"
}

# Sets `jansson` to the options that link the conformance runner's JSON library. Debian has no build
# of it for Windows, so it is compiled from the distribution's source package.
need_cross_jansson() {
    local source=$cache/jansson
    alone jansson fetch_jansson "$source"
    $compiler -w -r -DHAVE_CONFIG_H -I"$source/android" "$source"/src/*.c -o jansson.o
    jansson=(-isystem "$source/src" -isystem "$source/android" jansson.o)
}

fetch_jansson() (
    [ ! -d "$1" ] || return 0
    echo "Fetching the source of Jansson" >&2
    mkdir -p "$1.new/lists/partial" && cd "$1.new" || return
    [ -n "$(apt-cache madison libjansson-dev)" ] || alone apt as_root apt-get update -qq
    apt-cache madison libjansson-dev | awk '{ sub("/", " ", $6); print "deb-src", $5, $6; exit }' >sources.list
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update && "${apt[@]}" source --download-only jansson && tar -xf jansson_*.orig.tar.?z || return
    mv jansson-*/ source && echo '#define HAVE_STDINT_H 1' >source/android/jansson_private_config.h
    mv source "$1" && rm -r "$PWD"
)
