//! The task that works on a document: its errors and lints, then the check, then advice.

use std::pin::pin;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use tokio::time::sleep;
use tower_lsp::lsp_types::{MessageType, Url};
use tpda_checker::internal::{Notice, announced, check_again};
use tpda_checker::{Event, Model, Stop, Verdict};

use super::Session;
use super::document::{Document, Phase, Work};
use super::settled::Settled;
use crate::features::diagnostics;
use crate::findings::{Findings, Tracked};
use crate::protocol::State;
use crate::repair;
use crate::settings::{CheckOn, Settings};
use crate::snapshot::Snapshot;
use crate::workers::{AbortOnDrop, CancelOnDrop, Panic, foreground};

/// The pause in typing after which errors are shown, and the further one before a check.
const PAUSE_FOR_ERRORS: Duration = Duration::from_millis(50);
const PAUSE_FOR_CHECK: Duration = Duration::from_millis(250);

/// How often a running check's news are published. One that is quicker publishes only once.
const NEWS_INTERVAL: Duration = Duration::from_millis(30);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Plan {
    /// Only the diagnostics.
    Publish,
    /// The diagnostics after a pause, then a check if the settings want one while typing.
    AfterEdit,
    CheckUnlessManual,
    Check,
}

enum News {
    Found(Notice),
    Verdict(Findings),
}

struct Job {
    session: Arc<Session>,
    id: u64,
    uri: Url,
    snapshot: Arc<Snapshot>,
}

impl Plan {
    fn checks(self, settings: Settings) -> bool {
        match self {
            Plan::Publish => false,
            Plan::AfterEdit => settings.check_on == CheckOn::Type,
            Plan::CheckUnlessManual => settings.check_on != CheckOn::Manual,
            Plan::Check => true,
        }
    }
}

impl Session {
    /// Replaces whatever work the document has.
    pub(super) fn start(self: &Arc<Self>, document: &mut Document, plan: Plan) {
        let id = self.next_work.fetch_add(1, Ordering::Relaxed);
        let (uri, snapshot) = (document.uri.clone(), document.snapshot.clone());
        let job = Job { session: self.clone(), id, uri, snapshot };
        let checks = plan.checks(self.settings());
        if checks && plan != Plan::AfterEdit {
            document.phase = Phase::Checking;
        }
        document.work = Some(Work {
            id,
            checks,
            _task: AbortOnDrop(tokio::spawn(job.run(plan)).abort_handle()),
        });
    }
}

impl Job {
    async fn run(self, plan: Plan) {
        let mut outcome = self.steps(plan).await;
        // An edit that changes nothing leaves this task running, but moves the version on.
        let behind = |document: &Document| document.published != Some(document.version);
        while outcome.is_ok() && self.session.documents.lock().get(&self.uri).is_some_and(behind) {
            outcome = self.publish().await;
        }
        if let Err(panic) = outcome {
            self.session.show_message(MessageType::ERROR, format!("tpda: {panic}"));
            self.update(|document| document.phase = Phase::Failed(panic));
        }
        self.update(|document| document.work = None);
    }

    async fn steps(&self, plan: Plan) -> Result<(), Panic> {
        if plan == Plan::AfterEdit {
            sleep(PAUSE_FOR_ERRORS).await;
        }
        let snapshot = self.snapshot.clone();
        let model = self.session.analyses.run(move || snapshot.analysis().model.clone()).await?;
        self.publish().await?;
        self.update(|document| document.invalid = model.is_none());

        let settings = self.session.final_settings().await;
        let Some(model) = model.filter(|_| plan.checks(settings)) else {
            self.update(|document| {
                if matches!(document.phase, Phase::Checking) {
                    let checked = document.tracked.is_some() || document.invalid;
                    document.phase = if checked { Phase::Checked } else { Phase::NeverChecked };
                }
            });
            return Ok(());
        };
        if plan == Plan::AfterEdit {
            sleep(PAUSE_FOR_CHECK).await;
            self.update(|document| document.phase = Phase::Checking);
        }
        let started = Instant::now();
        let text = &self.snapshot.text;
        let settled =
            self.session.documents.lock().get(&self.uri).and_then(|it| it.settled.clone());
        // Whoever asks for a check of the very same text wants all of it done again.
        let settled = settled.filter(|it| plan != Plan::Check || it.text != *text);
        let findings = self.check(model, settings, settled).await?;
        self.update(|document| document.settled = Settled::new(&findings, text.clone(), settings));
        self.advise(findings, settings, started.elapsed()).await
    }

