//! From the text of a file in any format to a model.

use tpda_syntax::tchecker::{self, PopAges, Translation};
use tpda_syntax::{Diagnostic, parse, resolve};

use crate::{Model, lower};

/// What a file holds. All spans are bytes of that file, whatever its format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// `None` if there are errors.
    pub model: Option<Model>,
    /// The errors, or else the lints and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The model as `.tpda` text, if the file is in another format and has no errors.
    pub imported: Option<String>,
}

impl Loaded {
    /// A file with these errors.
    pub fn failed(diagnostics: Vec<Diagnostic>) -> Loaded {
        Loaded { model: None, diagnostics, imported: None }
    }
}

/// Reads a `.tpda` or TChecker model, and tells which it is from the text.
pub fn load(text: &str, ages: PopAges) -> Loaded {
    if tchecker::is_tchecker(text) {
        return from_translation(tchecker::translate(text, ages));
    }
    let resolution = resolve(&parse(text));
    match lower::lower(&resolution) {
        Ok(model) => Loaded { model: Some(model), diagnostics: resolution.lints(), imported: None },
        Err(errors) => Loaded::failed(errors),
    }
}

/// The lints are left out: they would speak of text that the user has not written.
fn from_translation(translation: Translation) -> Loaded {
    if translation.diagnostics.iter().any(Diagnostic::is_error) {
        return Loaded::failed(translation.diagnostics);
    }
    match lower::from_text(&translation.text) {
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
