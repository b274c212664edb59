//! Where settings come from: the defaults, then `initializationOptions`, then the configuration.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;
use serde_json::Value;
use tokio::sync::watch;
use tower_lsp::lsp_types::notification::{DidChangeConfiguration, Notification};
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Registration};

use super::{Phase, Plan, Session};
use crate::protocol::State;
use crate::settings::{CheckOn, Settings};

const SECTION: &str = "tpda";

/// How long a check waits for a configuration that the client has been asked for.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Configuration {
    layers: Mutex<Layers>,
    /// The first configuration has been asked for, and has not come yet.
    awaited: watch::Sender<bool>,
}

#[derive(Default)]
struct Layers {
    initial: Settings,
    current: Settings,
    complaints: Vec<String>,
    /// Counts the changes, so that a late reply cannot undo a newer one.
    changes: u64,
}

impl Session {
    pub fn settings(&self) -> Settings {
        self.configuration.layers.lock().current
    }

    /// Starts to follow the client's configuration.
    pub fn watch_configuration(self: &Arc<Self>) {
        if self.capabilities().register_configuration {
            let (client, method) = (self.client.clone(), DidChangeConfiguration::METHOD);
            let registration =
                Registration { id: method.into(), method: method.into(), register_options: None };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        self.configuration.awaited.send_replace(self.capabilities().pull_configuration);
        self.configuration_changed(&Value::Null);
    }

    /// Clients either send their settings along, or expect to be asked for them.
    pub fn configuration_changed(self: &Arc<Self>, sent: &Value) {
        let change = {
            let mut layers = self.configuration.layers.lock();
            layers.changes += 1;
            layers.changes
        };
        if let Some(values) = sent.get(SECTION) {
            self.configure(values);
        } else if self.capabilities().pull_configuration {
            let session = self.clone();
            tokio::spawn(async move {
                let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) };
                let reply = session.client.configuration(vec![item]).await.unwrap_or_default();
                if session.configuration.layers.lock().changes == change {
                    session.configuration.awaited.send_replace(false);
                    reply.first().inspect(|values| session.configure(values));
                }
            });
        }
    }

    pub(super) fn configure_from_start(&self, options: &Value) {
        let settings = self.read_settings(Settings::default(), options);
        let mut layers = self.configuration.layers.lock();
        (layers.initial, layers.current) = (settings, settings);
    }

    /// The settings, once the client has had its chance to send them.
    pub(super) async fn final_settings(&self) -> Settings {
        let mut awaited = self.configuration.awaited.subscribe();
        tokio::time::timeout(PATIENCE, awaited.wait_for(|awaited| !awaited)).await.ok();
        self.configuration.awaited.send_replace(false);
        self.settings()
    }

    fn configure(self: &Arc<Self>, values: &Value) {
        let initial = self.configuration.layers.lock().initial;
        let new = self.read_settings(initial, values);
        let old = std::mem::replace(&mut self.configuration.layers.lock().current, new);
        self.configuration.awaited.send_replace(false);
        if new == old || new.check_on == CheckOn::Manual {
            return;
        }
        let uris: Vec<_> = self.documents.lock().keys().cloned().collect();
        for uri in uris {
            self.update(&uri, |document| {
                let due = match document.status().state {
                    State::Edited | State::Invalid => new.check_on == CheckOn::Type,
                    _ => matches!(document.phase, Phase::NeverChecked) || !new.checks_like(old),
                };
                if due {
                    self.start(document, Plan::Check);
                }
            });
        }
    }

    /// Complains of a bad value once, however often the same configuration comes.
    fn read_settings(&self, base: Settings, values: &Value) -> Settings {
        let (settings, complaints) = base.with(values);
        let told = &mut self.configuration.layers.lock().complaints;
        for complaint in complaints.iter().filter(|complaint| !told.contains(complaint)) {
            self.show_message(MessageType::WARNING, complaint.clone());
        }
        *told = complaints;
        settings
    }
}