    async fn check(
        &self,
        model: Arc<Model>,
        settings: Settings,
        settled: Option<Settled>,
    ) -> Result<Arc<Findings>, Panic> {
        let options = settings.check_options();
        let _stop = CancelOnDrop(options.budget.cancel.clone());
        let nodes = self.session.show_progress(&self.uri, self.id);
        let (sender, news) = mpsc::channel();
        let before = self.session.view(&self.uri).and_then(|view| view.tracked);
        let inherit = |findings: &mut Arc<Findings>| {
            before.iter().for_each(|before| Arc::make_mut(findings).inherit(before));
        };
        let mut so_far = Arc::new(Findings::none_yet(model.clone()));
        let mut check = pin!(self.session.checks.run(move || {
            let notify = &mut |event: Event| {
                let news = match event {
                    Event::Progress(count) => return nodes.send_modify(|nodes| *nodes = count),
                    Event::Interim(report) => {
                        News::Verdict(Findings::of_report(model.clone(), report.clone()))
                    }
                    _ => match announced(&model, event) {
                        Some(finding) => News::Found(Notice::new(&model, finding)),
                        None => return,
                    },
                };
                sender.send(news).ok();
            };
            let report = match settled.filter(|it| it.serves(&model, settings)) {
                Some(old) => check_again(&model, &old.report, &options, notify),
                None => tpda_checker::check(&model, &options, notify),
            };
            Arc::new(Findings::of_report(model, report))
        }));
        let mut findings = loop {
            if let Ok(findings) = tokio::time::timeout(NEWS_INTERVAL, &mut check).await {
                break findings?;
            }
            let fresh: Vec<News> = news.try_iter().collect();
            if fresh.is_empty() {
                continue;
            }
            for item in fresh {
                match item {
                    News::Found(notice) => Arc::make_mut(&mut so_far).add(notice),
                    News::Verdict(findings) => so_far = Arc::new(findings),
                }
            }
            inherit(&mut so_far);
            self.show(&so_far).await?;
        };
        inherit(&mut findings);
        self.show(&findings).await?;
        self.update(|document| document.phase = Phase::Checked);
        if let Some(stop @ Stop::Internal(_)) =
            findings.report.as_ref().and_then(|it| it.stopped.as_ref())
        {
            let name = crate::features::file_name(&self.uri);
            let message =
                format!("tpda: {stop}. Trust no verdict on {name}, and please report this.");
            self.session.show_message(MessageType::ERROR, message);
        }
        Ok(findings)
    }

    /// Adds what takes more checks to know: repairs, and `@allow(zeno)` that is not needed.
    async fn advise(
        &self,
        mut findings: Arc<Findings>,
        settings: Settings,
        check_time: Duration,
    ) -> Result<(), Panic> {
        let state = self.session.view(&self.uri).map(|view| view.status.state);
        // Advice is edits to the tree, which only `.tpda` has.
        if !matches!(state, Some(State::Zeno | State::NonZeno)) || !self.snapshot.is_native() {
            return Ok(());
        }
        let options = settings.check_options();
        let _stop = CancelOnDrop(options.budget.cancel.clone());
        let advisor = Arc::new(repair::Advisor::new(
            self.snapshot.clone(),
            findings.clone(),
            options,
            check_time,
        ));
        let found = findings.notices.iter().enumerate();
        let found = found.filter_map(|(index, notice)| Some((index, notice.finding.clone()?)));
        let found = found.filter(|(_, it)| repair::is_repairable(it)).take(repair::MAX_FINDINGS);
        let found: Vec<_> = found.collect();
        let has_repairable = !found.is_empty();
        // The ways to accept a loop are listed last, but found first: they take the least time.
        for accepts in [true, false] {
            for (index, found) in &found {
                let (advisor, found) = (advisor.clone(), found.clone());
                let find = move || {
                    if accepts { advisor.acceptances(&found) } else { advisor.repairs(&found) }
                };
                let new = self.session.advice.run(find).await?;
                let old = &findings.notices[*index].diagnostic.fixes;
                let kept = old.iter().filter(|fix| repair::is_acceptance(fix) != accepts).cloned();
                let mut fixes: Vec<_> = kept.chain(new).collect();
                fixes.sort_by_key(repair::is_acceptance);
                if fixes != *old {
                    Arc::make_mut(&mut findings).notices[*index].diagnostic.fixes = fixes;
                    self.update(|document| document.tracked = Some(self.track(&findings)));
                }
            }
        }
        let lints = self.session.advice.run(move || advisor.unneeded_allows()).await?;
        if !has_repairable && lints.is_empty() {
            return Ok(());
        }
        // Even the same diagnostics make an editor ask again for the quick fixes at its cursor.
        Arc::make_mut(&mut findings).notices.extend(lints.into_iter().map(Notice::from));
        self.show(&findings).await
    }

    /// The diagnostics leave just before the status that sums them up.
    async fn show(&self, findings: &Arc<Findings>) -> Result<(), Panic> {
        let Some(mut view) = self.session.view(&self.uri) else { return Ok(()) };
        view.tracked = Some(self.track(findings));
        self.send(foreground(move || diagnostics::all(&view)).await?);
        self.update(|document| {
            document.tracked = Some(self.track(findings));
            // Queries may be answered while the search for loops has yet to go on.
            if findings.report.as_ref().is_some_and(|it| it.verdict != Verdict::Unknown) {
                document.phase = Phase::Checked;
            }
        });
        // An answer may have come without changing the status.
        self.session.refresh_lenses();
        Ok(())
    }

    async fn publish(&self) -> Result<(), Panic> {
        if let Some(view) = self.session.view(&self.uri) {
            self.send(foreground(move || diagnostics::all(&view)).await?);
        }
        Ok(())
    }

    fn send(&self, diagnostics: Vec<tower_lsp::lsp_types::Diagnostic>) {
        self.update(|document| self.session.publish(document, diagnostics));
    }

    fn track(&self, findings: &Arc<Findings>) -> Tracked {
        Tracked::new(findings.clone(), self.snapshot.text.clone())
    }

    fn update(&self, change: impl FnOnce(&mut Document)) {
        self.session.update(&self.uri, change);
    }
}
