//! Prints what a slow check knows already. A quick one prints once, when it ends.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tpda_checker::internal::{Notice, notices, stuck};
use tpda_checker::{Event, Model, Report, Verdict, present};

use super::Checker;
use crate::args::CheckFormat;
use crate::output::Stream;
use crate::progress;
use crate::report::Outcome;
use crate::report::human::{Human, Told};
use crate::source::Source;

/// A check that still searches after this long is slow.
const PATIENCE: Duration = Duration::from_millis(250);

/// How long loops wait for the traps that should stand before them.
const HOLD: Duration = Duration::from_secs(1);

pub struct Early<'a> {
    checker: &'a Checker<'a>,
    /// Of its file among all.
    index: usize,
    source: &'a Source,
    model: &'a Model,
    start: Instant,
    verdict: Option<(String, Instant)>,
    /// The latest report, until all of it has been printed.
    news: Option<Report>,
    last_line: String,
    told: Told,
}

impl<'a> Early<'a> {
    pub fn new(
        checker: &'a Checker,
        index: usize,
        source: &'a Source,
        model: &'a Model,
        start: Instant,
    ) -> Self {
        let (last_line, told) = (String::new(), Told::default());
        Early { checker, index, source, model, start, verdict: None, news: None, last_line, told }
    }

    /// Runs `check`, and gives its report with what has been printed of it.
    pub fn follow(self, check: impl FnOnce(&mut dyn FnMut(Event)) -> Report) -> (Report, Told) {
        let shared = Mutex::new(self);
        let early = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let report = std::thread::scope(|scope| {
            // Some searches, such as the second opinion, send no events while they work.
            let (_running, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    early().print_news();
                }
            });
            check(&mut |event| early().on(event))
        });
        (report, std::mem::take(&mut early().told))
    }

    fn on(&mut self, event: Event) {
        match event {
            Event::Progress(nodes) => {
                let verdict = self.verdict.as_ref().map(|(text, _)| text.as_str());
                progress::show(&self.source.name, self.start, nodes, verdict);
            }
            Event::Interim(report) => {
                if self.verdict.is_none() && report.verdict != Verdict::Unknown {
                    self.verdict = Some((present::verdict_text(report), Instant::now()));
                }
                if self.checker.args.format == CheckFormat::Human {
                    self.news = Some(report.clone());
                }
            }
            _ => {}
        }
    }

    fn print_news(&mut self) {
        if self.start.elapsed() >= PATIENCE
            && let Some(report) = self.news.take()
        {
            let is_held = !self.checker.args.zeno_only
                && !stuck(&report).searched
                && self.verdict.as_ref().is_some_and(|(_, since)| since.elapsed() < HOLD);
            let is_held = is_held || self.checker.turn.load(Ordering::Acquire) != self.index;
            if !is_held {
                self.print_results(&report);
            }
            if self.verdict.is_some() {
                self.print_line(&report);
            }
            self.news = is_held.then_some(report);
        }
    }

    fn print_results(&mut self, report: &Report) {
        let notices: Vec<Notice> = notices(self.model, report);
        let outcome = Outcome { source: self.source, checked: Some((self.model, report)), notices };
        let is_first = self.told.is_empty();
        let layout = self.checker.args.table.layout();
        let text = Human::new(Stream::Out).results(&outcome, &mut self.told, layout);
        print(Stream::Out, &if is_first { self.checker.set_apart(text) } else { text });
    }

    /// Among several files it goes to standard error, so that their results keep their order.
    fn print_line(&mut self, report: &Report) {
        let stream = if self.checker.alone { Stream::Out } else { Stream::Err };
        let line = Human::new(stream).so_far(self.source, self.model, report);
        if line != self.last_line {
            print(stream, &line);
            self.last_line = line;
        }
    }
}

/// Tells the verdict of a finished file whose `text` waits for a slow one before it.
pub fn print_held(text: &str) {
    if let Some(verdict) = text.lines().next_back() {
        let verdict = anstream::adapter::strip_str(verdict);
        print(Stream::Err, &format!("{verdict}; waiting for earlier files\n"));
    }
}

/// A failure shows again when the rest is written.
fn print(stream: Stream, text: &str) {
    let _ = progress::without(|| stream.write(text));
}
