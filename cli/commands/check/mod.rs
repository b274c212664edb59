//! `tpda check`.

mod asking;
mod early;
mod standing;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use tpda_checker::internal::{
    INTERNAL_ERROR, Notice, TIMELOCK, ZENO_TRAP, check_again, notices, set_thorough,
};
use tpda_checker::{Cancel, CheckOptions, Stop};

use crate::args::{CheckArgs, CheckFormat};
use crate::inputs::{self, Input};
use crate::output::Stream;
use crate::report::human::{Human, Told};
use crate::report::{Outcome, json, sarif};
use crate::source::Source;
use crate::status::Status;
use crate::{parallel, progress};
use early::Early;
use standing::Standing;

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
    let checker = Checker::new(args, inputs.len() == 1);
    let (mut files, mut log) = (Vec::new(), sarif::Log::default());
    let mut worst = Status::Success;
    let take = |(standing, printed): (Standing, Printed)| {
        let written = match printed {
            Printed::Text(stream, text) => progress::without(|| stream.write(&text)),
            Printed::Sarif(part) => {
                log.add(part, standing.is_checked());
                Ok(())
            }
        };
        files.push(standing);
        checker.turn.store(files.len(), Ordering::Release);
        let Err(failure) = written else { return ControlFlow::Continue(()) };
        worst = failure;
        checker.cancel.cancel();
        ControlFlow::Break(())
    };
    let work = |index, input: &Input| checker.guarded(input, || checker.check(index, input));
    let held = |(_, printed): &(Standing, Printed)| match printed {
        Printed::Text(_, text) if args.format == CheckFormat::Human => early::print_held(text),
        _ => {}
    };
    parallel::for_each(&inputs, threads, work, held, take);

    let exit = files.iter().map(|file| file.exit).fold(Status::Success, Status::max);
    let ending = match args.format {
        _ if files.len() < inputs.len() => return worst.max(exit).max(Status::Undecided),
        CheckFormat::Sarif => log.finish(),
        CheckFormat::Human if inputs.len() > 1 => standing::totals(&files),
        _ => String::new(),
    };
    worst.max(exit).max(progress::without(|| Stream::Out.finish(&ending)))
}

/// What there is to say about one file.
enum Printed {
    Text(Stream, String),
    Sarif(sarif::Part),
}

struct Checker<'a> {
    args: &'a CheckArgs,
    cancel: Cancel,
    /// The index of the file that is next in the output, and so may print what it knows.
    turn: AtomicUsize,
    alone: bool,
}

impl<'a> Checker<'a> {
    fn new(args: &'a CheckArgs, alone: bool) -> Self {
        Checker { args, cancel: Cancel::default(), turn: AtomicUsize::new(0), alone }
    }

    /// A panic in `check` is an internal error of this file alone.
    fn guarded(
        &self,
        input: &Input,
        check: impl FnOnce() -> (Standing, Printed),
    ) -> (Standing, Printed) {
        panic::catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            let message = Stop::Internal(cause.into()).to_string();
            let notices = vec![INTERNAL_ERROR.code.at(0..0, message).into()];
            let source = Source::empty(input);
            let outcome = Outcome { source: &source, checked: None, notices };
            (Standing::unchecked(Status::Internal), self.print(&outcome, Told::default()))
        })
    }

    fn check(&self, index: usize, input: &Input) -> (Standing, Printed) {
        let start = Instant::now();
        let (source, loaded) = asking::load(input, self.args);
        let of_text = loaded.diagnostics.into_iter().map(Notice::from);
        let Some(model) = &loaded.model else {
            let outcome = Outcome { source: &source, checked: None, notices: of_text.collect() };
            return (Standing::of(&outcome, self.args), self.print(&outcome, Told::default()));
        };
        let (report, told) = Early::new(self, index, &source, model, start).follow(|notify| {
            let report = tpda_checker::check(model, &self.options(start), notify);
            match self.args.zeno_only && asking::is_asked(self.args) {
                true => check_again(model, &report, &self.options(start), notify),
                false => report,
            }
        });
        let mut notices = notices(model, &report);
        super::suggest_budget(
            notices.iter_mut().map(|it| &mut it.diagnostic),
            report.stopped.as_ref(),
        );
        notices.extend(of_text);
        let outcome = Outcome { source: &source, checked: Some((model, &report)), notices };
        (Standing::of(&outcome, self.args), self.print(&outcome, told))
    }

    fn options(&self, start: Instant) -> CheckOptions {
        let args = self.args;
        let mut options = CheckOptions::default();
        options.engine = args.engine.into();
        options.rounds = args.rounds;
        options.zeno_only = args.zeno_only;
        options.first = args.first;
        options.budget = args.budget.left(start);
        options.budget.cancel = self.cancel.clone();
        let is_denied = [TIMELOCK.code, ZENO_TRAP.code].map(|it| args.denies(it.name, it.severity));
        set_thorough(&mut options, args.thorough || is_denied.contains(&true));
        options
    }

    fn print(&self, outcome: &Outcome, mut told: Told) -> Printed {
        let layout = self.args.table.layout();
        match (self.args.format, outcome.checked) {
            (CheckFormat::Json, _) => {
                Printed::Text(Stream::Out, json::check(outcome, self.args.engine.into()))
            }
            (CheckFormat::Sarif, _) => Printed::Sarif(sarif::Part::of(outcome)),
            (CheckFormat::Human, None) => Printed::Text(
                Stream::Err,
                self.set_apart(Human::new(Stream::Err).conclusion(outcome)),
            ),
            (CheckFormat::Human, Some(_)) => {
                let human = Human::new(Stream::Out);
                let is_first = told.is_empty();
                let text = human.results(outcome, &mut told, layout) + &human.conclusion(outcome);
                Printed::Text(Stream::Out, if is_first { self.set_apart(text) } else { text })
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
    let checker = Checker::new(args, true);
    let (standing, printed) = checker.guarded(&Input::new(&args.paths[0]), || panic!("a bug"));
    let Printed::Text(Stream::Out, line) = printed else { unreachable!() };
    assert_eq!(standing.exit, Status::Internal);
    assert!(line.starts_with(r#"{"file":"a.tpda","verdict":"error""#), "{line}");
    assert!(line.contains("internal error: a bug"), "{line}");
}
