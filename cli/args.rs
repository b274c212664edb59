//! The commands and their flags. The doc comments are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use tpda_checker::internal::{Formats, codes};
use tpda_checker::present::Layout;
use tpda_checker::{Budget, Engine, MAX_ROUNDS};
use tpda_syntax::tchecker::PopAges;
use tpda_syntax::{Severity, spelling};

/// Longer than anyone waits, and short enough to add to the time of day.
const MAX_SECONDS: f64 = 1e9;

/// What `--deny` takes for the codes of all warnings.
const WARNINGS: &str = "warnings";

/// Checks timed pushdown automata: zeno loops, timelocks and assertions.
#[derive(Parser)]
#[command(name = "tpda", bin_name = "tpda", version)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Look for zeno runs, timelocks and dead parts, and answer the queries
    #[command(
        after_help = "Exit status: 0 non-zeno, 1 zeno, a failed assertion or a denied finding, \
        2 bad input or usage, 3 undecided within the budget, 4 internal error."
    )]
    Check(CheckArgs),
    /// List the reachable states, or show a timed run to a state or a condition
    #[command(after_help = "Exit status: 0 listed or reachable, 1 unreachable, \
        2 bad input or usage, 3 undecided within the budget, 4 internal error.")]
    Reach(ReachArgs),
    /// Play a model step by step, or walk through it at random
    #[command(after_help = "Commands are read from standard input; `help` lists them.\n\n\
        Exit status: 0 done, 1 a step of a script is not possible or there is no such run, \
        2 bad input or usage, 3 no run found within the budget, 4 internal error.")]
    Simulate(SimulateArgs),
    /// Format .tpda files in place
    Fmt(FmtArgs),
    /// Draw a model as SVG or DOT, with its zeno loops in colour
    Graph(GraphArgs),
    /// Print a TChecker model as .tpda
    Import(ImportArgs),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because editors pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Likewise: the server watches the process that `initialize` names
        #[arg(long = "clientProcessId", value_name = "PID", hide = true)]
        client: Option<u32>,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
pub struct CheckArgs {
    /// Models (.tpda, TChecker or UPPAAL), folders to search, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value_t = CheckFormat::Human)]
    pub format: CheckFormat,
    /// The decision procedure
    #[arg(long, value_enum, default_value_t = EngineName::Zone)]
    pub engine: EngineName,
    /// Rounds of each loop to show
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = rounds)]
    pub rounds: usize,
    /// Skip the searches for timelocks, traps, unreachable states and dead rules
    #[arg(long)]
    pub zeno_only: bool,
    /// Give the search for timelocks and traps the whole budget, not about a second
    #[arg(long, conflicts_with = "zeno_only")]
    pub thorough: bool,
    /// Fail the command for findings with these codes, such as timelock,zeno-trap, or for all warnings
    #[arg(long, value_name = "CODE,...|warnings", value_delimiter = ',', value_parser = code)]
    deny: Vec<&'static str>,
    /// Answer this in place of the file's own queries, such as 'never deadlock'; may be repeated
    #[arg(long = "query", value_name = "TEXT", allow_hyphen_values = true)]
    pub queries: Vec<String>,
    /// Likewise for the queries in a UPPAAL .q file [default: also those in MODEL.q, if it exists]
    #[arg(long = "queries", value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub query_file: Option<PathBuf>,
    /// Stop at the first loop
    #[arg(long)]
    pub first: bool,
    /// Do not fail the command for a zeno verdict or a failed assertion
    #[arg(long)]
    pub exit_zero: bool,
    /// Files to check at a time [default: one for each core, at most 8]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub budget: BudgetArgs,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args)]
pub struct ReachArgs {
    /// A model (.tpda, TChecker or UPPAAL), or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// A state, such as Worker[1].waiting, or Worker.waiting for any instance; a condition, such as
    /// 'waiting && x > 3'; or TChecker labels, such as cs1,cs2
    #[arg(value_name = "TARGET")]
    pub state: Option<String>,
    /// Count a state only when the stack is empty
    #[arg(long)]
    pub empty_stack: bool,
    /// Explore the whole state space, even after every state has been seen
    #[arg(long, conflicts_with = "state")]
    pub exhaustive: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = ReachFormat::Human)]
    pub format: ReachFormat,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub budget: BudgetArgs,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("run").args(["finding", "query"]).conflicts_with("start"))]
pub struct SimulateArgs {
    /// A model (.tpda, TChecker or UPPAAL); with --walk, - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Start in these states, where a process has several initial ones
    #[arg(long, value_name = "STATE")]
    pub start: Vec<String>,
    /// Check the model, and load the run of this finding, such as timelock or zeno-loop-2
    #[arg(long, value_name = "ID")]
    pub finding: Option<String>,
    /// Load the run that answers this query, such as 'possible busy && x > 3'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Stand at this step of that run [default: its last]
    #[arg(long, value_name = "N", requires = "run")]
    pub step: Option<usize>,
    /// Rounds of a loop to load
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = rounds)]
    pub rounds: usize,
    /// Take this many random steps, print the run and read no commands
    #[arg(long, value_name = "N")]
    pub walk: Option<usize>,
    /// The seed of random steps [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub table: TableArgs,
    #[command(flatten)]
    pub budget: BudgetArgs,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args)]
