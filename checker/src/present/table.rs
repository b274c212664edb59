//! A timed run as an aligned table of plain text. Each row is the configuration after its step.

use rustc_hash::FxHashMap;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::columns::Columns;
use super::fold::{Piece, fold};
use super::words::{count, edge_name};
use crate::checks::finding::{Ending, Proof};
use crate::{Model, Rational, Replay, ReplayError, Run, Step, Witness};

/// How much of a run a table shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The most rows for the prefix, and for each round. Longer ones are folded.
    pub rows: usize,
    /// The most rounds.
    pub rounds: usize,
    /// The most symbols of the stack, from its top.
    pub stack: usize,
    /// The most processes, the most clocks and the most integers.
    pub columns: usize,
    /// The most characters of a name, or of the rules of one step.
    pub cell: usize,
}

impl Layout {
    /// For a hover.
    pub const COMPACT: Layout = Layout { rows: 6, rounds: 3, stack: 3, columns: 3, cell: 32 };
    /// For a terminal.
    pub const NORMAL: Layout =
        Layout { rows: 20, rounds: usize::MAX, stack: 4, columns: 4, cell: 48 };
    /// For a buffer of its own, or a reader who asked for everything.
    pub const FULL: Layout =
        Layout { rows: 10_000, rounds: usize::MAX, stack: 12, columns: 32, cell: 120 };
}

/// One line of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// Aligned for a font of fixed width, without trailing spaces.
    pub text: String,
    /// What it shows.
    pub kind: LineKind,
    /// The index in [`Model::rules`] of the rule that its step fires: the first, in a `sync`.
    pub rule: Option<usize>,
}

/// What a [`Line`] shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineKind {
    /// The names of the columns.
    Header,
    /// The start, or a step before the loop.
    Prefix,
    /// A step of this round, counted from 1.
    Round(usize),
    /// What is left out. It does not keep to the columns.
    Note,
}

/// The table of a finite run.
pub fn run_table(model: &Model, run: &Run, layout: Layout) -> Vec<Line> {
    table(model, run, &[], &Ending::Stop, None, layout)
}

/// The table of the prefix and the first rounds of a loop.
pub fn witness_table(model: &Model, witness: &Witness, layout: Layout) -> Vec<Line> {
    table(model, &witness.prefix, &witness.rounds, &Ending::Stop, None, layout)
}

/// The table of the run of a finding.
pub fn proof_table(model: &Model, proof: &Proof, layout: Layout) -> Vec<Line> {
    table(model, &proof.prefix, proof.ending.rounds(), &proof.ending, proof.query, layout)
}

fn table(
    model: &Model,
    prefix: &Run,
    rounds: &[Vec<Step>],
    ending: &Ending,
    query: Option<usize>,
    layout: Layout,
) -> Vec<Line> {
    let rounds = &rounds[..rounds.len().min(layout.rounds)];
    let prefix_pieces = fold(model, &prefix.steps, layout.rows);
    // All rounds fire the same edges, so they fold alike.
    let round = rounds.first().map_or(&[][..], Vec::as_slice);
    let round_pieces = fold(model, round, layout.rows);
    let edges = || {
        let way_back = shown_edges(&prefix.steps, &prefix_pieces).rev();
        shown_edges(round, &round_pieces).chain(way_back)
    };
    let mut table = Table {
        model,
        layout,
        columns: Columns::choose(model, query, edges(), layout.columns),
        names: distinct_names(model, edges()),
        has_rounds: !rounds.is_empty(),
        rows: Vec::new(),
    };
    table.add_header();
    let replayed = Replay::new(model, &prefix.initial).and_then(|mut replay| {
        table.add_configuration(&replay, Cause::Start, LineKind::Prefix, String::new());
        table.add_section(&mut replay, &prefix.steps, &prefix_pieces, LineKind::Prefix)?;
        if let Some(delay) = ending.wait() {
            table.add_configuration(&replay, Cause::Wait(delay), LineKind::Prefix, String::new());
        }
        (1..).zip(rounds).try_for_each(|(number, steps)| {
            table.add_section(&mut replay, steps, &round_pieces, LineKind::Round(number))
        })
    });
    if let Err(error) = replayed {
        table.add_note(format!("internal error: the run does not replay: {error}"));
    } else if table.has_rounds {
        table.add_note("... and so on for ever".into());
    } else if matches!(ending, Ending::WaitForEver) {
        table.add_note("... and time passes for ever".into());
    }
    if let Some(note) = table.columns.left_out(model) {
        table.add_note(format!("({note})"));
    }
    align(table.rows)
}

