//! Reads a model with the queries that flags and query files put to it.

use tpda_checker::internal::{Asked, Format};
use tpda_checker::load::Loaded;
use tpda_syntax::Diagnostic;
use tpda_syntax::internal::code;

use crate::args::CheckArgs;
use crate::inputs::Input;
use crate::source::Source;

/// Whether flags replace the model's own queries.
pub fn is_asked(args: &CheckArgs) -> bool {
    !args.queries.is_empty() || args.query_file.is_some()
}

pub fn load(input: &Input, args: &CheckArgs) -> (Source, Loaded) {
    let source = match Source::read(input) {
        Ok((source, _)) => source,
        Err(error) => return (Source::empty(input), Loaded::failed(vec![*error])),
    };
    let formats = args.dialect.formats();
    let format = source.format(&formats);
    let loaded = match filed(input, format, args) {
        Ok(filed) => {
            let kind = if is_asked(args) { Asked::Query } else { Asked::Beside };
            let asked: Vec<Asked> = args.queries.iter().chain(&filed).map(|it| kind(it)).collect();
            format.read_asking(&source.text, None, &asked)
        }
        Err(error) => Loaded::failed(vec![*error]),
    };
    (source, loaded)
}

/// The queries of the file that `--queries` names, or else of the one beside the model.
fn filed(
    model: &Input,
    format: &dyn Format,
    args: &CheckArgs,
) -> Result<Vec<String>, Box<Diagnostic>> {
    let beside = model.path.with_extension("q");
    let has_files = format.query_file("").is_some();
    let path = match &args.query_file {
        Some(path) => path,
        None if has_files && !is_asked(args) && !model.is_stdin() && beside.is_file() => &beside,
        None => return Ok(Vec::new()),
    };
    let refuse = |why: &str| {
        let message = format!("cannot use the queries of {}: {why}", path.display());
        Box::new(code::UNREADABLE_FILE.at(0..0, message))
    };
    let (source, _) = Source::read(&Input::new(path)).map_err(|error| refuse(&error.message))?;
    match format.query_file(&source.text) {
        None => Err(refuse("only UPPAAL models have query files")),
        Some(queries) if queries.is_empty() && args.query_file.is_some() => {
            Err(refuse("it has none"))
        }
        Some(queries) => Ok(queries),
    }
}
