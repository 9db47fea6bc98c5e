//! `export`, `scenario`, `backup`, `restore` and `import`: what they refuse, and what a kill leaves.

use std::fs;
use std::process::Command;

use tillseal_testkit::{BASE64, skip};

use crate::archives::zip;
use crate::crashes::disks::in_namespace;
use crate::shell::Shell;

const KEYS: &str = "out/cryptographicMaterialContainer.json";

fn names(shell: &Shell, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(shell.path(folder)).unwrap().map(Result::unwrap);
    let filled = entries.filter(|entry| entry.metadata().unwrap().len() > 0);
    filled.map(|entry| entry.file_name().into_string().unwrap()).collect()
}

#[test]
fn a_damaged_journal_gives_no_backup_and_an_export_with_exit_code_3() {
    let shell = Shell::register("");
    let sales = [0, 0].map(|_| shell.run("rksv sale j --normal 1 --json").exits(0).json());
    let (jws, mut bytes) = (sales[0]["jws"].as_str().unwrap(), fs::read(shell.path("j")).unwrap());
    let at = bytes.windows(jws.len()).position(|window| window == jws.as_bytes()).unwrap();
    bytes[at + 90] ^= 0x80;
    shell.write("j", bytes).run("rksv backup j backup").refuses(&["damaged", "no. \"2\""]);
    assert!(!shell.path("backup").exists());
    let export = shell.run("LC_ALL=de_AT rksv export j --out out").exits(3);
    assert!(
        export.err.contains("Einträge: 3") && export.err.contains("Nr. \"2\""),
        "{}",
        export.err
    );
    assert!(shell.read("out/dep-export.json").contains(sales[1]["jws"].as_str().unwrap()));
}

/// The shortest scenario: a start receipt.
pub(crate) fn scenario() -> String {
    let amounts = ["Normal", "Ermaessigt1", "Ermaessigt2", "Null", "Besonders"];
    let amounts = amounts.map(|rate| format!("\"taxSet{rate}\": 0")).join(", ");
    format!(
        r#"{{"cashBoxId": "K", "base64AesKey": "{}", "numberOfSignatureDevices": 1, "cashBoxInstructionList": [
            {{"receiptIdentifier": "1", "dateToUse": "2024-05-14T09:00:00", "usedSignatureDevice": 0,
              "signatureDeviceDamaged": false, "typeOfReceipt": "START_BELEG", "simplifiedReceipt": {{{amounts}}}}}]}}"#,
        BASE64.encode(&[7; 32])
    )
}

#[test]
fn a_scenario_replaces_no_export_and_no_export_replaces_a_scenario() {
    let shell = Shell::register("");
    shell.write("scenario", scenario()).verified();
    let before = [shell.read("out/dep-export.json"), shell.read(KEYS)];
    shell
        .run("rksv scenario scenario --out out")
        .refuses(&["dep-export.json", "nothing was written"]);
    assert_eq!([shell.read("out/dep-export.json"), shell.read(KEYS)], before);
    shell.run("rksv scenario scenario --out trial").exits(0);
    shell.run("rksv export j --out trial").refuses(&["dep-export.json"]);
}

#[test]
fn a_zipped_export_brings_its_records_to_an_import_and_a_restore() {
    let shell = Shell::register("");
    shell.run("rksv backup j backup").exits(0);
    shell.run("rksv sale j --normal 1 --request-id a").exits(0);
    shell.run("rksv closing j --yes").exits(0);
    shell.verified();
    let files = ["out/dep-export.json", KEYS, "out/receipt-records.jsonl"]
        .map(|name| (name, shell.read(name)));
    shell.write("all.zip", zip(&files.each_ref().map(|(name, text)| (*name, text.as_str()))));
    let import = format!("rksv import a all.zip --keys {KEYS} --trial");
    for (journal, line) in [("a", &*import), ("b", "rksv restore backup b --later all.zip")] {
        assert!(shell.run(line).exits(0).out.contains(" clos"));
        let repeat = shell.run(&format!("rksv sale {journal} --normal 1 --request-id a --json"));
        assert_eq!(repeat.exits(0).json()["receipt_id"], "2");
        shell.run(&format!("rksv sale {journal} --normal 1")).refuses(&["closing receipt"]);
    }
}

