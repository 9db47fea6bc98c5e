//! A scratch folder to run the command in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tillseal_testkit::Till;

pub(crate) struct Shell(tempfile::TempDir);

pub(crate) struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Shell {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the till's `dep.json` and `keys.json`.
    pub(crate) fn with(till: &Till) -> Self {
        let shell = Self::new();
        shell.write("dep.json", till.export()).write("keys.json", till.keys());
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at blanks. Words such as `LANG=de` in front set the environment.
    pub(crate) fn run(&self, line: &str) -> Ran {
        self.pipe("", line)
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tillseal"));
        command
            .current_dir(self.0.path())
            .env("LC_ALL", "C")
            .env_remove("LANGUAGE")
            .env_remove("TILLSEAL_SECRET")
            .env_remove("TILLSEAL_SICCT_PASSWORD")
            .env("XDG_STATE_HOME", self.0.path());
        let mut words = line.split(' ').peekable();
        while let Some(setting) = words.next_if(|word| word.contains('=')) {
            command.envs(setting.split_once('='));
        }
        command.args(words);
        command
    }

    /// With the journal `j`. `flags` go to `init`.
    pub(crate) fn register(flags: &str) -> Self {
        let shell = Self::new();
        shell.run(format!("rksv init j --id KASSE-1 {flags}").trim_end()).exits(0);
        shell
    }

    /// Exports `j` into `out`, which must be valid under both rule sets, and gives the report.
    #[track_caller]
    pub(crate) fn verified(&self) -> Value {
        self.run("rksv export j --out out").exits(0);
        let verify =
            "verify out/dep-export.json --keys out/cryptographicMaterialContainer.json --json";
        self.run(&format!("{verify} --rules bmf")).exits(0);
        self.run(verify).exits(0).json()
    }

    pub(crate) fn pipe(&self, input: impl Into<Vec<u8>>, line: &str) -> Ran {
        let output =
            assert_cmd::Command::from_std(self.command(line)).write_stdin(input).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Ran {
    pub(crate) fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }

    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    /// It must end with exit code 2, and name all of `words` on standard error.
    #[track_caller]
    pub(crate) fn refuses(self, words: &[&str]) -> Self {
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?}: {}", self.err);
        self.exits(2)
    }
}