fn shown_edges<'a>(
    steps: &'a [Step],
    pieces: &'a [Piece],
) -> impl DoubleEndedIterator<Item = usize> + 'a {
    let shown = pieces.iter().filter(|piece| matches!(piece, Piece::Step(_)));
    shown.flat_map(|piece| &steps[piece.steps()]).flat_map(|step| step.edges.iter().copied())
}

/// Names the edges. Those that a name and a pair of states do not tell apart get their text too.
fn distinct_names(model: &Model, edges: impl Iterator<Item = usize>) -> FxHashMap<usize, String> {
    let key = |edge: usize| {
        let edge = &model.edges[edge];
        (edge.from, edge.to, model.rules[edge.rule].label.as_deref())
    };
    let mut names: FxHashMap<usize, String> = edges.map(|e| (e, edge_name(model, e))).collect();
    let mut alike: FxHashMap<_, usize> = FxHashMap::default();
    names.keys().for_each(|&edge| *alike.entry(key(edge)).or_default() += 1);
    for (&edge, name) in names.iter_mut().filter(|(edge, _)| alike[&key(**edge)] > 1) {
        let rule = &model.rules[model.edges[edge].rule];
        for (keyword, text) in [(" when ", &rule.tests), (" do ", &rule.actions)] {
            if !text.is_empty() {
                name.extend([keyword, text]);
            }
        }
    }
    names
}

/// What led to the configuration of a row.
#[derive(Clone, Copy)]
enum Cause<'a> {
    Start,
    Step(&'a Step),
    /// A last wait, which the replay has not made.
    Wait(&'a Rational),
}

struct Row {
    cells: Vec<String>,
    kind: LineKind,
    rule: Option<usize>,
}

struct Table<'a> {
    model: &'a Model,
    layout: Layout,
    columns: Columns,
    names: FxHashMap<usize, String>,
    has_rounds: bool,
    rows: Vec<Row>,
}

