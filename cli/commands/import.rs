//! `tpda import`.

use tpda_syntax::internal::code;

use crate::args::ImportArgs;
use crate::inputs::Input;
use crate::output::{complain, deliver};
use crate::report::human::print_problems;
use crate::status::Status;

pub fn run(args: &ImportArgs) -> Status {
    let input = Input::new(&args.file);
    let Some((source, _)) = super::read_or_report(&input) else { return Status::BadInput };
    let formats = args.dialect.formats();
    let format = formats.of(&source.text);
    if !format.is_native() && !format.is_importable() {
        let (name, format) = (source.label(), format.name());
        let advice = "`tpda check` reads it as it is";
        return complain(&format!("{name} is a {format} file, which has no .tpda form; {advice}"));
    }
    let loaded = format.read(&source.text, None);
    // The error for a format that is known but not read says more than the one here.
    let is_known = loaded.diagnostics.iter().any(|error| code::UNSUPPORTED_FORMAT.is_of(error));
    if !is_known && format.is_native() {
        let name = source.label();
        return complain(&format!("{name} is no TChecker file: it does not start with `system:`"));
    }
    print_problems(&source, &loaded.diagnostics);
    match loaded.imported {
        Some(text) => deliver(text.as_bytes(), args.output.as_deref()),
        None => Status::BadInput,
    }
}
