//! TChecker's format and its pushdown dialect, read by way of their translation to `.tpda`.

use tpda_syntax::tchecker::{PopAges, Translation, is_tchecker, is_tchecker_model, translate};
use tpda_syntax::{Diagnostic, Resolution, parse, resolve};

use super::format::{Format, Loaded};
use crate::model::query::Asked;
use crate::{Model, lower};

/// How to read TChecker files.
#[derive(Clone, Copy, Debug, Default)]
pub struct TChecker {
    /// What becomes of the ages at pops.
    pub ages: PopAges,
}

impl Format for TChecker {
    fn name(&self) -> &'static str {
        "TChecker"
    }

    fn recognises(&self, text: &str) -> bool {
        is_tchecker(text)
    }

    fn claims(&self, extension: &str, head: &dyn Fn() -> String) -> bool {
        // A `.txt` is often a model, so it counts even if it is too broken to tell for sure.
        let is_likely =
            |head: &str| extension == "txt" && is_tchecker(head) && head.contains("system");
        let is_model = |head: String| is_tchecker_model(&head) || is_likely(&head);
        extension == "tck" || is_model(head())
    }

    fn read_asking(&self, text: &str, _: Option<&Resolution>, asked: &[Asked]) -> Loaded {
        from_translation(translate(text, self.ages), asked)
    }

    fn is_importable(&self) -> bool {
        true
    }
}

/// The lints are left out: they would speak of text that the user has not written.
fn from_translation(translation: Translation, asked: &[Asked]) -> Loaded {
    if translation.diagnostics.iter().any(Diagnostic::is_error) {
        return Loaded::failed(translation.diagnostics);
    }
    match lower::lower_asking(&resolve(&parse(translation.text.as_str())), asked) {
        Ok(mut model) => {
            restore_places(&mut model, &translation);
            let Translation { diagnostics, text, .. } = translation;
            Loaded { model: Some(model), diagnostics, imported: Some(text) }
        }
        Err(errors) => {
            let relocate = |error: Diagnostic| {
                let span = translation.origin(error.span.start);
                Diagnostic::new(error.severity, error.code, span, error.message)
            };
            Loaded::failed(errors.into_iter().map(relocate).collect())
        }
    }
}

/// The translation groups states and rules by process, and the original need not.
fn restore_places(model: &mut Model, translation: &Translation) {
    model.rules.iter_mut().for_each(|rule| rule.span = translation.origin(rule.span.start));
    let ranks = sort(&mut model.rules, |rule| rule.span.start);
    model.edges.iter_mut().for_each(|edge| edge.rule = ranks[edge.rule]);

    let declared = &mut model.declared_states;
    for state in declared.iter_mut() {
        state.span = translation.origin(state.span.start);
        state.invariant_span = state.invariant_span.take().map(|it| translation.origin(it.start));
    }
    let ranks = sort(declared, |state| state.span.start);
    model.states.iter_mut().for_each(|state| state.declared = ranks[state.declared]);
}

/// Sorts `items`, and gives the new index for each old one.
fn sort<T>(items: &mut [T], key: fn(&T) -> usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&index| key(&items[index]));
    items.sort_by_key(key);
    let mut ranks = vec![0; items.len()];
    order.into_iter().enumerate().for_each(|(rank, index)| ranks[index] = rank);
    ranks
}
