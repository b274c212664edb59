//! A timed run as an aligned table of plain text, never wider than its layout allows.
//!
//! A `grid` has the configuration after each step: all of it if that fits, or else the `columns`
//! that the run uses. If even those do not fit, the table lists the `changes` of each step.

mod changes;
mod columns;
mod grid;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::fold::{Piece, fold};
use super::stack::Stack;
use super::text::wrap;
use super::words::{count, edge_name, number};
use crate::checks::finding::{Ending, Proof};
use crate::{Model, Rational, Replay, ReplayError, Run, Step, Witness};
use changes::Changes;
use columns::Columns;
use grid::Grid;

/// The space between two columns.
const GAP: usize = 2;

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
    /// The most processes, the most clocks and the most integers that get a column each.
    pub columns: usize,
    /// The most characters of a name, or of the rules of one step.
    pub cell: usize,
    /// The most characters of a line, if this is at least 60.
    pub width: usize,
    /// A stack that is too wide for its column gets lines of its own, and is not just cut.
    pub wraps_stack: bool,
}

impl Layout {
    /// For a hover.
    pub const COMPACT: Layout = Layout {
        rows: 6,
        rounds: 3,
        stack: 3,
        columns: 6,
        cell: 32,
        width: 76,
        wraps_stack: false,
    };
    /// For a terminal.
    pub const NORMAL: Layout = Layout {
        rows: 20,
        rounds: usize::MAX,
        stack: 4,
        columns: 8,
        cell: 48,
        width: 76,
        wraps_stack: false,
    };
    /// For a buffer of its own, or a reader who asked for everything.
    pub const FULL: Layout = Layout {
        rows: 10_000,
        rounds: usize::MAX,
        stack: 12,
        columns: 32,
        cell: 120,
        width: 76,
        wraps_stack: true,
    };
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
    /// How many steps of the run lead to its configuration. A last wait counts as one.
    pub step: Option<usize>,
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
    /// More of the step on the line above.
    Continued,
    /// What is left out. It does not keep to the columns.
    Note,
}

/// The table of a finite run.
pub fn run_table(model: &Model, run: &Run, layout: Layout) -> Vec<Line> {
    table(model, run, &[], None, layout)
}

/// The table of the prefix and the first rounds of a loop.
pub fn witness_table(model: &Model, witness: &Witness, layout: Layout) -> Vec<Line> {
    table(model, &witness.prefix, &witness.rounds, None, layout)
}

/// The table of the run of a finding.
pub fn proof_table(model: &Model, proof: &Proof, layout: Layout) -> Vec<Line> {
    table(model, &proof.prefix, proof.ending.rounds(), Some(proof), layout)
}

fn table(
    model: &Model,
    prefix: &Run,
    rounds: &[Vec<Step>],
    proof: Option<&Proof>,
    layout: Layout,
) -> Vec<Line> {
    let rounds = &rounds[..rounds.len().min(layout.rounds)];
    let prefix_pieces = fold(model, &prefix.steps, layout.rows);
    // All rounds fire the same edges, so they fold alike.
    let round = rounds.first().map_or(&[][..], Vec::as_slice);
    let round_pieces = fold(model, round, layout.rows);
    let edges = || {
        let way_back = shown_steps(&prefix.steps, &prefix_pieces).rev();
        shown_steps(round, &round_pieces).chain(way_back).flat_map(|it| it.edges.iter().copied())
    };
    let subject = subject(model, proof, layout);
    let mut used = subject.clone();
    edges().for_each(|edge| used.edge(model, edge));

    let has_rounds = !rounds.is_empty();
    let frame = &Frame { model, layout, names: distinct_names(model, edges()), has_rounds };
    let choices = [Columns::all(model, layout.columns), used.clone()];
    let grids = choices.into_iter().filter(|it| !it.overflows()).map(|it| Grid::new(frame, it));
    let changes = Changes::new(frame, used, subject);
    let mut table = Table { steps: 0, frame, grids: grids.collect(), changes, heads: Vec::new() };
    let ending = proof.map_or(&Ending::Stop, |proof| &proof.ending);
    let replayed = Replay::new(model, &prefix.initial).and_then(|mut replay| {
        table.add(&replay, Cause::Start, LineKind::Prefix, String::new());
        table.add_section(&mut replay, &prefix.steps, &prefix_pieces, LineKind::Prefix)?;
        if let Some(delay) = ending.wait() {
            replay.wait(delay)?;
            table.steps += 1;
            table.add(&replay, Cause::Wait(delay), LineKind::Prefix, String::new());
        }
        for (number, steps) in (1..).zip(rounds) {
            table.add_section(&mut replay, steps, &round_pieces, LineKind::Round(number))?;
        }
        table.changes.end(&replay);
        Ok(())
    });
    let last = match replayed {
        Err(error) => Some(format!("internal error: the run does not replay: {error}")),
        Ok(()) if has_rounds => Some("... and so on for ever".into()),
        Ok(()) => {
            matches!(ending, Ending::WaitForEver).then(|| "... and time passes for ever".into())
        }
    };
    let last = last.iter().flat_map(|note| wrap(note, layout.width, usize::MAX));
    table.heads.extend(last.map(Head::Note));
    let grid = table.grids.iter().find_map(|grid| grid.finish(&table.heads));
    grid.unwrap_or_else(|| table.changes.finish(&table.heads))
}

/// A few of the processes that a finding is about, whether or not they move.
pub(super) fn concerned_processes(model: &Model, proof: &Proof) -> Vec<usize> {
    subject(model, Some(proof), Layout::COMPACT).processes.iter().collect()
}