#[test]
fn a_restore_refuses_later_files_that_were_not_read_whole() {
    let shell = Shell::register("");
    shell.run("rksv backup j backup").exits(0);
    let [first, last] = [0, 0].map(|_| shell.run("rksv sale j --normal 1 --json").exits(0).json());
    let [first, last] = [&first, &last].map(|sale| sale["qr"].as_str().unwrap());
    shell.verified();
    let export = shell.read("out/dep-export.json");
    for content in [
        format!("{first}\n{}", &last[..60]).into_bytes(),
        export[..export.len() - 100].into(),
        zip(&[("first.txt", first), ("last.heic", "\0\0\0\x18ftypheic\0\0\0\0")]),
    ] {
        shell.write("later", content).run("rksv restore backup new --later later").exits(2);
        assert!(!shell.path("new").exists());
    }
    shell.write("later", zip(&[("last.txt", last), ("first.txt", first)]));
    assert!(shell.run("rksv restore backup new --later later").exits(0).out.contains("added: 2"));
}

#[test]
fn a_restore_refuses_a_picture_with_a_code_that_it_sees_but_cannot_read() {
    let shell = Shell::register("");
    shell.run("rksv backup j backup").exits(0);
    let codes = [0, 0].map(|_| {
        let sale = shell.run("rksv sale j --normal 1 --json").exits(0).json();
        tillseal_core::rksv::QrCode::of(&sale["qr"].as_str().unwrap().parse().unwrap()).unwrap()
    });
    let both = tillseal_core::rksv::QrCode::column_to_png(&codes);
    let mut stained = image::load_from_memory(&both).unwrap().into_luma8();
    let side = stained.width();
    // Over the middle of the second code, so that its three corners stay.
    for (x, y) in
        (side / 4..side * 7 / 8).flat_map(|x| (side / 4..side * 3 / 4).map(move |y| (x, y)))
    {
        stained.put_pixel(x, side + y, image::Luma([255]));
    }
    stained.save(shell.path("stained.png")).unwrap();
    shell
        .run("rksv restore backup new --later stained.png")
        .refuses(&["stained.png", "not read: 1"]);
    let restored = shell.write("both.png", both).run("rksv restore backup new --later both.png");
    assert!(restored.exits(0).out.contains("added: 2"));
}

/// Runs the command with faults in its system calls, each as `strace -e inject` takes it.
fn succeeds(shell: &Shell, line: &str, faults: &[&str]) -> bool {
    let tillseal = shell.command(line);
    Command::new("strace")
        .args(["-o", "/dev/null"])
        .args(faults.iter().map(|fault| format!("--inject={fault}")))
        .arg(tillseal.get_program())
        .args(tillseal.get_args())
        .current_dir(shell.path(""))
        .env("XDG_STATE_HOME", shell.path(""))
        .output()
        .is_ok_and(|output| output.status.success())
}

fn can_inject(shell: &Shell) -> bool {
    let works = succeeds(shell, "--version", &["fsync:signal=KILL"]);
    if !works {
        skip("strace is not installed, or may not trace");
    }
    works
}

#[test]
fn where_a_draft_needs_a_name_it_never_sells_and_the_next_backup_removes_it() {
    let (shell, no_links) = (Shell::register(""), "linkat:error=EPERM");
    if !can_inject(&shell) {
        return;
    }
    fs::create_dir(shell.path("new")).unwrap();
    assert!(!succeeds(&shell, "rksv init new/j --id K", &[no_links, "fsync:signal=KILL"]));
    let [draft] = &names(&shell, "new")[..] else { panic!("one draft") };
    shell.run(&format!("rksv sale new/{draft} --normal 1")).exits(2);
    fs::hard_link(shell.path("new").join(draft), shell.path("renamed")).unwrap();
    shell.run("rksv sale renamed --normal 1").refuses(&["copy"]);
    assert!(succeeds(&shell, "rksv backup j new/backup", &[no_links]));
    assert_eq!(names(&shell, "new"), ["backup"]);
    assert!(succeeds(&shell, "rksv restore new/backup new/j --no-later-receipts", &[no_links]));
    shell.run("rksv sale new/j --normal 1").exits(0);
}

