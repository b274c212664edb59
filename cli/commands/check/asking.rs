//! Reads a model with the queries that flags and query files put to it.

use tpda_checker::internal::{Asked, Format, queries};
use tpda_checker::load::Loaded;
use tpda_syntax::Diagnostic;
use tpda_syntax::internal::code;

use crate::args::CheckArgs;
use crate::inputs::Input;
use crate::source::{Filed, Source};

/// Whether flags replace the model's own queries.
pub fn is_asked(args: &CheckArgs) -> bool {
    !args.queries.is_empty() || args.query_file.is_some()
}

pub fn load(input: &Input, args: &CheckArgs) -> (Source, Loaded) {
    let mut source = match Source::read(input) {
        Ok((source, _)) => source,
        Err(error) => return (Source::empty(input), Loaded::failed(vec![*error])),
    };
    let formats = args.dialect.formats();
    let format = source.format(&formats);
    let (file, lines) = match filed(input, format, args) {
        Ok(filed) => filed.unzip(),
        Err(error) => return (source, Loaded::failed(vec![*error])),
    };
    let (texts, spans): (Vec<_>, Vec<_>) = lines.into_iter().flatten().unzip();
    let kind = if is_asked(args) { Asked::Query } else { Asked::Beside };
    let asked: Vec<Asked> = args.queries.iter().chain(&texts).map(|it| kind(it)).collect();
    let loaded = format.read_asking(&source.text, None, &asked);
    source.filed = file.zip(loaded.model.as_ref()).map(|(source, model)| {
        Box::new(Filed { source, first: queries(model).len() - spans.len(), spans })
    });
    (source, loaded)
}

/// The text and the bytes of each query in a file.
type Lines = Vec<(String, std::ops::Range<usize>)>;

/// The queries of the file that `--queries` names, or else of the one beside the model.
fn filed(
    model: &Input,
    format: &dyn Format,
    args: &CheckArgs,
) -> Result<Option<(Source, Lines)>, Box<Diagnostic>> {
    let beside = model.path.with_extension("q");
    let has_files = format.query_file("").is_some();
    let path = match &args.query_file {
        Some(path) => path,
        None if has_files && !is_asked(args) && !model.is_stdin() && beside.is_file() => &beside,
        None => return Ok(None),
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
        Some(queries) => Ok(Some((source, queries))),
    }
}
