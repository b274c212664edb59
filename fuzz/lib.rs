//! What the fuzz targets share.

use tpda_syntax::Diagnostic;

/// Panics unless every span is whole characters of `text`, and every fix can be applied.
pub fn check_places(text: &str, diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let related = diagnostic.related.iter().map(|related| &related.span);
        for span in related.chain([&diagnostic.span]) {
            assert!(text.get(span.clone()).is_some(), "{diagnostic:?}");
        }
        for fix in &diagnostic.fixes {
            assert_ne!(fix.apply(text), text, "{diagnostic:?}");
        }
    }
}
