//! The open documents, and the work that their changes set off.
//!
//! All of this runs on the thread that reads messages, so it never computes and never waits with a
//! lock held. Requests to the client go out from tasks of their own, which nothing ever drops:
//! tower-lsp panics at the reply to a dropped request.

mod configure;
mod document;
mod progress;
mod settled;
mod work;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::*;

use crate::capabilities::Capabilities;
use crate::features::lenses::stand_ins;
use crate::protocol::Status;
use crate::settings::CheckOn;
use crate::text::Text;
use crate::transport::Outbox;
use crate::view::View;
use crate::workers::Background;
use configure::Configuration;
use document::{Document, Phase};
use work::Plan;

/// Changes to the lenses within this time share one refresh.
const REFRESH_DELAY: Duration = Duration::from_millis(20);

pub struct Session {
    pub client: Client,
    /// For the searches of hovers.
    pub searches: Background,
    /// For graphs and traces.
    pub pictures: Background,
    outbox: Outbox,
    folders: Mutex<Vec<Url>>,
    capabilities: OnceLock<Capabilities>,
    configuration: Configuration,
    documents: Mutex<HashMap<Url, Document>>,
    next_work: AtomicU64,
    refresh_due: AtomicBool,
    analyses: Background,
    checks: Background,
    advice: Background,
}

impl Session {
    pub fn new(client: Client, outbox: Outbox) -> Session {
        Session {
            client,
            searches: Background::new(2),
            pictures: Background::new(2),
            outbox,
            folders: Mutex::default(),
            capabilities: OnceLock::new(),
            configuration: Configuration::default(),
            documents: Mutex::default(),
            next_work: AtomicU64::new(0),
            refresh_due: AtomicBool::new(false),
            analyses: Background::new(2),
            checks: Background::new(4),
            advice: Background::new(1),
        }
    }

    pub fn initialize(&self, params: &serde_json::Value) -> Capabilities {
        self.configure_from_start(&params["initializationOptions"]);
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let mut folders: Vec<_> = folders.map(|folder| &folder["uri"]).collect();
        if folders.is_empty() {
            folders.push(&params["rootUri"]);
        }
        *self.folders.lock() =
            folders.iter().filter_map(|uri| uri.as_str()?.parse().ok()).collect();
        *self.capabilities.get_or_init(|| Capabilities::read(params))
    }

    pub fn shut_down(&self) {
        self.documents.lock().clear();
    }

    pub fn capabilities(&self) -> Capabilities {
        self.capabilities.get().copied().unwrap_or_default()
    }

    pub fn folders(&self) -> Vec<Url> {
        self.folders.lock().clone()
    }

    pub fn change_folders(&self, event: WorkspaceFoldersChangeEvent) {
        let mut folders = self.folders.lock();
        folders.retain(|uri| event.removed.iter().all(|removed| removed.uri != *uri));
        folders.extend(event.added.into_iter().map(|added| added.uri));
    }

    pub fn view(&self, uri: &Url) -> Option<View> {
        self.documents.lock().get(uri).map(|document| document.view(self.capabilities()))
    }

    pub fn views(&self) -> Vec<View> {
        self.documents.lock().values().map(|document| document.view(self.capabilities())).collect()
    }

    pub fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let text = Text::new(&item.text, self.capabilities().encoding);
        let document = Document::new(item.uri.clone(), item.version, text);
        self.documents.lock().insert(item.uri.clone(), document);
        self.update(&item.uri, |document| self.start(document, Plan::CheckUnlessManual));
    }

    pub fn change(self: &Arc<Self>, params: DidChangeTextDocumentParams) {
        self.update(&params.text_document.uri, |document| {
            document.version = params.text_document.version;
            if let Some(old) = document.edit(&params.content_changes) {
                // Freeing a large model takes longer than all the rest of a keystroke.
                tokio::task::spawn_blocking(move || drop(old));
                // Whoever takes a fix wants to see what is left.
                let is_fix = document.snapshot.offered.take(&document.snapshot.text);
                self.start(
                    document,
                    if is_fix { Plan::CheckUnlessManual } else { Plan::AfterEdit },
                );
            } else if document.work.is_none() {
                self.start(document, Plan::Publish);
            }
        });
    }

    pub fn save(self: &Arc<Self>, uri: &Url) {
        if self.settings().check_on != CheckOn::Manual {
            self.update(uri, |document| self.start(document, Plan::CheckUnlessManual));
        }
    }

    pub fn close(&self, uri: Url) {
        if self.documents.lock().remove(&uri).is_some() {
            self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
                uri,
                vec![],
                None,
            ));
        }
    }

    pub fn check(self: &Arc<Self>, uri: &Url) {
        self.update(uri, |document| self.start(document, Plan::Check));
    }

    /// Stops the document's check, and keeps what it has found.
    pub fn cancel(self: &Arc<Self>, uri: &Url) {
        self.update(uri, |document| {
            if document.work.as_ref().is_some_and(|work| work.checks) {
                document.phase = Phase::Cancelled;
                self.start(document, Plan::Publish);
            }
        });
    }

    pub fn show_message(&self, typ: MessageType, message: String) {
        self.outbox.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Changes a document if it is open, and tells the client what that did to its status.
    fn update(self: &Arc<Self>, uri: &Url, change: impl FnOnce(&mut Document)) {
        let mut documents = self.documents.lock();
        let Some(document) = documents.get_mut(uri) else { return };
        change(document);
        if self.capabilities().lacks_lenses
            && document.published == Some(document.version)
            && document.verdict != stand_ins::verdict(&document.view(self.capabilities()))
        {
            let kept = std::mem::take(&mut document.kept);
            self.publish(document, kept);
        }
        let status = document.status();
        let old = document.announced.replace(status.clone());
        if old.as_ref().is_none_or(|old| {
            (&old.text, old.loops, old.busy) != (&status.text, status.loops, status.busy)
        }) {
            self.refresh_lenses();
        }
        if self.capabilities().status && old.as_ref() != Some(&status) {
            self.outbox.notify::<Status>(status);
        }
    }

    /// A client that lacks lenses gets the verdict as one more diagnostic.
    fn publish(&self, document: &mut Document, mut diagnostics: Vec<Diagnostic>) {
        document.published = Some(document.version);
        if self.capabilities().lacks_lenses {
            document.kept.clone_from(&diagnostics);
            document.verdict = stand_ins::verdict(&document.view(self.capabilities()));
            diagnostics.extend(document.verdict.clone());
        }
        let (uri, version) = (document.uri.clone(), document.published);
        let params = PublishDiagnosticsParams::new(uri, diagnostics, version);
        self.outbox.notify::<PublishDiagnostics>(params);
    }

    fn refresh_lenses(self: &Arc<Self>) {
        if !self.capabilities().lens_refresh || self.refresh_due.swap(true, Ordering::Relaxed) {
            return;
        }
        let session = self.clone();
        tokio::spawn(async move {
            tokio::time::sleep(REFRESH_DELAY).await;
            session.refresh_due.store(false, Ordering::Relaxed);
            if !session.documents.lock().is_empty() {
                session.client.code_lens_refresh().await.ok();
            }
        });
    }
}
