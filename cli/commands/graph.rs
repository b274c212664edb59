//! `tpda graph`.

use std::time::Instant;

use tpda_checker::internal::{
    GraphOptions, Numbered, dot, finding_sequence, notices, numbered, svg, without_queries,
};
use tpda_checker::present::{self, NO_WITNESS};
use tpda_checker::{CheckOptions, Event, Report, Stop};

use crate::args::{GraphArgs, GraphFormat};
use crate::inputs::Input;
use crate::output::{Stream, complain, deliver};
use crate::progress;
use crate::report::human::print_problems;
use crate::source::Source;
use crate::status::Status;

/// The most findings that a complaint lists.
const MAX_LISTED: usize = 20;

pub fn run(args: &GraphArgs) -> Status {
    let start = Instant::now();
    let extension = args.output.as_ref().and_then(|path| path.extension());
    let by_name = extension.is_some_and(|extension| extension == "dot" || extension == "gv");
    let is_dot = args.format.map_or(by_name, |format| matches!(format, GraphFormat::Dot));
    if args.sequence && is_dot {
        return complain("a sequence chart can only be drawn as SVG");
    }
    let (source, loaded) = Source::load(&Input::new(&args.file), &args.dialect.formats(), &[]);
    print_problems(&source, &loaded.diagnostics);
    let Some(model) = loaded.model else { return Status::BadInput };
    // Queries may take long, and only their runs could show.
    let wants_answers = args.finding.is_some() || args.sequence && args.focus.is_none();
    let model = &if wants_answers { model } else { without_queries(model) };

    let report = (!args.no_check).then(|| {
        let mut options = CheckOptions::default();
        options.budget = args.budget.left(start);
        tpda_checker::check(model, &options, &mut |event| {
            if let Event::Progress(nodes) = event {
                progress::show(&source.name, start, nodes, None);
            }
        })
    });
    let notices = report.as_ref().map(|report| notices(model, report)).unwrap_or_default();
    let mut found = None;
    if let Some(report) = &report {
        progress::without(|| print_problems(&source, &present::diagnostics(model, report)));
        if matches!(report.stopped, Some(Stop::Internal(_))) {
            return Status::Internal;
        }
        match choose(args, report, &numbered(&notices)) {
            Ok(chosen) => found = chosen,
            Err(complaint) => return complain(&complaint),
        }
    }

    let options = GraphOptions { focus: found.map(|it| it.index), fold: !args.unfold };
    let picture = match found.filter(|_| args.sequence).map(|it| finding_sequence(model, &it)) {
        Some(Some(chart)) => chart,
        Some(None) => return complain(NO_WITNESS),
        None if is_dot => dot(model, &notices, options),
        None => svg(model, &notices, options),
    };
    if let Some(note) = &picture.note {
        Stream::Err.finish(&format!("note: {note}\n"));
    }
    deliver(picture.text.as_bytes(), args.output.as_deref())
}

/// The finding that the flags name. A sequence chart needs one, so it falls back on the gravest.
fn choose<'a>(
    args: &GraphArgs,
    report: &Report,
    all: &[Numbered<'a>],
) -> Result<Option<Numbered<'a>>, String> {
    let verdict = present::verdict_text(report);
    let found = match (args.focus, &args.finding) {
        (Some(number), _) => (all.iter().find(|it| it.loop_number() == Some(number.get() - 1)))
            .ok_or_else(|| format!("there is no loop {number}: {verdict}")),
        (None, Some(id)) => {
            let is_named = |it: &&Numbered| it.id() == *id || it.finding.kind.code.name == id;
            all.iter().find(is_named).ok_or_else(|| {
                let ids: Vec<String> = all.iter().take(MAX_LISTED).map(Numbered::id).collect();
                let known =
                    if ids.is_empty() { verdict } else { format!("try {}", ids.join(", ")) };
                format!("there is no finding `{}`: {known}", id.escape_debug())
            })
        }
        (None, None) if args.sequence => {
            all.first().ok_or_else(|| format!("no finding has a run to draw: {verdict}"))
        }
        (None, None) => return Ok(None),
    };
    found.copied().map(Some)
}
