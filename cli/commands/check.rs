//! `tpda check`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::time::Instant;

use tpda_checker::internal::{INTERNAL_ERROR, Notice, notices};
use tpda_checker::{Cancel, CheckOptions, Event, Model, Report, Stop, present};

use crate::args::{CheckArgs, CheckFormat};
use crate::inputs::{self, Input};
use crate::output::Stream;
use crate::report::human::Human;
use crate::report::{Outcome, json, sarif};
use crate::source::Source;
use crate::status::Status;
use crate::{parallel, progress};

/// Each file may use the whole memory budget, so more threads than this must be asked for.
const MAX_DEFAULT_JOBS: usize = 8;

pub fn run(args: &CheckArgs) -> Status {
    let inputs = inputs::expand(&args.paths, inputs::is_model);
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let threads = match args.jobs {
        _ if inputs.len() == 1 => 1,
        Some(jobs) => jobs.get(),
        None => cores().min(MAX_DEFAULT_JOBS),
    };
    let checker = Checker {
        args,
        cancel: Cancel::default(),
        in_turn: threads == 1,
        alone: inputs.len() == 1,
    };
    let mut statuses = Vec::new();
    let mut sarif_results = Vec::new();
    let mut worst = Status::Success;
    let take = |(status, printed): (Status, Printed)| {
        statuses.push(status);
        let written = match printed {
            Printed::Text(stream, text) => progress::without(|| stream.write(&text)),
            Printed::Sarif(mut results) => {
                sarif_results.append(&mut results);
                Ok(())
            }
        };
        let Err(failure) = written else { return ControlFlow::Continue(()) };
        worst = failure;
        checker.cancel.cancel();
        ControlFlow::Break(())
    };
    let work = |input: &Input| checker.guarded(input, || checker.check(input));
    parallel::for_each(&inputs, threads, work, take);

    let ending = match args.format {
        _ if statuses.len() < inputs.len() => {
            statuses.push(Status::Undecided);
            String::new()
        }
        CheckFormat::Sarif => sarif::log(sarif_results, !statuses.contains(&Status::Internal)),
        CheckFormat::Human if inputs.len() > 1 => Human::new(Stream::Out).totals(&statuses),
        _ => String::new(),
    };
    let counted = statuses.into_iter().filter(|&s| !(args.exit_zero && s == Status::Finding));
    counted.fold(worst.max(progress::without(|| Stream::Out.finish(&ending))), Status::max)
}

/// What there is to say about one file.
enum Printed {
    Text(Stream, String),
    Sarif(Vec<serde_json::Value>),
}

struct Checker<'a> {
    args: &'a CheckArgs,
    cancel: Cancel,
    /// Files are checked one after the other, so each may print as soon as it knows something.
    in_turn: bool,
    alone: bool,
}

impl Checker<'_> {
    /// A panic in `check` is an internal error of this file alone.
    fn guarded(
        &self,
        input: &Input,
        check: impl FnOnce() -> (Status, Printed),
    ) -> (Status, Printed) {
        panic::catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            let message = Stop::Internal(cause.into()).to_string();
            let notices = vec![INTERNAL_ERROR.code.at(0..0, message).into()];
            let source = Source::empty(input);
            let outcome = Outcome { source: &source, checked: None, notices };
            (Status::Internal, self.print(&outcome, &[]))
        })
    }

    fn check(&self, input: &Input) -> (Status, Printed) {
        let start = Instant::now();
        let (source, loaded) = Source::load(input, &self.args.dialect.formats());
        let Some(model) = &loaded.model else {
            let notices = loaded.diagnostics.into_iter().map(Notice::from).collect();
            let outcome = Outcome { source: &source, checked: None, notices };
            return (Status::BadInput, self.print(&outcome, &[]));
        };
        let (report, printed) = self.search(&source, model, start);
        let mut notices = notices(model, &report);
        super::suggest_budget(
            notices.iter_mut().map(|it| &mut it.diagnostic),
            report.stopped.as_ref(),
        );
        notices.extend(loaded.diagnostics.into_iter().map(Notice::from));
        let outcome = Outcome { source: &source, checked: Some((model, &report)), notices };
        let status = match report.stopped {
            Some(Stop::Internal(_)) => Status::Internal,
            _ => report.verdict.into(),
        };
        (status, self.print(&outcome, &printed))
    }

    /// Also gives the findings whose runs it has already printed.
    fn search(&self, source: &Source, model: &Model, start: Instant) -> (Report, Vec<Notice>) {
        let args = self.args;
        let mut options = CheckOptions::default();
        options.engine = args.engine.into();
        options.rounds = args.rounds;
        options.zeno_only = args.zeno_only;
        options.first = args.first;
        options.budget = args.budget.left(start);
        options.budget.cancel = self.cancel.clone();
        let mut verdict = None;
        let mut printed = Vec::new();
        let report = tpda_checker::check(model, &options, &mut |event| match event {
            Event::Progress(nodes) => {
                progress::show(&source.name, start, nodes, verdict.as_deref())
            }
            Event::Interim(report) if verdict.is_none() => {
                verdict = Some(present::verdict_text(report));
                if self.in_turn && args.format == CheckFormat::Human {
                    let notices = notices(model, report);
                    let outcome = Outcome { source, checked: Some((model, report)), notices };
                    let text = Human::new(Stream::Out).runs(&outcome, &[], args.table.layout());
                    // A failure shows again when the rest is written.
                    let _ = progress::without(|| Stream::Out.write(&self.set_apart(text)));
                    printed = outcome.notices;
                    printed.retain(|notice| notice.with_run().is_some());
                }
            }
            _ => {}
        });
        (report, printed)
    }

    fn print(&self, outcome: &Outcome, printed: &[Notice]) -> Printed {
        let layout = self.args.table.layout();
        match (self.args.format, outcome.checked) {
            (CheckFormat::Json, _) => {
                Printed::Text(Stream::Out, json::check(outcome, self.args.engine.into()))
            }
            (CheckFormat::Sarif, _) => Printed::Sarif(sarif::results(outcome)),
            (CheckFormat::Human, None) => Printed::Text(
                Stream::Err,
                self.set_apart(Human::new(Stream::Err).conclusion(outcome)),
            ),
            (CheckFormat::Human, Some(_)) => {
                let human = Human::new(Stream::Out);
                let text = human.runs(outcome, printed, layout) + &human.conclusion(outcome);
                Printed::Text(
                    Stream::Out,
                    if printed.is_empty() { self.set_apart(text) } else { text },
                )
            }
        }
    }

    /// Puts a blank line between a file's details and the verdict of the file before it.
    fn set_apart(&self, mut text: String) -> String {
        if !self.alone && text.lines().nth(1).is_some() {
            text.insert(0, '\n');
        }
        text
    }
}

#[test]
fn a_panic_is_an_internal_error_of_its_file() {
    use crate::args::{Args, Command};

    let args = <Args as clap::Parser>::parse_from(["tpda", "check", "a.tpda", "--format=json"]);
    let Command::Check(args) = &args.command else { unreachable!() };
    let checker = Checker { args, cancel: Cancel::default(), in_turn: true, alone: true };
    let (status, printed) = checker.guarded(&Input::new(&args.paths[0]), || panic!("a bug"));
    let Printed::Text(Stream::Out, line) = printed else { unreachable!() };
    assert_eq!(status, Status::Internal);
    assert!(line.starts_with(r#"{"file":"a.tpda","verdict":"error""#), "{line}");
    assert!(line.contains("internal error: a bug"), "{line}");
}
