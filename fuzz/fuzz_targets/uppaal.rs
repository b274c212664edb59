//! A UPPAAL file must give a model or a located error, whatever is asked of it.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tpda_checker::internal::{Asked, Formats, queries};
use tpda_fuzz::check_places;

fuzz_target!(|text: &str| {
    let formats = Formats::default();
    let format = formats.of(text);
    let Some(lines) = format.query_file(text) else { return };
    assert!(lines.iter().all(|(_, span)| text.get(span.clone()).is_some()));
    let last: Vec<Asked> = lines.last().map(|line| Asked::Beside(&line.0)).into_iter().collect();
    let loaded = format.read_asking(text, None, &last);
    check_places(text, &loaded.diagnostics);
    assert_eq!(loaded.model.is_none(), loaded.diagnostics.iter().any(|found| found.is_error()));
    let Some(model) = loaded.model else { return };
    let states = model.declared_states().iter().map(|state| state.span.clone());
    let rules = model.rules().iter().map(|rule| rule.span.clone());
    for span in states.chain(rules).chain(queries(&model).iter().flat_map(|it| it.span.clone())) {
        assert!(text.get(span.clone()).is_some(), "{span:?}");
    }
    assert!(model.ints().iter().all(|int| (int.min..=int.max).contains(&int.initial)));
});
