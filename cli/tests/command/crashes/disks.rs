//! Full and read-only disks, mounts and containers.

use std::process::Command;

use tillseal_testkit::skip;

use crate::shell::Shell;

/// `sell` and `refused` take a journal, and the latter the words that its refusal must have. `plain`
/// runs a command without root's capabilities.
const PRELUDE: &str = r#"
    sell() { $T rksv sale "$1" --normal 1 >/dev/null; }
    refused() {
        status=0; $T rksv sale "$1" --normal 1 >shown 2>said || status=$?
        cat said >&2; test $status = 2; test ! -s shown; grep -q "$2" said
    }
    disk() { mkdir "$1"; mount -t tmpfs -o size=1m tmpfs "$1"; }
    fill() { head -c 2M /dev/zero >"$1/filler" 2>/dev/null || true; }
    plain() { setpriv --bounding-set=-all --inh-caps=-all "$@"; }
"#;

/// Runs a script in a mount namespace of its own, where `$T` is the command, and gives its standard
/// error. None if there are no such namespaces, or if `needs` fails in one.
pub(crate) fn in_namespace(shell: &Shell, needs: &str, script: &str) -> Option<String> {
    let run = |script: &str| {
        Command::new("unshare")
            .args(["--map-root-user", "--mount", "sh", "-ec", &format!("{PRELUDE}{script}")])
            .current_dir(shell.path(""))
            .env("T", env!("CARGO_BIN_EXE_tillseal"))
            .env("SAMPLES", concat!(env!("CARGO_MANIFEST_DIR"), "/../host/tests/samples"))
            .env("XDG_STATE_HOME", shell.path(""))
            .env("LC_ALL", "C")
            .env_remove("LANGUAGE")
            .output()
    };
    if !run(&format!("disk trial; {needs}")).is_ok_and(|output| output.status.success()) {
        skip("there are no mount namespaces with the file systems that it needs");
        return None;
    }
    let output = run(script).unwrap();
    assert!(output.status.success(), "{output:?}");
    Some(String::from_utf8(output.stderr).unwrap())
}

fn turnover_in(shell: &Shell, folder: &str) -> serde_json::Value {
    let files =
        format!("{folder}/dep-export.json --keys {folder}/cryptographicMaterialContainer.json");
    shell.run(&format!("verify {files} --json")).exits(0).json()["turnover_cents"].clone()
}

/// From no room at all to room for a part of what the file must grow by. It grows in steps of 64 KiB,
/// so the record is larger than that step and the room together.
#[test]
fn a_full_disk_refuses_the_sale_and_loses_nothing() {
    let shell = Shell::new();
    shell.write("record", format!("\"{}\"", "x".repeat(130_000)));
    let script = "disk d; $T rksv init d/j --id K >shown
        for room in 0 4 32 60; do
            fill d; truncate -s -${room}K d/filler
            status=0; $T rksv sale d/j --normal 1 --record record --request-id $room >shown || status=$?
            test $status = 2; test ! -s shown
            $T rksv status d/j >shown; $T rksv backup d/j backup-$room
            rm d/filler; $T rksv sale d/j --normal 1 --record record --request-id $room >shown
        done
        fill d; $T rksv export d/j --out out
        if $T rksv backup d/j d/backup || $T rksv export d/j --out d/out || $T rksv init d/new --id K; then exit 1; fi
        test ! -e d/backup; test ! -e d/new; test ! -e d/out/dep-export.json";
    let Some(errors) = in_namespace(&shell, "true", script) else { return };
    let full =
        errors.lines().filter(|line| line.contains("disk is full") || line.contains("No space"));
    assert_eq!(full.count(), 7, "{errors}");
    assert_eq!(turnover_in(&shell, "out"), 400);
}

