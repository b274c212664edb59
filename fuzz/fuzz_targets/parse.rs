//! From bytes to a model, with every question that an editor asks on the way.

#![no_main]

use libfuzzer_sys::fuzz_target;
use tpda_checker::lower::lower;
use tpda_fuzz::check_places;
use tpda_syntax::{decode, parse, resolve};

fuzz_target!(|bytes: &[u8]| {
    let Ok((text, encoding)) = decode(bytes) else { return };
    assert_eq!(encoding.encode(&text), bytes);
    let resolution = resolve(&parse(text.as_str()));

    let mut end = 0;
    for item in resolution.tree().items() {
        for token in item.tokens() {
            assert_eq!(std::mem::replace(&mut end, token.span.end), token.span.start);
        }
        resolution.computed_values(item);
        resolution.scope_at(item.span().start);
    }
    for definition in resolution.definitions() {
        let found = resolution.reference_at(definition.span().start).unwrap();
        assert!(found.definition == Some(definition));
        assert!(text.get(definition.declaration_span()).is_some());
        let _ = (definition.doc(), definition.range(), definition.process());
    }

    let lints = resolution.lints();
    check_places(&text, &lints);
    match lower(&resolution) {
        Err(errors) => check_places(&text, &errors),
        Ok(_) => {
            assert_eq!(end, text.len());
            for fix in
                lints.iter().filter(|lint| lint.unnecessary).flat_map(|lint| &lint.fixes).take(2)
            {
                assert_eq!(resolve(&parse(fix.apply(&text))).errors(), []);
            }
        }
    }
});
