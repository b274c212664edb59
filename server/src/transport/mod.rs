//! Carries messages between two byte streams and tower-lsp's service.
//!
//! This stands in for `tower_lsp::Server`, which quits at the first malformed frame, dies with a
//! handler that panics, stalls once four handlers wait, and outlives both `exit` and its input.

#[cfg(unix)]
mod editor;
mod frame;
mod incoming;
mod outbox;

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::task::Poll;
use std::thread;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt, future};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, ErrorCode, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use crate::workers::Panic;
use incoming::Incoming;
pub use outbox::Outbox;

/// How long answers that are under way may hold up the exit, and then how long writing them may.
const GRACE: Duration = Duration::from_millis(250);

/// Serves until `exit`, or until either stream or the editor ends. Succeeds only after a `shutdown`.
pub async fn serve<S: LanguageServer>(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
    build: impl FnOnce(Outbox) -> (LspService<S>, ClientSocket),
) -> ExitCode {
    let (outbox, writer) = Outbox::new();
    let (sender, mut inbox) = mpsc::channel(64);
    let hang_up = sender.clone();
    #[cfg(unix)]
    let orphaned = sender.clone();
    thread::spawn(move || {
        writer.run(output).ok();
        hang_up.blocking_send(None).ok();
    });
    thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while let Ok(frame) = frame::read(&mut input)
            && sender.blocking_send(Some(incoming::decode(frame))).is_ok()
        {}
        sender.blocking_send(None).ok();
    });

    let (mut service, socket) = build(outbox.clone());
    let (requests, mut replies) = socket.split();
    let to_client = outbox.clone();
    tokio::spawn(requests.for_each(move |request| {
        to_client.request(request);
        future::ready(())
    }));

    let mut running = JoinSet::new();
    let mut phase = Phase::New;
    while let Some(Some(message)) = inbox.recv().await {
        match message {
            Incoming::Malformed(answer) => outbox.answer(answer),
            Incoming::Reply(reply) => drop(replies.send(reply).await),
            Incoming::Call(call) if call.method() == "exit" => break,
            Incoming::Call(call) if let Some(answer) = phase.refusal(&call) => {
                outbox.answer(answer)
            }
            Incoming::Call(call) => {
                if call.method() == "textDocument/didOpen"
                    && let Some(uri) = call.params().and_then(|p| p["textDocument"]["uri"].as_str())
                {
                    outbox.keep_spelling(uri);
                }
                #[cfg(unix)]
                if let Some(editor) = editor::named_in(&call).filter(|_| phase == Phase::New) {
                    let hang_up = orphaned.clone();
                    tokio::spawn(
                        editor::ended(editor).then(async move |()| hang_up.send(None).await),
                    );
                }
                phase = phase.after(&call);
                let mut answer = Box::pin(answer(&mut service, call));
                // Each handler runs up to its first wait before the next message is looked at. So
                // edits apply in order, and a request sees the text that it was sent for.
                match futures::poll!(&mut answer) {
                    Poll::Ready(None) => {}
                    Poll::Ready(Some(answer)) => outbox.answer(answer),
                    Poll::Pending => {
                        let outbox = outbox.clone();
                        running.spawn(answer.map(move |answer| answer.map(|it| outbox.answer(it))));
                    }
                }
            }
        }
        while running.try_join_next().is_some() {}
    }
    tokio::time::timeout(GRACE, running.join_all()).await.ok();
    tokio::time::timeout(GRACE, outbox.flush()).await.ok();
    if phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Where the server is in its life.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

impl Phase {
    /// The answer to a request that comes too early or too late. tower-lsp gives it only for the
    /// methods that it knows.
    fn refusal(self, call: &Request) -> Option<Response> {
        let error = match self {
            Phase::New if call.method() != "initialize" => Error {
                message: "Server not initialized".into(),
                ..Error::new(ErrorCode::ServerError(-32002))
            },
            Phase::ShutDown => Error::invalid_request(),
            _ => return None,
        };
        Some(Response::from_error(call.id()?.clone(), error))
    }

    fn after(self, call: &Request) -> Phase {
        match (self, call.method()) {
            _ if call.id().is_none() => self,
            (Phase::New, "initialize") => Phase::Serving,
            (Phase::Serving, "shutdown") => Phase::ShutDown,
            _ => self,
        }
    }
}

/// Every request gets an answer, even if its handler panics or its method starts with `$/`.
fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
) -> impl Future<Output = Option<Response>> + use<S> {
    let id = call.id().cloned();
    AssertUnwindSafe(service.call(call)).catch_unwind().map(move |outcome| match outcome {
        Ok(Ok(Some(answer))) => Some(answer),
        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
        Err(payload) => Some(Response::from_error(id?, Panic::from(payload).into())),
    })
}

#[cfg(test)]
mod tests {
    use std::io::pipe;

    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult, InitializedParams};

    use super::*;

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn initialized(&self, _: InitializedParams) {
            panic!("in a notification");
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    impl Faulty {
        async fn fail(&self) -> Result<()> {
            panic!("in a request");
        }
    }

    #[tokio::test]
    async fn a_panic_fails_only_its_own_message() {
        let mut input = Vec::new();
        for message in [
            json!({"id": 1, "method": "initialize"}),
            json!({"method": "initialized"}),
            json!({"id": 2, "method": "fail"}),
            json!({"id": 3, "method": "shutdown"}),
        ] {
            frame::write(&mut input, message.to_string().as_bytes()).unwrap();
        }
        let (answers, output) = pipe().unwrap();
        let build = |_| LspService::build(|_| Faulty).custom_method("fail", Faulty::fail).finish();
        assert_eq!(serve(std::io::Cursor::new(input), output, build).await, ExitCode::SUCCESS);

        let mut answers = BufReader::new(answers);
        let mut next = || match frame::read(&mut answers).unwrap() {
            frame::Frame::Body(body) => serde_json::from_slice::<Value>(&body).unwrap(),
            frame::Frame::Refused(reason) => panic!("{reason}"),
        };
        assert_eq!(next()["id"], 1);
        assert_eq!(
            next()["error"],
            json!({"code": -32603, "message": "internal error: in a request"})
        );
        assert_eq!(next(), json!({"jsonrpc": "2.0", "result": null, "id": 3}));
    }
}
