# shellcheck shell=bash
# What the tests of the C libraries share, on this system and on others. Sourced after setup.sh.
# shellcheck disable=SC2154,SC2034 # setup.sh sets `root`; callers read `test_flags` and `linking`.

sources=$root/ffi-c
warnings=(-g -Wall -Wextra -pedantic -Werror)
test_flags=(-std=gnu11 "${warnings[@]}" -Wno-unused-parameter -Wno-missing-field-initializers -D_FILE_OFFSET_BITS=64)

# stage OPTION...: installs into the folder `prefix` of the working directory.
stage() {
    "$sources/install" --prefix "$PWD/prefix" "$@" >/dev/null
    export PKG_CONFIG_LIBDIR=$PWD/prefix/lib/pkgconfig LD_LIBRARY_PATH=$PWD/prefix/lib
    need pkg-config pkgconf
    read -ra linking < <(pkg-config --cflags --libs tillseal)
}

api_files() {
    need openssl openssl
    cp -r "$root/examples/cafe" .
    openssl ecparam -name prime256v1 -genkey -noout -out key.pem
    openssl pkey -in key.pem -pubout -outform DER -out public.der
    TILLSEAL_SECRET=123456 tillseal rksv new-card signature.card >/dev/null
}

# sell_and_verify NAME COMMAND...: two runs of a till, then the command's verdict on its export.
sell_and_verify() {
    printf '12,50\n\n4.20 2.90\n' | "${@:2}" "$1.journal" "$1.export" >"$1.receipts"
    printf '0,40\n' | "${@:2}" "$1.journal" "$1.export" >>"$1.receipts"
    tillseal verify "$1.export/dep-export.json" --keys "$1.export/cryptographicMaterialContainer.json" \
        --json >"$1.report"
    grep -qE '"verdict":"valid".*"turnover_cents":2000' "$1.report"
    echo "$1: its export is valid"
}
