//! A TChecker file must give a model or located errors, and its import must be well formed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tpda_checker::load::load;
use tpda_fuzz::check_places;
use tpda_syntax::parse;
use tpda_syntax::tchecker::{PopAges, is_tchecker, translate};

fuzz_target!(|text: &str| {
    if !is_tchecker(text) {
        return;
    }
    let ages = if text.len().is_multiple_of(2) { PopAges::Ignored } else { PopAges::Enforced };
    let translation = translate(text, ages);
    if !translation.diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        let errors = parse(translation.text.as_str()).errors();
        assert!(errors.iter().all(|error| error.code == "limit-exceeded"), "{errors:?}");
    }
    let loaded = load(text, ages);
    check_places(text, &loaded.diagnostics);
    assert_eq!(loaded.model.is_none(), loaded.diagnostics.iter().any(|found| found.is_error()));
});
