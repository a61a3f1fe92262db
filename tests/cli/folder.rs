//! A folder with some inputs, in which to run the command.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// First-fit decreasing needs 3 bins, and the optimum is 2.
pub const PLAIN: &str = r#"{"capacity": 7, "items": [3, 3, 2, 2, 2, 2]}"#;

/// The total size asks for 3 bins, and the optimum is 5.
pub const HALVES: &str = r#"{"capacity": 100, "items": [{"size": 51, "count": 5}]}"#;

/// With capacity 1 the optimum is 3.
pub const SERVICES: &str = "id,size,group,count\ndb,0.4,db,3\nweb,0.3,web,2\ncache,0.6,,1\ncron,0.1,,1\n";

/// A temporary folder with `plain.json`, `halves.json` and `services.csv`.
pub struct Folder(TempDir);

/// What a run printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    /// The exit code.
    pub code: Option<i32>,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("plain.json", PLAIN);
        folder.write("halves.json", HALVES);
        folder.write("services.csv", SERVICES);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The number of files, hidden ones included.
    pub fn files(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    /// The command with these arguments, which are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cliquepack"));
        command.current_dir(&self.0).args(arguments.split(' '));
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    /// A shell script, in which `$0` is the command.
    #[cfg(unix)]
    pub fn script(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.current_dir(&self.0).args(["-c", script, env!("CARGO_BIN_EXE_cliquepack")]);
        shell
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs with a file of the folder on standard input.
    pub fn feed(&self, name: &str, arguments: &str) -> Run {
        let input = fs::File::open(self.path(name)).unwrap();
        self.command(arguments).stdin(input).output().unwrap().into()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Standard output as the one object of `--json`, with the keys that each such object has.
    #[track_caller]
    pub fn object(&self) -> Value {
        let object: Value = serde_json::from_str(&self.out).unwrap();
        for key in ["bins", "lower_bound", "status"] {
            assert!(object.get(key).is_some(), "no {key} in {object}");
        }
        object
    }

    /// The status, bins and lower bound of `--json`.
    #[track_caller]
    pub fn verdict(&self) -> String {
        let object = self.object();
        let status = object["status"].as_str().unwrap();
        format!("{status} {} {}", object["bins"], object["lower_bound"])
    }
}

/// Compares text with its snapshot in the workspace's `snapshots/`.
#[track_caller]
pub fn assert_snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}
