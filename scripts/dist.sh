# shellcheck shell=bash
# What the scripts for release files share. Sourced after setup.sh.
# shellcheck disable=SC2154,SC2034 # setup.sh sets `root`, and the caller `profile`.

# begin_dist FOLDER: empties it, and sets `dist`, `version` and `work`.
begin_dist() {
    dist=$1 version=$(project_version) work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    rm -rf "$dist"
    mkdir -p "$dist"
    need_rust
    need_python
    cargo metadata --locked --format-version 1 --all-features | python3 "$root/scripts/notices.py" >"$dist/THIRD-PARTY.txt"
}

# archive NAME FILE...: packs the files, and what is in $work/NAME already, with the licences.
archive() {
    mkdir -p "$work/$1"
    cp -R "${@:2}" "$root"/LICENSE-* "$dist/THIRD-PARTY.txt" "$work/$1/"
    case $1 in
    *-windows-*) (cd "$work" && python3 -m zipfile --create "$dist/$1.zip" "$1") ;;
    *) tar -C "$work" -cf - "$1" | gzip "$([ "$profile" = release ] && echo -9 || echo -1)" >"$dist/$1.tar.gz" ;;
    esac
}
