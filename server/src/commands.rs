//! `workspace/executeCommand`.

use std::sync::Arc;

use parking_lot::Mutex;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tempfile::TempDir;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, ShowDocumentParams, Url};
use tpda_checker::CheckOptions;

use crate::features::trace;
use crate::protocol::{APPLY_FIX, CANCEL, CHECK, Choice, SHOW_LOOP};
use crate::session::Session;
use crate::workers::foreground;

#[derive(Default)]
pub struct Commands {
    /// Holds the runs that clients were asked to open, until shutdown.
    pages: Mutex<Option<TempDir>>,
}

impl Commands {
    pub async fn execute(
        &self,
        session: &Arc<Session>,
        params: ExecuteCommandParams,
    ) -> Result<()> {
        match params.command.as_str() {
            CHECK => session.check(&argument(&params, 0, "a URI")?),
            CANCEL => session.cancel(&argument(&params, 0, "a URI")?),
            SHOW_LOOP => {
                let (uri, choice) =
                    (argument(&params, 0, "a URI")?, argument(&params, 1, "a loop's number")?);
                self.show_run(session, uri, choice).await?;
            }
            APPLY_FIX => {
                let (client, edit) = (session.client.clone(), argument(&params, 0, "an edit")?);
                tokio::spawn(async move { client.apply_edit(edit).await });
            }
            other => return Err(Error::invalid_params(format!("unknown command `{other}`"))),
        }
        Ok(())
    }

    pub fn clean_up(&self) {
        self.pages.lock().take();
    }

    /// Opens the run as a file if the client can, and shows it as a message otherwise.
    async fn show_run(&self, session: &Arc<Session>, uri: Url, choice: Choice) -> Result<()> {
        let view = session.view(&uri);
        let noun = if matches!(choice, Choice::Loop(_)) { "loop" } else { "finding" };
        let trace = move || trace::trace(&view?, &choice, None, CheckOptions::default());
        let Some((page, id)) =
            foreground(move || trace().map(|it| (trace::page(&it), it.finding))).await?
        else {
            let message =
                format!("That {noun} is not among the current findings. Check the model again.");
            session.show_message(MessageType::INFO, message);
            return Ok(());
        };
        let file = session.capabilities().show_document.then(|| self.write(&id, &page)).flatten();
        let session = session.clone();
        tokio::spawn(async move {
            if let Some(uri) = file {
                let params = ShowDocumentParams {
                    uri,
                    external: None,
                    take_focus: Some(true),
                    selection: None,
                };
                if session.client.show_document(params).await == Ok(true) {
                    return;
                }
            }
            session.show_message(MessageType::INFO, page);
        });
        Ok(())
    }

    /// Each page gets a new name, since an editor would show its old buffer for an old one.
    fn write(&self, id: &str, page: &str) -> Option<Url> {
        let mut pages = self.pages.lock();
        if pages.is_none() {
            *pages = TempDir::with_prefix("tpda-").ok();
        }
        let prefix = format!("{id}-");
        let file =
            tempfile::Builder::new().prefix(&prefix).suffix(".txt").tempfile_in(pages.as_ref()?);
        let path = file.ok()?.into_temp_path().keep().ok()?;
        std::fs::write(&path, page).ok()?;
        Url::from_file_path(path).ok()
    }
}

fn argument<T: DeserializeOwned>(
    params: &ExecuteCommandParams,
    index: usize,
    what: &str,
) -> Result<T> {
    let value = params.arguments.get(index).cloned().unwrap_or(Value::Null);
    serde_json::from_value(value).map_err(|_| {
        Error::invalid_params(format!(
            "argument {} of `{}` must be {what}",
            index + 1,
            params.command
        ))
    })
}
