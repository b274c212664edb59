//! What a check found, and where that is in a text that has been edited since.

use std::sync::Arc;

use tpda_checker::{Loop, Model, Report, present};
use tpda_syntax::Diagnostic;

use crate::text::{Change, Span, Text};

/// After edits in more places than this, the findings are of another model.
const MAX_DRIFT: usize = 1000;

/// All spans are in the text that was checked.
#[derive(Clone)]
pub struct Findings {
    pub model: Arc<Model>,
    /// `None` while only some loops are known.
    pub report: Option<Arc<Report>>,
    /// In source order.
    pub loops: Vec<Arc<Loop>>,
    /// The first ones are those of `loops`, one each, with the confirmed repairs as their fixes.
    pub diagnostics: Vec<Diagnostic>,
}

impl Findings {
    pub fn none_yet(model: Arc<Model>) -> Findings {
        Findings { model, report: None, loops: Vec::new(), diagnostics: Vec::new() }
    }

    pub fn of_report(model: Arc<Model>, report: Report) -> Findings {
        let loops = present::ordered_loops(&report).into_iter().cloned().map(Arc::new).collect();
        let diagnostics = present::diagnostics(&model, &report);
        Findings { model, report: Some(Arc::new(report)), loops, diagnostics }
    }

    pub fn add_loop(&mut self, found: Arc<Loop>, warning: Diagnostic) {
        let number = self.loops.partition_point(|other| other.rules < found.rules);
        self.loops.insert(number, found);
        self.diagnostics.insert(number, warning);
    }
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
