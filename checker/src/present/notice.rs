//! Findings as diagnostics.

use std::ops::Range;
use std::sync::Arc;

use tpda_syntax::Diagnostic;

use crate::checks::finding::{Evidence, Finding, NO_WITNESS, Rank};
use crate::checks::list::findings;
use crate::checks::query::findings::EXAMPLE_RUN;
use crate::checks::zeno::{ZENO_LOOP, loop_finding};
use crate::{Loop, Model, Report};

/// A diagnostic, with the finding that it words if it comes from a check.
#[derive(Clone, Debug)]
pub struct Notice {
    /// The finding's other places and its details are its related places.
    pub diagnostic: Diagnostic,
    /// `None` for an error or a lint of the text.
    pub finding: Option<Arc<Finding>>,
    /// The bytes of each place of the finding.
    pub places: Vec<Range<usize>>,
}

impl Notice {
    /// Words a finding about `model`.
    pub fn new(model: &Model, finding: Finding) -> Notice {
        let Finding { kind, explanation, .. } = &finding;
        let name = finding.name.as_ref().map(|name| format!(" `{name}`")).unwrap_or_default();
        let message = match finding.evidence {
            Evidence::None => explanation.clone(),
            Evidence::TooLong => format!("{}{name}: {explanation} ({NO_WITNESS})", kind.noun),
            Evidence::Run(_) => format!("{}{name}: {explanation}", kind.noun),
        };
        let places: Vec<_> = finding.places.iter().map(|place| place.span(model)).collect();
        let mut diagnostic = kind.code.at(places.first().cloned().unwrap_or_default(), message);
        for span in places.iter().skip(1) {
            let message = format!("part of the same {}", kind.short_noun());
            diagnostic = diagnostic.with_related(span.clone(), message);
        }
        for detail in &finding.details {
            diagnostic = diagnostic.with_related(detail.place.span(model), &detail.text);
        }
        diagnostic.help.clone_from(&finding.help);
        diagnostic.unnecessary = kind.faded;
        Notice { diagnostic, finding: Some(Arc::new(finding)), places }
    }

    /// Its finding, if a run shows that.
    pub fn with_run(&self) -> Option<&Finding> {
        self.finding.as_deref().filter(|finding| finding.has_run())
    }

    /// Whether it says that something is wrong or unknown. An example run does not, and is in no
    /// list of diagnostics.
    pub fn is_diagnostic(&self) -> bool {
        self.finding.as_ref().is_none_or(|it| *it.kind != EXAMPLE_RUN)
    }

    /// Where it stands among others.
    pub fn rank(&self) -> Rank {
        self.finding.as_ref().map_or(Rank::of_text(self.diagnostic.severity), |it| it.kind.rank)
    }
}

impl From<Diagnostic> for Notice {
    fn from(diagnostic: Diagnostic) -> Notice {
        Notice { diagnostic, finding: None, places: Vec::new() }
    }
}

/// All that `report` has to say, the gravest kind first, and each kind in source order.
pub fn notices(model: &Model, report: &Report) -> Vec<Notice> {
    findings(model, report).into_iter().map(|finding| Notice::new(model, finding)).collect()
}

/// All that `report` has to say. The first diagnostics are those of
/// [`ordered_loops`](super::ordered_loops), one each.
pub fn diagnostics(model: &Model, report: &Report) -> Vec<Diagnostic> {
    let mut all = notices(model, report);
    // Callers count on the loops being first, whatever kind outranks them.
    all.sort_by_key(|it| it.finding.as_ref().is_none_or(|it| *it.kind != ZENO_LOOP));
    all.into_iter().filter(Notice::is_diagnostic).map(|notice| notice.diagnostic).collect()
}

/// The `zeno-loop` warning: on the loop's first rule, with its other rules as related places.
pub fn loop_diagnostic(model: &Model, found: &Loop) -> Diagnostic {
    Notice::new(model, loop_finding(model, found)).diagnostic
}
