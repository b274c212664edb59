//! `tpda graph`.

use std::time::Instant;

use tpda_checker::internal::without_queries;
use tpda_checker::{CheckOptions, Event, Stop, graph, present};

use crate::args::{GraphArgs, GraphFormat};
use crate::inputs::Input;
use crate::output::{Stream, complain, deliver};
use crate::progress;
use crate::report::human::print_problems;
use crate::source::Source;
use crate::status::Status;

pub fn run(args: &GraphArgs) -> Status {
    let start = Instant::now();
    let (source, loaded) = Source::load(&Input::new(&args.file), &args.dialect.formats(), &[]);
    print_problems(&source, &loaded.diagnostics);
    let Some(model) = &loaded.model.map(without_queries) else { return Status::BadInput };

    let report = (!args.no_check).then(|| {
        let mut options = CheckOptions::default();
        options.budget = args.budget.left(start);
        tpda_checker::check(model, &options, &mut |event| {
            if let Event::Progress(nodes) = event {
                progress::show(&source.name, start, nodes, None);
            }
        })
    });
    if let Some(report) = &report {
        progress::without(|| print_problems(&source, &present::diagnostics(model, report)));
        if matches!(report.stopped, Some(Stop::Internal(_))) {
            return Status::Internal;
        }
        if let Some(focus) = args.focus.filter(|focus| focus.get() > report.loops.len()) {
            return complain(&format!(
                "there is no loop {focus}: {}",
                present::verdict_text(report)
            ));
        }
    }

    let extension = args.output.as_ref().and_then(|path| path.extension());
    let by_name = extension.is_some_and(|extension| extension == "dot" || extension == "gv");
    let draw = match args.format {
        Some(GraphFormat::Dot) => graph::dot,
        None if by_name => graph::dot,
        Some(GraphFormat::Svg) | None => graph::svg,
    };
    let picture = draw(model, report.as_ref(), args.focus.map(|focus| focus.get() - 1));
    if let Some(note) = &picture.note {
        Stream::Err.finish(&format!("note: {note}\n"));
    }
    deliver(picture.text.as_bytes(), args.output.as_deref())
}
