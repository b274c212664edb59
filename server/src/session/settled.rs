//! The last finished check, which still serves while only queries, comments or layout change.

use std::sync::Arc;

use tpda_checker::internal::same_automata;
use tpda_checker::{Model, Report, Verdict};

use crate::findings::Findings;
use crate::settings::Settings;
use crate::text::Text;

#[derive(Clone)]
pub struct Settled {
    model: Arc<Model>,
    pub report: Arc<Report>,
    pub text: Text,
    settings: Settings,
}

impl Settled {
    /// `None` without a verdict, which another try may bring.
    pub fn new(findings: &Findings, text: Text, settings: Settings) -> Option<Settled> {
        let (model, report) = (findings.model.clone(), findings.report.clone()?);
        let is_decided = matches!(report.verdict, Verdict::Zeno | Verdict::NonZeno);
        is_decided.then_some(Settled { model, report, text, settings })
    }

    /// Whether a check of `model` would find the same, apart from its queries.
    pub fn serves(&self, model: &Model, settings: Settings) -> bool {
        settings.checks_like(self.settings) && same_automata(&self.model, model)
    }
}

#[cfg(test)]
mod tests {
    use tpda_checker::lower::from_text;

    use super::*;
    use crate::text::Encoding;

    #[test]
    fn it_serves_until_an_automaton_or_a_setting_changes() {
        let (text, settings) =
            ("initial state a; state b; a -> b; assert possible b;", Settings::default());
        let model = Arc::new(from_text(text).unwrap());
        let report = tpda_checker::check(&model, &settings.check_options(), &mut |_| {});
        let findings = Findings::of_report(model, report);
        let settled = Settled::new(&findings, Text::new(text, Encoding::Utf8), settings).unwrap();
        let serves = |text: String, settings| settled.serves(&from_text(&text).unwrap(), settings);
        assert!(serves(format!("assert never b; // New.\n{text}"), settings));
        assert!(!serves(text.replace("a -> b", "b -> a"), settings));
        assert!(!serves(text.into(), Settings { thorough: true, ..settings }));
    }
}
