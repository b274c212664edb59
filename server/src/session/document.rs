//! An open document, and how far its checking has come.

use std::sync::Arc;

use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, Url};
use tpda_checker::internal::{
    failures, places_stuck, queries_summary, range_faults, stuck, summary,
};
use tpda_checker::{Model, Report, Stop, Verdict, present};

use super::settled::Settled;
use crate::capabilities::Capabilities;
use crate::findings::Tracked;
use crate::protocol::{State, Status};
use crate::settings::KNOBS;
use crate::snapshot::Snapshot;
use crate::text::Text;
use crate::view::View;
use crate::workers::{AbortOnDrop, Panic};

pub struct Document {
    pub uri: Url,
    pub version: i32,
    pub snapshot: Arc<Snapshot>,
    pub tracked: Option<Tracked>,
    pub settled: Option<Settled>,
    /// The last text that was analysed had errors.
    pub invalid: bool,
    pub phase: Phase,
    pub work: Option<Work>,
    /// The version of the last diagnostics.
    pub published: Option<i32>,
    /// Those diagnostics, if the client lacks lenses, and the verdict that went with them.
    pub kept: Vec<Diagnostic>,
    pub verdict: Option<Diagnostic>,
    /// What the client was last told.
    pub announced: Option<Status>,
}

pub enum Phase {
    NeverChecked,
    /// A check is under way, and has no verdict yet.
    Checking,
    /// The findings tell the rest.
    Checked,
    Cancelled,
    Failed(Panic),
}

/// The one task that works on a document. Dropping this stops it, so no stale result ever lands.
pub struct Work {
    pub id: u64,
    /// It includes a check, which has not been superseded.
    pub checks: bool,
    pub _task: AbortOnDrop,
}

impl Document {
    pub fn new(uri: Url, version: i32, text: Text) -> Document {
        let extension = uri.path().rsplit_once('.').map_or("", |(_, extension)| extension);
        let snapshot = Arc::new(Snapshot::named(text, extension));
        Document {
            uri,
            version,
            snapshot,
            tracked: None,
            settled: None,
            invalid: false,
            phase: Phase::NeverChecked,
            work: None,
            published: None,
            kept: Vec::new(),
            verdict: None,
            announced: None,
        }
    }

    /// Gives the snapshot that was replaced, unless the text stayed the same.
    pub fn edit(&mut self, edits: &[TextDocumentContentChangeEvent]) -> Option<Arc<Snapshot>> {
        let mut text = self.snapshot.text.clone();
        let changes = edits.iter().map(|edit| text.edit(edit.range, &edit.text));
        let changes: Vec<_> = changes.filter(|it| !it.old.is_empty() || it.new_len > 0).collect();
        let whole = changes.iter().cloned().reduce(|all, next| all.then(&next))?;
        self.tracked = self.tracked.take().and_then(|tracked| tracked.after(&changes, &text));
        if !matches!(self.phase, Phase::NeverChecked) {
            self.phase = Phase::Checked;
        }
        let snapshot = Arc::new(self.snapshot.edited(text, whole));
        Some(std::mem::replace(&mut self.snapshot, snapshot))
    }

    pub fn view(&self, client: Capabilities) -> View {
        let (snapshot, tracked) = (self.snapshot.clone(), self.tracked.clone());
        View { snapshot, tracked, status: self.status(), client }
    }

    pub fn status(&self) -> Status {
        let current = self.tracked.as_ref().filter(|it| it.is_current()).map(|it| &it.findings);
        let loops = current.map_or(0, |findings| findings.loop_count());
        let report = current.and_then(|findings| findings.report.as_deref());
        let is_checking = self.work.as_ref().is_some_and(|work| work.checks);
        let decided = report.filter(|report| report.verdict != Verdict::Unknown);
        let (state, text) = match (&self.phase, current.zip(report)) {
            (Phase::Failed(panic), _) => (State::Error, panic.to_string()),
            _ if self.snapshot.is_known_unrelated() => (State::Unchecked, "not a model".into()),
            (Phase::Checking, _) => (State::Checking, "checking…".into()),
            _ if self.invalid && current.is_none() => {
                (State::Invalid, "not checked: the model has errors".into())
            }
            (_, None) if loops > 0 => {
                (State::Zeno, format!("at least {}", present::count(loops, "zeno loop")))
            }
            (Phase::Cancelled, _) if decided.is_none() => {
                (State::Unknown, format!("undecided: {}", Stop::Cancelled))
            }
            (_, Some((findings, report))) => verdict(&findings.model, report, is_checking),
            (Phase::NeverChecked, _) => (State::Unchecked, "not checked yet".into()),
            _ => (State::Edited, "edited since the last check".into()),
        };
        Status {
            uri: self.uri.clone(),
            version: self.version,
            confirmed: matches!(state, State::Zeno | State::NonZeno)
                && report.is_some_and(|report| report.confirmed),
            state,
            text,
            loops,
            problems: current.zip(report).map_or(0, |(findings, report)| {
                places_stuck(report) + failures(report) + range_faults(&findings.model, report)
            }),
            busy: self.work.is_some(),
        }
    }
}

fn verdict(model: &Model, report: &Report, is_checking: bool) -> (State, String) {
    let text = summary(model, report, KNOBS);
    let state = match (report.verdict, &report.stopped) {
        (_, Some(stop @ Stop::Internal(_))) => return (State::Error, stop.to_string()),
        (Verdict::Error, _) => return (State::Error, text),
        (Verdict::Unknown, _) => return (State::Unknown, text),
        (Verdict::Zeno, _) => State::Zeno,
        (Verdict::NonZeno, _) => State::NonZeno,
    };
    let rest = match (stuck(report).searched || report.stopped.is_some(), is_checking) {
        (true, _) => "",
        (false, true) => "; looking for timelocks and traps…",
        (false, false) => "; timelocks and traps undecided (check again)",
    };
    (state, text + rest + &queries_summary(report))
}

#[cfg(test)]
mod tests {
    use tpda_checker::{CheckOptions, check, lower};

    use super::*;

    #[test]
    fn a_disagreement_overrides_the_verdict() {
        let model = lower::from_text("initial state a;").unwrap();
        let mut report = check(&model, &CheckOptions::default(), &mut |_| {});
        assert_eq!(verdict(&model, &report, false).0, State::NonZeno);
        report.stopped = Some(Stop::Internal("the engines disagree".into()));
        assert_eq!(
            verdict(&model, &report, false),
            (State::Error, "internal error: the engines disagree".into())
        );
    }
}
