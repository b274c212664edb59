//! A table with a column for each process, clock and integer, and one line for each step.

use unicode_width::UnicodeWidthStr;

use super::columns::Columns;
use super::{Cause, Frame, GAP, Head, Layout, Line, Tag, widths};
use crate::present::stack::Stack;
use crate::present::text::{clip, wrap};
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
        let Layout { width, wraps_stack, .. } = self.frame.layout;
        let mut is_whole = vec![true; rows.len()];
        if self.frame.model.symbols.is_empty() {
            width.checked_sub(taken - GAP)?;
        } else {
            let (cells, whole): (Vec<_>, _) =
                self.stacks(width.checked_sub(taken)?)?.into_iter().unzip();
            rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
            is_whole = whole;
        }

        let widths = widths(rows.iter());
        let indent: usize = widths[..self.frame.titles().len() - 1].iter().map(|it| it + GAP).sum();
        let mut lines = vec![Line::aligned(&rows[0], &widths, Tag::HEADER)];
        let mut rows = rows.iter().zip(is_whole).skip(1).zip(&self.rows);
        for head in heads {
            match head {
                Head::Note(text) => lines.push(Line::note(text.clone())),
                Head::Row { tag, .. } => {
                    let ((cells, is_whole), (_, stack)) = rows.next()?;
                    lines.push(Line::aligned(cells, &widths, *tag));
                    if wraps_stack && !is_whole {
                        let text = format!("stack: {}", stack.entries().join(" "));
                        lines.extend(wrap(&text, width - indent, usize::MAX).into_iter().map(
                            |text| {
                                Line::aligned(&[" ".repeat(indent) + &text], &[0], tag.continued())
                            },
                        ));
                    }
                }
            }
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

    /// The stack's column from its title down: as much as fits in `room`, and whether that is all.
    fn stacks(&self, room: usize) -> Option<Vec<(String, bool)>> {
        let fits = |(text, _): &(String, bool)| text.width() <= room;
        let title = STACK_TITLES.map(|title| (title.to_owned(), true)).into_iter().find(fits);
        let cells = self.rows.iter().map(|(_, stack)| stack.spellings().find(fits));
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
