//! The programs of `docs/rust.md` print what it says.
#![cfg(unix)]

#[path = "../../../cli/tests/command/manual/example.rs"]
mod example;

use std::process::Command;

#[test]
fn each_program_prints_its_output_twice() {
    let programs = example::examples("docs/rust.md", "rust");
    assert!(!programs.is_empty());
    for (index, program) in programs.iter().enumerate() {
        assert!(!program.output.is_empty(), "{}", program.code);
        let folder = tempfile::tempdir().unwrap();
        let examples = std::fs::canonicalize("../../examples").unwrap();
        std::os::unix::fs::symlink(examples, folder.path().join("examples")).unwrap();
        for _ in 0..2 {
            let ran = Command::new(env!("CARGO_BIN_EXE_tillseal-guide"))
                .arg(index.to_string())
                .current_dir(folder.path())
                .env("XDG_STATE_HOME", folder.path())
                .output()
                .unwrap();
            let error = String::from_utf8_lossy(&ran.stderr);
            assert!(ran.status.success(), "{}\n{error}", program.code);
            program.assert_printed(&String::from_utf8_lossy(&ran.stdout));
        }
    }
}
