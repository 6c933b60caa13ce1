//! Runs the binary and outside checkers in a temporary folder.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Output;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder to work in. Commands run with it as their current folder.
pub struct Folder(TempDir);

/// What a command did.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// The names in a subfolder, sorted, hidden ones too.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs `greenbar` with nothing on standard input.
    pub fn run<S: AsRef<OsStr>>(&self, arguments: impl IntoIterator<Item = S>) -> Ran {
        self.feed(arguments, "")
    }

    /// Runs `greenbar` with `input` on standard input.
    pub fn feed<S: AsRef<OsStr>>(&self, arguments: impl IntoIterator<Item = S>, input: impl Into<Vec<u8>>) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_greenbar"));
        command.current_dir(self.0.path()).args(arguments).write_stdin(input).output().unwrap().into()
    }

    /// Runs an outside program, which must be installed.
    pub fn tool<S: AsRef<OsStr>>(&self, program: &str, arguments: impl IntoIterator<Item = S>) -> Ran {
        let output = Command::new(program).current_dir(self.0.path()).args(arguments).output();
        output.unwrap_or_else(|error| panic!("this test needs {program}: {error}")).into()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        Ran {
            code: output.status.code().unwrap_or(-1),
            out: String::from_utf8_lossy(&output.stdout).into_owned(),
            err: String::from_utf8_lossy(&output.stderr).into_owned(),
            bytes: output.stdout,
        }
    }
}

impl Ran {
    /// Asserts success, with or without warnings.
    #[track_caller]
    pub fn ok(self) -> Ran {
        assert_eq!(self.code, 0, "{}{}", self.err, self.out);
        self
    }

    /// Asserts success with nothing on standard error.
    #[track_caller]
    pub fn quiet(self) -> Ran {
        assert_eq!((self.code, self.err.as_str()), (0, ""));
        self
    }

    /// Asserts an exit status, and a message that has all these pieces.
    #[track_caller]
    pub fn says(self, code: i32, pieces: &[&str]) -> Ran {
        assert_eq!(self.code, code, "{}", self.err);
        pieces.iter().for_each(|piece| assert!(self.err.contains(piece), "no {piece:?} in: {}", self.err));
        self
    }
}

/// A path in `examples/`.
pub fn example(path: &str) -> String {
    format!("{}/examples/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A path in the reference folder.
pub fn reference(path: &str) -> String {
    let root = std::env::var("GREENBAR_REFERENCE").expect("GREENBAR_REFERENCE must name the reference folder");
    assert!(Path::new(&root).join(path).exists(), "{path} is not in {root}");
    format!("{root}/{path}")
}