pub struct FmtArgs {
    /// Files, folders to search, or - to format standard input to standard output
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    pub check: bool,
}

#[derive(clap::Args)]
pub struct GraphArgs {
    /// A model (.tpda, TChecker or UPPAAL), or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The kind of picture [default: dot if the output ends in .dot or .gv, else svg]
    #[arg(long, value_enum)]
    pub format: Option<GraphFormat>,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// The loop to put first, or whose run to draw, counted from 1
    #[arg(long = "loop", value_name = "N", conflicts_with = "no_check")]
    pub focus: Option<NonZeroUsize>,
    /// Draw the model without looking for zeno loops and dead parts
    #[arg(long)]
    pub no_check: bool,
    /// The finding to put first, or whose run to draw, such as timelock-1 or zeno-loop-2
    #[arg(long, value_name = "ID", conflicts_with_all = ["focus", "no_check"])]
    pub finding: Option<String>,
    /// Draw the run of a finding as a sequence chart
    #[arg(long, conflicts_with = "no_check")]
    pub sequence: bool,
    /// Draw every instance of a process, even those that are identical
    #[arg(long)]
    pub unfold: bool,
    #[command(flatten)]
    pub budget: BudgetArgs,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args)]
pub struct ImportArgs {
    /// A TChecker file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Write to this file instead of standard output
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub dialect: DialectArgs,
}

#[derive(clap::Args)]
pub struct TableArgs {
    /// Show more of long runs and lists, and each of like findings
    #[arg(long)]
    full: bool,
}

#[derive(clap::Args)]
pub struct BudgetArgs {
    /// Time allowed for each file [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Memory allowed for each file [default: 2048]
    #[arg(long, value_name = "MB", value_parser = megabytes, allow_negative_numbers = true)]
    memory: Option<usize>,
}

#[derive(clap::Args)]
pub struct DialectArgs {
    /// Put the pop ages of TChecker's pushdown dialect in force
    #[arg(long)]
    ages: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Human,
    Json,
    Sarif,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReachFormat {
    Human,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum GraphFormat {
    Svg,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineName {
    Zone,
    Region,
    Both,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Engine {
        match name {
            EngineName::Zone => Engine::Zone,
            EngineName::Region => Engine::Region,
            EngineName::Both => Engine::Both,
        }
    }
}

impl CheckArgs {
    /// Whether a diagnostic with this code and severity fails the command.
    pub fn denies(&self, code: &str, severity: Severity) -> bool {
        self.deny.contains(&code)
            || (severity == Severity::Warning && self.deny.contains(&WARNINGS))
    }
}

impl TableArgs {
    pub fn layout(&self) -> Layout {
        if self.full { Layout::FULL } else { Layout::NORMAL }
    }
}

impl BudgetArgs {
    /// What is left for a file on which work began at `start`.
    pub fn left(&self, start: Instant) -> Budget {
        let mut budget = Budget::default();
        budget.time = self.timeout.unwrap_or(budget.time).saturating_sub(start.elapsed());
        budget.memory = self.memory.unwrap_or(budget.memory);
        budget
    }
}

impl DialectArgs {
    pub fn formats(&self) -> Formats {
        let mut formats = Formats::default();
        formats.tchecker.ages = if self.ages { PopAges::Enforced } else { PopAges::Ignored };
        formats
    }
}

fn code(text: &str) -> Result<&'static str, String> {
    let known = || codes().map(|code| code.name).chain([WARNINGS]);
    known().find(|&name| name == text).ok_or_else(|| {
        match spelling::nearest(text, known().map(|name| (name, name))) {
            Some(near) => format!("no diagnostic has this code; did you mean `{near}`?"),
            None => {
                format!("expected the code of a diagnostic, such as `timelock`, or `{WARNINGS}`")
            }
        }
    })
}

fn rounds(text: &str) -> Result<usize, String> {
    let rounds = text.parse().ok().filter(|&rounds| rounds <= MAX_ROUNDS);
    rounds.ok_or_else(|| format!("expected a whole number up to the limit of {MAX_ROUNDS}"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(MAX_SECONDS)))
        .ok_or("expected a number of seconds above 0, such as 30 or 0.5")
}

fn megabytes(text: &str) -> Result<usize, &'static str> {
    let megabytes = text.parse::<NonZeroUsize>().ok();
    megabytes
        .map(|megabytes| megabytes.get().saturating_mul(1 << 20).min(isize::MAX as usize))
        .ok_or("expected a whole number of megabytes above 0")
}

#[test]
fn the_flags_are_consistent() {
    <Args as clap::CommandFactory>::command().debug_assert();
}