/// A read-only mount, and a file's own permissions.
#[test]
fn a_read_only_journal_refuses_the_sale_and_still_exports() {
    let shell = Shell::register("");
    let script = "disk d; cp -p j d/j; mount -o remount,ro d
        chmod 400 j
        for journal in d/j j; do
            if plain $T rksv sale $journal --normal 1; then exit 1; fi
            plain $T rksv export $journal --out out
        done
        chmod 600 j; plain $T rksv sale j --normal 2";
    let Some(errors) = in_namespace(&shell, "true", script) else { return };
    assert_eq!(errors.matches("read-only, so nothing was stored").count(), 2, "{errors}");
    assert_eq!(shell.verified()["turnover_cents"], 200);
}

/// The sample's file has two receipts, and its log two more.
#[test]
fn version_1_with_its_log_exports_from_a_full_disk_and_from_a_read_only_one() {
    let shell = Shell::new();
    let script = "for d in full frozen; do disk $d; cp $SAMPLES/crashed-v1.* $d; done
        fill full; mount -o remount,ro frozen
        for d in full frozen; do $T rksv export $d/crashed-v1.sqlite --out $d-out; done
        refused frozen/crashed-v1.sqlite read-only
        rm full/filler; $T rksv show full/crashed-v1.sqlite --request-id c >shown; test $(ls full) = crashed-v1.sqlite";
    let Some(_) = in_namespace(&shell, "true", script) else { return };
    for folder in ["full-out", "frozen-out"] {
        assert_eq!(
            shell.read(&format!("{folder}/dep-export.json")).matches("eyJhbGciOi").count(),
            4
        );
    }
}

/// Docker mounts a single file so. The folder round it need not be writable.
#[test]
fn sales_through_a_bind_mount_of_the_file_and_under_its_own_name_make_one_chain() {
    let shell = Shell::register("");
    let script = "disk d; touch d/j; mount --bind j d/j; mount -o remount,ro d
        (for sale in $(seq 15); do sell d/j; done) & other=$!
        for sale in $(seq 15); do sell j; done; wait $other";
    let Some(_) = in_namespace(&shell, "true", script) else { return };
    assert_eq!(shell.verified()["turnover_cents"], 3000);
}

#[test]
fn a_new_container_on_the_same_volume_sells_on_whatever_its_home_is() {
    let shell = Shell::register("");
    let script = "unset XDG_STATE_HOME; disk home; disk frozen; mount -o remount,ro frozen
        mkdir volume; mv j volume
        for home in home frozen missing; do
            mkdir $home-data; mount --bind volume $home-data
            (export HOME=$PWD/$home; sell $home-data/j); umount $home-data
        done
        mv volume/j .; chmod 666 j; touch -d 2001-01-01 j; env -i $T rksv sale j --normal 1 >shown";
    let Some(_) = in_namespace(&shell, "true", script) else { return };
    assert_eq!(shell.verified()["turnover_cents"], 400);
}

#[test]
fn an_overlay_sells_on_when_it_is_mounted_again_but_not_from_an_image() {
    let overlay = r#"overlay() { mkdir -p $2 $2-work $3; mount -t overlay overlay -o "lowerdir=$1,upperdir=$2,workdir=$2-work" $3; }"#;
    let needs = format!("{overlay}; mkdir lower; overlay lower trial/upper merged");
    let script = format!(
        "{overlay}; disk d; overlay lower d/upper first; $T rksv init first/j --id K >shown; sell first/j
        cp -a first/j first/copy; refused first/copy copy; umount first
        overlay lower d/upper second; sell second/j; $T rksv export second/j --out out; umount second
        overlay d/upper d/top third; refused third/j copy"
    );
    let shell = Shell::new();
    let Some(_) = in_namespace(&shell, &needs, &script) else { return };
    assert_eq!(turnover_in(&shell, "out"), 200);
}

#[test]
fn a_journal_that_is_moved_to_another_disk_sells_once_it_is_adopted() {
    let shell = Shell::register("");
    let script = "disk d; sell j; mv j d; refused d/j 'tillseal rksv adopt'
        $T rksv adopt d/j; sell d/j; $T rksv export d/j --out out";
    let Some(_) = in_namespace(&shell, "true", script) else { return };
    assert_eq!(turnover_in(&shell, "out"), 200);
}