impl Table<'_> {
    fn add_header(&mut self) {
        let model = self.model;
        let process = |&p: &usize| model.processes[p].name.as_deref().unwrap_or("state");
        let names = (self.has_rounds.then_some("round").into_iter())
            .chain(["time", "delay", "rule"])
            .chain(self.columns.processes.iter().map(process))
            .chain(self.columns.clocks.iter().map(|&clock| model.clocks[clock].as_str()))
            .chain(self.columns.ints.iter().map(|&int| model.ints[int].name.as_str()))
            .chain((!model.symbols.is_empty()).then_some("stack(age), top first"));
        let cells = names.map(|name| self.clip(name)).collect();
        self.rows.push(Row { cells, kind: LineKind::Header, rule: None });
    }

    fn add_section(
        &mut self,
        replay: &mut Replay,
        steps: &[Step],
        pieces: &[Piece],
        kind: LineKind,
    ) -> Result<(), ReplayError> {
        let mut mark = if let LineKind::Round(n) = kind { n.to_string() } else { String::new() };
        for piece in pieces {
            let steps = steps.get(piece.steps()).unwrap_or_default();
            steps.iter().try_for_each(|step| replay.step(step))?;
            let indent = if self.has_rounds { "       " } else { "" };
            let folded = || count(steps.len(), "step");
            match piece {
                Piece::Step(_) => {
                    let cause = steps.first().map_or(Cause::Start, Cause::Step);
                    self.add_configuration(replay, cause, kind, std::mem::take(&mut mark))
                }
                Piece::Call(_) => self.add_note(format!("{indent}... {} in this call", folded())),
                Piece::Gap(_) => self.add_note(format!("{indent}... {}", folded())),
            }
        }
        Ok(())
    }

    fn add_configuration(&mut self, at: &Replay, cause: Cause, kind: LineKind, mark: String) {
        let model = self.model;
        let mut cells: Vec<String> = self.has_rounds.then_some(mark).into_iter().collect();
        let (delay, rules, edges) = match cause {
            Cause::Start => (String::new(), "(start)".into(), &[][..]),
            Cause::Step(step) => (step.delay.to_string(), self.rules_cell(step), &step.edges[..]),
            Cause::Wait(delay) => (delay.to_string(), "(wait)".into(), &[][..]),
        };
        let waited = &if let Cause::Wait(delay) = cause { delay.clone() } else { Rational::ZERO };
        cells.extend([(at.time() + waited).to_string(), delay, rules]);
        let state = |&process: &usize| self.clip(&model.states[at.states()[process]].name);
        cells.extend(self.columns.processes.iter().map(state));
        cells.extend(
            self.columns.clocks.iter().map(|&clock| (&at.clock(clock) + waited).to_string()),
        );
        cells.extend(self.columns.ints.iter().map(|&int| at.ints()[int].to_string()));
        if !model.symbols.is_empty() {
            cells.push(self.stack_cell(at, waited));
        }
        let rule = edges.first().map(|&edge| model.edges[edge].rule);
        self.rows.push(Row { cells, kind, rule });
    }

    fn add_note(&mut self, text: String) {
        self.rows.push(Row { cells: vec![text], kind: LineKind::Note, rule: None });
    }

    fn rules_cell(&self, step: &Step) -> String {
        let mut cell = String::new();
        for (index, edge) in step.edges.iter().enumerate() {
            let name = self.clip(self.names.get(edge).map_or("?", String::as_str));
            if index > 0 && cell.width() + name.width() > self.layout.cell {
                return format!("{cell} + {} more", step.edges.len() - index);
            }
            cell.extend([if index > 0 { " + " } else { "" }, &name]);
        }
        cell
    }

    fn stack_cell(&self, at: &Replay, waited: &Rational) -> String {
        let name = |symbol: usize| self.clip(&self.model.symbols[symbol]);
        let entry =
            |(symbol, age): (usize, Rational)| format!("{}({})", name(symbol), &age + waited);
        let mut entries: Vec<String> = at.stack().take(self.layout.stack).map(entry).collect();
        match at.stack().len() {
            0 => entries.push("-".into()),
            depth if depth > entries.len() => entries.push(format!("+{}", depth - entries.len())),
            _ => {}
        }
        entries.join(" ")
    }

    /// Cuts a name to the width of a cell, and keeps control characters from the terminal.
    fn clip(&self, name: &str) -> String {
        let fits = name.width() <= self.layout.cell;
        let mut room = if fits { usize::MAX } else { self.layout.cell.saturating_sub(3) };
        let printable = name.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
        let kept = printable.take_while(|c| {
            room.checked_sub(c.width().unwrap_or(0)).inspect(|left| room = *left).is_some()
        });
        kept.chain(if fits { "" } else { "..." }.chars()).collect()
    }
}

fn align(rows: Vec<Row>) -> Vec<Line> {
    let mut widths = vec![0; rows[0].cells.len()];
    for row in rows.iter().filter(|row| row.kind != LineKind::Note) {
        for (width, cell) in widths.iter_mut().zip(&row.cells) {
            *width = cell.width().max(*width);
        }
    }
    let line = |row: Row| {
        let mut text = String::new();
        for (cell, width) in row.cells.iter().zip(&widths) {
            text.push_str(cell);
            text.extend(std::iter::repeat_n(' ', (width + 2).saturating_sub(cell.width())));
        }
        text.truncate(text.trim_end().len());
        Line { text, kind: row.kind, rule: row.rule }
    };
    rows.into_iter().map(line).collect()
}
