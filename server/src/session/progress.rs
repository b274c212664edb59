//! Work-done progress for checks that take long.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;
use tpda_checker::present::count;

use super::Session;

/// A quicker check shows no progress, and a slower one reports this often.
const PACE: Duration = Duration::from_millis(500);

impl Session {
    /// Shows the number of nodes that is sent, until the sender is dropped.
    pub(super) fn show_progress(self: &Arc<Self>, uri: &Url, work: u64) -> watch::Sender<usize> {
        let (sender, nodes) = watch::channel(0);
        if self.capabilities().progress {
            let title = format!("Checking {}", crate::features::file_name(uri));
            tokio::spawn(self.clone().report(token(work), title, nodes));
        }
        sender
    }

    pub fn cancel_progress(self: &Arc<Self>, cancelled: &ProgressToken) {
        let uri = self.documents.lock().values().find_map(|document| {
            (token(document.work.as_ref()?.id) == *cancelled).then(|| document.uri.clone())
        });
        uri.inspect(|uri| self.cancel(uri));
    }

    async fn report(
        self: Arc<Self>,
        token: ProgressToken,
        title: String,
        mut nodes: watch::Receiver<usize>,
    ) {
        if timeout(PACE, nodes.wait_for(|_| false)).await.is_ok() {
            return;
        }
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if self.client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |value| {
            let value = ProgressParamsValue::WorkDone(value);
            self.outbox.notify::<Progress>(ProgressParams { token: token.clone(), value });
        };
        let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
        send(WorkDoneProgress::Begin(begin));
        while nodes.changed().await.is_ok() {
            let message = Some(count(*nodes.borrow_and_update(), "node"));
            send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message,
                ..Default::default()
            }));
            sleep(PACE / 2).await;
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}

fn token(work: u64) -> ProgressToken {
    ProgressToken::String(format!("tpda/check/{work}"))
}
