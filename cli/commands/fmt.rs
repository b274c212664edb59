//! `tpda fmt`.

use std::panic::catch_unwind;

use tpda_checker::internal::Formats;

use crate::args::FmtArgs;
use crate::inputs::{self, Input};
use crate::output::{Stream, complain, deliver};
use crate::report::human::print_problems;
use crate::status::Status;

pub fn run(args: &FmtArgs) -> Status {
    let inputs = inputs::expand(&args.paths, inputs::is_tpda);
    let file = |input| catch_unwind(|| format(input, args)).unwrap_or(Status::Internal);
    inputs.iter().map(file).fold(Status::Success, Status::max)
}

fn format(input: &Input, args: &FmtArgs) -> Status {
    let Some((source, encoding)) = super::read_or_report(input) else { return Status::BadInput };
    let name = source.label();
    let formats = Formats::default();
    let format = formats.of(&source.text);
    if !format.is_native() {
        let advice = match format.is_importable() {
            true => "`tpda import` prints it as .tpda",
            false => "only .tpda files are formatted",
        };
        return complain(&format!("{name} is a {} file; {advice}", format.name()));
    }
    match tpda_syntax::format(&source.text) {
        Err(errors) => {
            print_problems(&source, &errors);
            Status::BadInput
        }
        Ok(text) if text == source.text && (args.check || !input.is_stdin()) => Status::Success,
        Ok(_) if args.check => {
            Stream::Out.finish(&format!("{name}: not formatted\n")).max(Status::Finding)
        }
        Ok(text) => deliver(&encoding.encode(&text), Some(&input.path)),
    }
}