/// What a finding is about, whether or not its steps use that: what its query reads, or the states
/// that stop time at its end.
fn subject(model: &Model, proof: Option<&Proof>, layout: Layout) -> Columns {
    let mut subject = Columns::none(model, layout.columns);
    let Some(proof) = proof else { return subject };
    if let Some(query) = proof.query {
        subject.ask(model, &model.queries[query].ask);
    }
    if proof.limit.is_some() && proof.ending.rounds().is_empty() {
        let (mut states, stops) = (proof.prefix.initial.clone(), model.may_stop_time());
        for &edge in proof.prefix.steps.iter().flat_map(|step| &step.edges) {
            states[model.edges[edge].process] = model.edges[edge].to;
        }
        states.into_iter().filter(|&it| stops[it]).for_each(|it| subject.state(model, it));
    }
    subject
}

fn shown_steps<'a>(
    steps: &'a [Step],
    pieces: &'a [Piece],
) -> impl DoubleEndedIterator<Item = &'a Step> {
    let shown = pieces.iter().filter(|piece| matches!(piece, Piece::Step(_)));
    shown.flat_map(|piece| &steps[piece.steps()])
}

/// Names the edges. Those that a name and a pair of states do not tell apart get their text too.
fn distinct_names(model: &Model, edges: impl Iterator<Item = usize>) -> FxHashMap<usize, String> {
    let key = |id: usize| {
        let edge = &model.edges[id];
        (edge.from, edge.to, model.rules[edge.rule].label.as_deref(), model.chosen(id))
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
    Wait(&'a Rational),
}

/// What both forms of a table share.
struct Frame<'a> {
    model: &'a Model,
    layout: Layout,
    names: FxHashMap<usize, String>,
    has_rounds: bool,
}

/// The start of a row, which is the same in both forms.
enum Head {
    /// The cells are its round, if there are any, its time and its delay.
    Row {
        cells: Vec<String>,
        tag: Tag,
    },
    Note(String),
}

/// A [`Line`] without its text.
#[derive(Clone, Copy)]
struct Tag {
    kind: LineKind,
    rule: Option<usize>,
    step: Option<usize>,
}

impl Tag {
    const HEADER: Tag = Tag { kind: LineKind::Header, rule: None, step: None };

    /// That of the further lines of its step.
    fn continued(self) -> Tag {
        Tag { kind: LineKind::Continued, rule: None, ..self }
    }
}

struct Table<'a> {
    /// The steps made so far.
    steps: usize,
    frame: &'a Frame<'a>,
    heads: Vec<Head>,
    /// The fuller one first.
    grids: Vec<Grid<'a>>,
    changes: Changes<'a>,
}

impl Table<'_> {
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
            self.changes.remember(replay);
            steps.iter().try_for_each(|step| replay.step(step))?;
            self.steps += steps.len();
            let indent = if self.frame.has_rounds { "       " } else { "" };
            let note = |end| Head::Note(format!("{indent}... {}{end}", count(steps.len(), "step")));
            match piece {
                Piece::Step(_) => {
                    let cause = steps.first().map_or(Cause::Start, Cause::Step);
                    self.add(replay, cause, kind, std::mem::take(&mut mark))
                }
                Piece::Call(_) => self.heads.push(note(" in this call")),
                Piece::Gap(_) => self.heads.push(note("")),
            }
        }
        Ok(())
    }

    fn add(&mut self, at: &Replay, cause: Cause, kind: LineKind, mark: String) {
        let (delay, edge) = match cause {
            Cause::Start => (String::new(), None),
            Cause::Step(step) => (number(&step.delay), step.edges.first()),
            Cause::Wait(delay) => (number(delay), None),
        };
        let mark = self.frame.has_rounds.then_some(mark);
        let cells = mark.into_iter().chain([number(at.time()), delay]).collect();
        let rule = edge.map(|&edge| self.frame.model.edges[edge].rule);
        self.heads.push(Head::Row { cells, tag: Tag { kind, rule, step: Some(self.steps) } });
        self.grids.iter_mut().for_each(|grid| grid.add(at, cause));
        self.changes.add(at, cause);
    }
}

impl Frame<'_> {
    /// The names of the columns of a [`Head`], and of the one after them.
    fn titles(&self) -> Vec<String> {
        let titles =
            self.has_rounds.then_some("round").into_iter().chain(["time", "delay", "rule"]);
        titles.map(String::from).collect()
    }

    fn name(&self, edge: usize) -> &str {
        self.names.get(&edge).map_or("?", String::as_str)
    }

    fn stack(&self, at: &Replay) -> Stack {
        Stack::of(self.model, at, self.layout.stack, self.layout.cell)
    }
}

/// The width of each column.
fn widths<'a>(rows: impl Iterator<Item = &'a Vec<String>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for cells in rows {
        widths.resize(widths.len().max(cells.len()), 0);
        widths.iter_mut().zip(cells).for_each(|(width, cell)| *width = cell.width().max(*width));
    }
    widths
}

impl Line {
    fn aligned(cells: &[String], widths: &[usize], Tag { kind, rule, step }: Tag) -> Line {
        let mut text = String::new();
        for (cell, width) in cells.iter().zip(widths) {
            text.push_str(cell);
            text.extend(std::iter::repeat_n(' ', (width + GAP).saturating_sub(cell.width())));
        }
        text.truncate(text.trim_end().len());
        Line { text, kind, rule, step }
    }

    fn note(text: String) -> Line {
        Line { text, kind: LineKind::Note, rule: None, step: None }
    }
}
