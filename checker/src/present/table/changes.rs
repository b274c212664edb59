//! A table that lists what each step changes, for a run with too much to give columns to.
//! Each part of a sync has a line of its own.

use unicode_width::UnicodeWidthStr;

use super::columns::Columns;
use super::{Cause, Frame, GAP, Head, Line, Tag, widths};
use crate::present::effects::{at_most, effects, uses_stack};
use crate::present::text::{flow, wrap};
use crate::present::words::number;
use crate::{Replay, Step};

const TITLE: &str = "afterwards";
const END: &str = "at the end: ";

/// The most lines of the name of one rule.
const NAME_LINES: usize = 3;

pub(super) struct Changes<'a> {
    frame: &'a Frame<'a>,
    /// What the start gives the values of, apart from zeros.
    used: Columns,
    /// What the end gives the values of.
    subject: Columns,
    /// The integers before the step.
    before: Vec<i32>,
    rows: Vec<Vec<Part>>,
    end: Vec<String>,
}

struct Part {
    name: String,
    items: Vec<String>,
}

impl<'a> Changes<'a> {
    pub fn new(frame: &'a Frame<'a>, used: Columns, subject: Columns) -> Changes<'a> {
        Changes { frame, used, subject, before: Vec::new(), rows: Vec::new(), end: Vec::new() }
    }

    /// To be called before each step.
    pub fn remember(&mut self, at: &Replay) {
        at.ints().clone_into(&mut self.before);
    }

    pub fn add(&mut self, at: &Replay, cause: Cause) {
        self.rows.push(match cause {
            Cause::Start => {
                let mut items = self.states(&self.used, at);
                items.extend(self.ints(self.used.ints.iter().filter(|&it| at.ints()[it] != 0), at));
                let most = self.frame.layout.columns;
                if items.len() > most || self.used.processes.overflows {
                    items.truncate(most);
                    items.push("...".into());
                }
                vec![Part { name: "(start)".into(), items }]
            }
            Cause::Step(step) => self.parts(step, at),
            Cause::Wait(_) => vec![Part { name: "(wait)".into(), items: Vec::new() }],
        });
    }

    pub fn end(&mut self, at: &Replay) {
        let model = self.frame.model;
        let clock = |it: usize| format!("{}={}", model.clocks[it], number(&at.clock(it)));
        let (states, ints) =
            (self.states(&self.subject, at), self.ints(self.subject.ints.iter(), at));
        self.end = [states, self.subject.clocks.iter().map(clock).collect(), ints].concat();
        self.end.extend(self.subject.overflows().then(|| "...".into()));
    }

    pub fn finish(&self, heads: &[Head]) -> Vec<Line> {
        let (mut titles, width) = (self.frame.titles(), self.frame.layout.width);
        let starts = heads.iter().filter_map(|head| match head {
            Head::Row { cells, .. } => Some(cells),
            Head::Note(_) => None,
        });
        let mut widths = widths(starts.chain([&titles]));
        widths.pop();
        let blank = vec![String::new(); widths.len()];
        let room =
            width.saturating_sub(widths.iter().map(|width| width + GAP).sum::<usize>() + GAP);
        let names = self.rows.iter().flatten().map(|part| part.name.width());
        let for_names =
            names.max().unwrap_or(0).min(room / 5 * 3).min(room.saturating_sub(TITLE.len()));
        widths.extend([for_names, 0]);
        titles.push(TITLE.into());

        let mut lines = vec![Line::aligned(&titles, &widths, Tag::HEADER)];
        let mut rows = self.rows.iter();
        for head in heads {
            let (mut cells, mut tag) = match head {
                Head::Row { cells, tag } => (cells, *tag),
                Head::Note(text) => {
                    lines.push(Line::note(text.clone()));
                    continue;
                }
            };
            for Part { name, items } in rows.next().into_iter().flatten() {
                let pair = [wrap(name, for_names, NAME_LINES), flow(items, room - for_names)];
                for index in 0..pair[0].len().max(pair[1].len()) {
                    let rest = pair.each_ref().map(|it| it.get(index).cloned().unwrap_or_default());
                    lines.push(Line::aligned(&[&cells[..], &rest].concat(), &widths, tag));
                    (cells, tag) = (&blank, tag.continued());
                }
            }
        }
        let end = flow(&self.end, width.saturating_sub(END.len())).into_iter().enumerate();
        lines.extend(end.map(|(index, text)| {
            Line::note(format!("{:1$}{text}", if index == 0 { END } else { "" }, END.len()))
        }));
        lines
    }

    fn parts(&self, step: &Step, at: &Replay) -> Vec<Part> {
        let (model, most) = (self.frame.model, self.frame.layout.columns);
        let stacker = step.edges.iter().rposition(|&edge| uses_stack(model, edge));
        let effects = effects(model, step, &self.before, at);
        let parts = step.edges.iter().zip(effects).enumerate().map(|(index, (&id, effects))| {
            let edge = &model.edges[id];
            // The name of a rule without a label has its target already.
            let is_labelled = model.rules[edge.rule].label.is_some();
            let state = is_labelled.then(|| format!("-> {}", model.states[edge.to].name));
            let mut stack = Vec::new();
            if stacker == Some(index) {
                stack = self.frame.stack(at).entries();
                stack[0].insert_str(0, "stack=");
            }
            let items = state.into_iter().chain(at_most(effects, most)).chain(stack).collect();
            let name = format!("{}{}", if index > 0 { "+ " } else { "" }, self.frame.name(id));
            Part { name, items }
        });
        let mut parts: Vec<Part> = parts.take(most.max(1)).collect();
        if let more @ 1.. = step.edges.len() - parts.len() {
            parts.push(Part { name: format!("+ {more} more"), items: Vec::new() });
        }
        parts
    }

    fn states(&self, of: &Columns, at: &Replay) -> Vec<String> {
        of.processes.iter().map(|it| self.frame.model.state_name(at.states()[it])).collect()
    }

    fn ints(&self, ints: impl Iterator<Item = usize>, at: &Replay) -> Vec<String> {
        let model = self.frame.model;
        let value = |it: usize| model.int_text(it, at.ints()[it].into());
        ints.map(|it| format!("{}={}", model.ints[it].name, value(it))).collect()
    }
}
