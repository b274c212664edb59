//! Messages to the client. They leave in the order they were given, and giving one never blocks.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::mpsc;

use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Request, Response};
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::frame;

#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Item>);

/// The end of an [`Outbox`] that writes.
pub struct Writer(mpsc::Receiver<Item>);

enum Item {
    Message(Value),
    Spelling { ours: String, theirs: String },
    Flush(oneshot::Sender<()>),
}

impl Outbox {
    pub fn new() -> (Outbox, Writer) {
        let (sender, receiver) = mpsc::channel();
        (Outbox(sender), Writer(receiver))
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        let mut message = json!({"jsonrpc": "2.0", "method": N::METHOD});
        message["params"] = json!(params);
        self.push(Item::Message(message));
    }

    pub(super) fn request(&self, request: Request) {
        self.push(Item::Message(json!(request)));
    }

    /// Moves the result, which may be far too large to copy.
    pub(super) fn answer(&self, answer: Response) {
        let (id, outcome) = answer.into_parts();
        let mut message = json!({"jsonrpc": "2.0", "id": id});
        match outcome {
            Ok(result) => message["result"] = result,
            Err(error) => message["error"] = json!(error),
        }
        self.push(Item::Message(message));
    }

    /// From now on, writes this URI as the client spells it. Parsing respells some, and the client
    /// would take `file:///` for another buffer than its `file://`.
    pub(super) fn keep_spelling(&self, uri: &str) {
        if let Ok(parsed) = Url::parse(uri) {
            self.push(Item::Spelling { ours: parsed.into(), theirs: uri.to_owned() });
        }
    }

    /// Waits until all earlier messages are written.
    pub(super) async fn flush(&self) {
        let (sender, receiver) = oneshot::channel();
        self.push(Item::Flush(sender));
        receiver.await.ok();
    }

    fn push(&self, item: Item) {
        // The writer is gone only when the client is.
        self.0.send(item).ok();
    }
}

impl Writer {
    pub fn run(self, output: impl Write) -> io::Result<()> {
        let mut output = io::BufWriter::new(output);
        let mut spellings = HashMap::new();
        for item in self.0 {
            match item {
                Item::Message(mut message) => {
                    // JSON-RPC has no `"params": null`, which tower-lsp writes for "none".
                    if let Value::Object(fields) = &mut message {
                        fields.retain(|key, value| key != "params" || !value.is_null());
                    }
                    if !spellings.is_empty() {
                        respell(&mut message, &spellings);
                    }
                    frame::write(&mut output, &serde_json::to_vec(&message)?)?;
                }
                Item::Spelling { ours, theirs } if ours == theirs => drop(spellings.remove(&ours)),
                Item::Spelling { ours, theirs } => drop(spellings.insert(ours, theirs)),
                Item::Flush(done) => drop(done),
            }
        }
        Ok(())
    }
}

fn respell(value: &mut Value, spellings: &HashMap<String, String>) {
    match value {
        Value::String(text) => {
            if let Some(theirs) = spellings.get(text) {
                text.clone_from(theirs);
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, spellings)),
        Value::Object(fields) => {
            // A workspace edit has URIs as keys.
            for (key, mut field) in std::mem::take(fields) {
                respell(&mut field, spellings);
                fields.insert(spellings.get(&key).cloned().unwrap_or(key), field);
            }
        }
        _ => {}
    }
}
