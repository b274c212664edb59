//! What a check found, and where that is in a text that has been edited since.

use std::sync::Arc;

use tpda_checker::internal::{Notice, Numbered, ZENO_LOOP, notices, numbered};
use tpda_checker::{Model, Report};
use tpda_syntax::{Fix, TextEdit};

use crate::protocol::Choice;
use crate::text::{Change, Span, Text};

/// After edits in more places than this, the findings are of another model.
const MAX_DRIFT: usize = 1000;

/// Ends the title of a fix that was made for an older text.
const OLD: &str = " (from before the last edit)";

/// All spans are in the text that was checked.
#[derive(Clone)]
pub struct Findings {
    pub model: Arc<Model>,
    /// `None` while only some findings are known.
    pub report: Option<Arc<Report>>,
    /// The gravest kind first. Their fixes are the confirmed repairs.
    pub notices: Vec<Notice>,
}

impl Findings {
    pub fn none_yet(model: Arc<Model>) -> Findings {
        Findings { model, report: None, notices: Vec::new() }
    }

    pub fn of_report(model: Arc<Model>, report: Report) -> Findings {
        Findings { notices: notices(&model, &report), model, report: Some(Arc::new(report)) }
    }

    pub fn add(&mut self, notice: Notice) {
        let order = |notice: &Notice| (notice.rank(), notice.diagnostic.span.start);
        let index = self.notices.partition_point(|other| order(other) < order(&notice));
        self.notices.insert(index, notice);
    }

    /// Gives each finding the fixes that it had in `old`, which serve until its own are confirmed.
    pub fn inherit(&mut self, old: &Tracked) {
        for before in old.findings.notices.iter().filter(|it| !it.diagnostic.fixes.is_empty()) {
            let Some((places, fixes)) = old.surviving(before) else { continue };
            let is_same = |it: &&mut Notice| {
                it.diagnostic.code == before.diagnostic.code && it.places == places
            };
            if let Some(notice) = self.notices.iter_mut().find(is_same) {
                notice.diagnostic.fixes = fixes;
            }
        }
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Notice> {
        self.notices.iter().filter(|notice| notice.is_diagnostic())
    }

    /// Those that have a run.
    pub fn numbered(&self) -> Vec<Numbered<'_>> {
        numbered(&self.notices)
    }

    pub fn chosen(&self, choice: &Choice) -> Option<Numbered<'_>> {
        self.numbered().into_iter().find(|it| match choice {
            Choice::Loop(number) => it.loop_number() == Some(*number),
            Choice::Finding(wanted) => id(it) == *wanted,
        })
    }

    pub fn loop_count(&self) -> usize {
        self.notices.iter().filter_map(Notice::with_run).filter(|it| *it.kind == ZENO_LOOP).count()
    }
}

/// Whether a fix was confirmed only on an older text.
pub fn is_old(fix: &Fix) -> bool {
    fix.title.ends_with(OLD)
}

/// What a client calls a finding. Findings of other kinds may come and go without changing it.
pub fn id(numbered: &Numbered) -> String {
    format!("{}-{}", numbered.finding.kind.code.name, numbered.number + 1)
}

/// Findings that follow the edits of their document. Cheap to clone.
#[derive(Clone)]
pub struct Tracked {
    pub findings: Arc<Findings>,
    checked: Text,
    drift: Arc<Vec<Change>>,
}

impl Tracked {
    pub fn new(findings: Arc<Findings>, checked: Text) -> Tracked {
        Tracked { findings, checked, drift: Arc::default() }
    }

    /// Whether the document's text is the one that was checked.
    pub fn is_current(&self) -> bool {
        self.drift.is_empty()
    }

    /// Where a span of the checked text is now, unless it was deleted.
    pub fn moved(&self, span: &Span) -> Option<Span> {
        self.drift.iter().try_fold(span.clone(), |span, change| change.moved(&span))
    }

    /// The places and the fixes of a notice in today's text, unless an edit has touched a place.
    pub fn surviving(&self, notice: &Notice) -> Option<(Vec<Span>, Vec<Fix>)> {
        let own = std::slice::from_ref(&notice.diagnostic.span);
        let places = if notice.places.is_empty() { own } else { &notice.places };
        let places = places.iter().map(|place| self.untouched(place)).collect::<Option<_>>()?;
        let edit = |edit: &TextEdit| {
            // An insertion goes with the text that follows it.
            let span = self.moved(&(edit.span.start..edit.span.end.max(edit.span.start + 1)))?;
            let span = if edit.span.is_empty() {
                span.start..span.start
            } else {
                self.untouched(&edit.span)?
            };
            Some(TextEdit { span, text: edit.text.clone() })
        };
        let fix = |fix: &Fix| {
            let is_new = self.is_current() || is_old(fix) || crate::repair::is_acceptance(fix);
            let title = format!("{}{}", fix.title, if is_new { "" } else { OLD });
            Some(Fix::new(title, fix.edits.iter().map(edit).collect::<Option<_>>()?))
        };
        Some((places, notice.diagnostic.fixes.iter().filter_map(fix).collect()))
    }

    /// Where a span of the checked text is now, if nothing has changed in it or beside it.
    fn untouched(&self, span: &Span) -> Option<Span> {
        self.drift.iter().try_fold(span.clone(), |span, change| {
            let is_apart = change.old.end < span.start || span.end < change.old.start;
            change.moved(&span).filter(|_| is_apart)
        })
    }

    /// The findings after the `changes` that led to `text`. An undo makes them current again.
    pub fn after(mut self, changes: &[Change], text: &Text) -> Option<Tracked> {
        let drift = Arc::make_mut(&mut self.drift);
        if *text == self.checked {
            drift.clear();
            return Some(self);
        }
        for change in changes {
            match drift.last_mut() {
                Some(last) if last.touches(change) => *last = last.then(change),
                _ => drift.push(change.clone()),
            }
        }
        (drift.len() <= MAX_DRIFT).then_some(self)
    }
}
