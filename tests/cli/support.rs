use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const ZENO: &str = "initial state p;\nspin: p -> p;\n";
pub const PACED: &str = "clock x;\ninitial state p;\np -> p when x >= 1 do x := 0;\n";
pub const BROKEN: &str = "initial state p;\np -> q;\n";

/// Its only loop lies at the far end of a linear congruential sequence of 2^31 values.
pub const ENDLESS: &str = "clock x;
int seed in [0, 2147483647];
initial state p; state q;
p -> p when x >= 1 do seed := (69069 * seed + 1) % 2147483648, x := 0;
p -> q when seed == 1511872763;
q -> q;";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in `folder` with this extension, sorted.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = walk.map(|entry| entry.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|e| e == extension)).collect()
}

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn status(self, status: i32) -> Output {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        assert!(self.all().contains(text), "no {text:?} in:\n{}", self.all());
        self
    }

    pub fn all(&self) -> String {
        format!("{}{}", self.stderr, self.stdout)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tpda"));
    command.current_dir(folder).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, stdin: impl AsRef<[u8]>) -> Output {
    let mut child = command.spawn().unwrap();
    // The command may have ended without reading.
    let _ = child.stdin.take().unwrap().write_all(stdin.as_ref());
    let output = child.wait_with_output().unwrap();
    Output {
        status: output.status.code().expect("it was not killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs `tpda` in the checkout, with the words of `line` as arguments.
pub fn tpda(line: &str, stdin: impl AsRef<[u8]>) -> Output {
    finish(command(root()).args(line.split_whitespace()), stdin)
}

/// As `tpda`, with paths as the last arguments.
pub fn tpda_on(line: &str, paths: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Output {
    finish(command(root()).args(line.split_whitespace()).args(paths), "")
}

pub fn check(model: impl AsRef<[u8]>) -> Value {
    tpda("check - --format json", model).json()
}

pub fn strings(list: &Value) -> BTreeSet<&str> {
    list.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

pub fn codes(result: &Value) -> Vec<&str> {
    let diagnostics = result["diagnostics"].as_array().unwrap();
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// Asserts what the JSON promises of every witness in `result`.
#[track_caller]
pub fn assert_witnesses(result: &Value, rounds: usize) {
    let number = |text: &Value| {
        let text = text.as_str().unwrap();
        let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
        top.parse::<f64>().unwrap() / bottom.parse::<f64>().unwrap()
    };
    let steps = |list: &Value| list.as_array().unwrap().clone();
    let time = |list: &Value| steps(list).iter().map(|step| number(&step["delay"])).sum::<f64>();
    let rules = |list: &Value| steps(list).iter().map(|s| s["rules"].clone()).collect::<Vec<_>>();
    let loops = result["loops"].as_array().unwrap();
    assert_eq!(!loops.is_empty(), result["verdict"] == "zeno", "{result}");
    for witness in loops.iter().map(|found| &found["witness"]) {
        let all = steps(&witness["rounds"]);
        assert_eq!(all.len(), rounds, "{result}");
        assert!(all.iter().all(|round| rules(round) == rules(&all[0])), "{result}");
        let (start, limit) = (time(&witness["prefix"]), number(&witness["limit"]));
        let end = start + all.iter().map(time).sum::<f64>();
        assert!(end <= limit + 1e-6 && limit <= start + 1.0 + 1e-6, "{result}");
    }
}

/// A temporary folder to run `tpda` in.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn tpda(&self, line: &str) -> Output {
        finish(command(self.0.path()).args(line.split_whitespace()), "")
    }
}

/// `text` as people's editors save it. It should have a comment with a Latin-1 letter.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        format!("\u{feff}{text}").into(),
        utf16(format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(format!("\u{feff}{text}"), u16::to_be_bytes),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
    ]
}