/// Kills each command at every call that writes, syncs, names or removes a file.
#[test]
fn a_kill_leaves_a_whole_file_under_its_name_or_nothing_at_all() {
    let shell = Shell::register("");
    if !can_inject(&shell) {
        return;
    }
    shell.verified();
    shell.run("rksv backup j backup").exits(0);
    let import = format!("rksv import new/j out --keys {KEYS} --trial");
    for line in [
        "rksv backup j new/j",
        "rksv init new/j --id K",
        &import,
        "rksv restore backup new/j --later out",
    ] {
        let mut kills = 0;
        for calls in
            ["pwrite64", "write", "ftruncate", "fsync,fdatasync", "linkat", "?unlink,unlinkat"]
        {
            // SQLite writes each page with a call of its own.
            for count in (1..).step_by(if calls == "pwrite64" { 7 } else { 1 }) {
                let _ = fs::remove_dir_all(shell.path("new"));
                fs::create_dir(shell.path("new")).unwrap();
                let is_done =
                    succeeds(&shell, line, &[&format!("{calls}:signal=KILL:when={count}")]);
                let left = names(&shell, "new");
                if is_done || !left.is_empty() {
                    assert_eq!(left, ["j"], "{line}: {calls} {count}");
                    shell.run("rksv export new/j --out new/out").exits(0);
                }
                if is_done {
                    break;
                }
                kills += 1;
                assert!(kills < 200, "{line} fails by itself");
            }
        }
        assert!(kills >= 6, "{line}: {kills}");
    }
}

#[test]
fn export_and_backup_work_when_the_journals_own_disk_is_full() {
    let shell = Shell::new();
    for name in ["journal-v1.sqlite", "insika-journal-v1.sqlite"] {
        fs::copy(format!("../host/tests/samples/{name}"), shell.path(name)).unwrap();
    }
    let script = "mkdir disk; mount -t tmpfs -o size=1m tmpfs disk; export XDG_STATE_HOME=$PWD/disk TMPDIR=$PWD/disk
        cp journal-v1.sqlite disk/rksv-1; cp insika-journal-v1.sqlite disk/insika-1
        $T rksv init disk/rksv-2 --id K; $T rksv sale disk/rksv-2 --normal 1
        $T insika new-card card --activated; $T insika init disk/insika-2 --card tim:card; $T insika book disk/insika-2 --item x 1 19
        if head -c 2M /dev/zero >disk/filler; then exit 1; fi
        for name in rksv-1 rksv-2 insika-1 insika-2; do
            $T ${name%-?} export disk/$name --out $name.out; $T ${name%-?} backup disk/$name $name.backup
        done";
    if in_namespace(&shell, "true", script).is_none() {
        return;
    }
    for (standard, file) in [("rksv", "/dep-export.json"), ("insika", "")] {
        for name in [1, 2].map(|version| format!("{standard}-{version}")) {
            shell.run(&format!("{standard} export {name}.backup --out {name}.again")).exits(0);
            assert_eq!(
                shell.read(&format!("{name}.out{file}")),
                shell.read(&format!("{name}.again{file}"))
            );
        }
    }
}

#[test]
fn a_card_signs_when_the_state_folders_disk_is_full() {
    let script = "export TILLSEAL_SECRET=123456; $T rksv new-card card; $T rksv init j --id K --signer emulated:card
        mkdir disk; mount -t tmpfs -o size=8k tmpfs disk; export XDG_STATE_HOME=$PWD/disk/state
        if head -c 1M /dev/zero >disk/filler; then exit 1; fi
        $T rksv sale j --normal 1 >sale.txt";
    let shell = Shell::new();
    if in_namespace(&shell, "true", script).is_some() {
        assert!(!shell.read("sale.txt").contains("ausgefallen"));
    }
}

#[test]
fn a_sale_says_what_to_do_when_the_aes_key_has_moved() {
    let shell = Shell::new();
    shell.write("a.key", tillseal_testkit::BASE64.encode(&[7; 32]));
    shell.run("rksv init j --id K --aes-key-file a.key --aes-key-outside").exits(0);
    fs::rename(shell.path("a.key"), shell.path("b.key")).unwrap();
    shell.run("rksv sale j --normal 1").refuses(&["a.key", "AES key", "set-aes-key-file"]);
    shell.run("rksv set-aes-key-file j b.key").exits(0);
    shell.run("rksv sale j --normal 1").exits(0);
}
