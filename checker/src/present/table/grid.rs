//! A table with a column for each process, clock and integer, and one line for each step.

use unicode_width::UnicodeWidthStr;

use super::columns::Columns;
use super::{Cause, Frame, GAP, Head, Line, Stack, Tag, widths};
use crate::present::text::clip;
use crate::present::words::number;
use crate::{Replay, Step};

/// The title of the stack's column, and the one for where there is less room.
const STACK_TITLES: [&str; 2] = ["stack(age), top first", "stack(age)"];

pub(super) struct Grid<'a> {
    frame: &'a Frame<'a>,
    columns: Columns,
    /// The cells from the rule on, and the stack.
    rows: Vec<(Vec<String>, Stack)>,
}

impl<'a> Grid<'a> {
    pub fn new(frame: &'a Frame<'a>, columns: Columns) -> Grid<'a> {
        Grid { frame, columns, rows: Vec::new() }
    }

    pub fn add(&mut self, at: &Replay, cause: Cause) {
        let Columns { processes, clocks, ints } = &self.columns;
        let mut cells = vec![match cause {
            Cause::Start => "(start)".into(),
            Cause::Step(step) => self.rules(step),
            Cause::Wait(_) => "(wait)".into(),
        }];
        let state = |process: usize| self.clip(&self.frame.model.states[at.states()[process]].name);
        cells.extend(processes.iter().map(state));
        cells.extend(clocks.iter().map(|clock| number(&at.clock(clock))));
        cells.extend(ints.iter().map(|int| self.frame.model.int_text(int, at.ints()[int].into())));
        self.rows.push((cells, self.frame.stack(at)));
    }

    /// `None` if it is too wide, even with only the top of the stack.
    pub fn finish(&self, heads: &[Head]) -> Option<Vec<Line>> {
        let starts = heads.iter().filter_map(|head| match head {
            Head::Row { cells, .. } => Some(cells),
            Head::Note(_) => None,
        });
        let rows = starts.zip(&self.rows).map(|(start, (rest, _))| [&start[..], rest].concat());
        let mut rows: Vec<Vec<String>> = [self.header()].into_iter().chain(rows).collect();
        let taken: usize = widths(rows.iter()).iter().map(|width| width + GAP).sum();
        if self.frame.model.symbols.is_empty() {
            self.frame.layout.width.checked_sub(taken - GAP)?;
        } else {
            let stacks = self.stacks(self.frame.layout.width.checked_sub(taken)?)?;
            rows.iter_mut().zip(stacks).for_each(|(row, stack)| row.push(stack));
        }

        let (widths, mut rows) = (widths(rows.iter()), rows.iter());
        let mut line = |tag| Some(Line::aligned(rows.next()?, &widths, tag));
        let mut lines = vec![line(Tag::HEADER)?];
        for head in heads {
            lines.push(match head {
                Head::Row { tag, .. } => line(*tag)?,
                Head::Note(text) => Line::note(text.clone()),
            });
        }
        lines.extend(self.columns.left_out().map(|note| Line::note(format!("({note})"))));
        Some(lines)
    }

    fn header(&self) -> Vec<String> {
        let (model, Columns { processes, clocks, ints }) = (self.frame.model, &self.columns);
        let process = |process: usize| model.processes[process].name.as_deref().unwrap_or("state");
        let names = (processes.iter().map(process))
            .chain(clocks.iter().map(|clock| model.clocks[clock].as_str()))
            .chain(ints.iter().map(|int| model.ints[int].name.as_str()));
        self.frame.titles().into_iter().chain(names.map(|name| self.clip(name))).collect()
    }

    /// The stack's column from its title down, each cell with as many symbols as fit in `room`.
    fn stacks(&self, room: usize) -> Option<Vec<String>> {
        let fits = |text: &String| text.width() <= room;
        let title = STACK_TITLES.map(String::from).into_iter().find(fits);
        let cells = self.rows.iter().map(|(_, stack)| {
            (1..=stack.top.len().max(1)).rev().map(|most| stack.text(most)).find(fits)
        });
        [title].into_iter().chain(cells).collect()
    }

    fn rules(&self, step: &Step) -> String {
        let mut cell = String::new();
        for (index, &edge) in step.edges.iter().enumerate() {
            let name = self.clip(self.frame.name(edge));
            if index > 0 && cell.width() + name.width() > self.frame.layout.cell {
                return format!("{cell} + {} more", step.edges.len() - index);
            }
            cell.extend([if index > 0 { " + " } else { "" }, &name]);
        }
        cell
    }

    fn clip(&self, name: &str) -> String {
        clip(name, self.frame.layout.cell)
    }
}
