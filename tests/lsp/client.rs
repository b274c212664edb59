//! An editor in miniature, which drives the real binary over its standard streams.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::fixture::{at, offset, position};

pub const URI: &str = "file:///models/a.tpda";

/// Only a broken server makes anyone wait this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub child: Child,
    stdin: Option<ChildStdin>,
    messages: Receiver<Value>,
    next_id: i64,
    /// The version and text of each open document.
    documents: HashMap<String, (i64, String)>,
    answers: HashMap<String, Value>,
    /// The server's notifications and requests, in order.
    pub log: Vec<Value>,
    /// The server's capabilities.
    pub server: Value,
    /// The answer to `workspace/configuration`.
    pub configuration: Value,
    /// Leaves the server's requests unanswered.
    pub deaf: bool,
}

/// What a well-equipped editor can do.
pub fn capabilities() -> Value {
    json!({
        "textDocument": {
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "hover": {"contentFormat": ["markdown", "plaintext"]},
            "completion": {"completionItem": {"snippetSupport": true}, "completionItemKind": {"valueSet": (1..=25).collect::<Vec<_>>()}},
            "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": {"valueSet": (1..=26).collect::<Vec<_>>()}},
            "rename": {"prepareSupport": true},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}, "isPreferredSupport": true},
        },
        "workspace": {"codeLens": {"refreshSupport": true}},
        "window": {"workDoneProgress": true, "showDocument": {"support": true}},
        "experimental": {"tpda": {"status": true}},
    })
}

impl Client {
    /// A server that has been told nothing yet.
    pub fn spawn() -> Client {
        Client::of(Command::new(env!("CARGO_BIN_EXE_tpda")).args(["lsp", "--stdio"]))
    }

    pub fn of(command: &mut Command) -> Client {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = channel();
        thread::spawn(move || {
            while let Some(message) = read_message(&mut stdout)
                && sender.send(message).is_ok()
            {}
        });
        Client {
            stdin: child.stdin.take(),
            child,
            messages,
            next_id: 0,
            documents: HashMap::new(),
            answers: HashMap::new(),
            log: Vec::new(),
            server: Value::Null,
            configuration: Value::Null,
            deaf: false,
        }
    }

    pub fn start() -> Client {
        Client::with(capabilities(), Value::Null)
    }

    pub fn with(capabilities: Value, settings: Value) -> Client {
        let mut client = Client::spawn();
        client.initialize(capabilities, settings);
        client
    }

    /// A server that has opened `text` as [`URI`], and done all that it does by itself.
    pub fn checked(text: &str) -> Client {
        let mut client = Client::start();
        client.open(URI, text);
        client.settle(URI);
        client
    }

    /// A server that has dealt with a fixture, and the parameters of a request at its `$0`.
    pub fn at_cursor(fixture: &str) -> (Client, Value) {
        let (text, offset) = (fixture.replacen("$0", "", 1), fixture.find("$0").unwrap());
        (Client::checked(&text), at(URI, &text, offset))
    }

    pub fn initialize(&mut self, capabilities: Value, settings: Value) {
        let params = json!({"processId": null, "rootUri": null, "capabilities": capabilities, "initializationOptions": settings});
        self.server = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_frame(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_frame(message.to_string().as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send(json!({"id": self.next_id, "method": method, "params": params}));
        json!(self.next_id)
    }

    /// Waits for the whole response with this id.
    pub fn answer(&mut self, id: &Value) -> Value {
        loop {
            match self.answers.remove(&id.to_string()) {
                Some(answer) => return answer,
                None => self.receive(),
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params.clone());
        let mut answer = self.answer(&id);
        assert!(answer.get("result").is_some(), "{method} {params} failed: {answer}");
        answer["result"].take()
    }

    /// The error of a request that must fail.
    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut answer = self.answer(&id);
        assert!(answer["error"].is_object(), "{method} did not fail: {answer}");
        answer["error"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        // Versions go on rising, so that no news of an earlier opening passes for this one's.
        self.next_id += 1;
        let version = self.next_id * 100_000;
        self.documents.insert(uri.into(), (version, text.into()));
        let document = json!({"uri": uri, "languageId": "tpda", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn text(&self, uri: &str) -> &str {
        &self.documents[uri].1
    }

    /// Applies content changes, here and in the server.
    pub fn change(&mut self, uri: &str, changes: Value) {
        let (version, text) = self.documents.get_mut(uri).unwrap();
        *version += 1;
        for change in changes.as_array().unwrap() {
            let span = match change.get("range") {
                Some(range) => offset(text, &range["start"])..offset(text, &range["end"]),
                None => 0..text.len(),
            };
            text.replace_range(span, change["text"].as_str().unwrap());
        }
        let params =
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    /// Replaces the first `old` by `new`.
    pub fn replace(&mut self, uri: &str, old: &str, new: &str) {
        let text = self.text(uri);
        let start = text.find(old).unwrap();
        let range =
            json!({"start": position(text, start), "end": position(text, start + old.len())});
        self.change(uri, json!([{"range": range, "text": new}]));
    }

    pub fn save(&mut self, uri: &str) {
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    }

    pub fn close(&mut self, uri: &str) {
        self.documents.remove(uri);
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }

    pub fn command(&mut self, command: &str, arguments: Value) {
        self.request(
            "workspace/executeCommand",
            json!({"command": command, "arguments": arguments}),
        );
    }

    /// A request about a whole document.
    pub fn query(&mut self, method: &str, uri: &str) -> Value {
        self.request(method, json!({"textDocument": {"uri": uri}}))
    }

    /// The hover at the first `needle`; empty if there is none.
    pub fn hover(&mut self, uri: &str, needle: &str) -> String {
        let params = at(uri, self.text(uri), self.text(uri).find(needle).unwrap());
        let hover = self.request("textDocument/hover", params);
        hover["contents"]["value"].as_str().unwrap_or_default().into()
    }

    pub fn lenses(&mut self, uri: &str) -> Vec<String> {
        let lenses = self.query("textDocument/codeLens", uri);
        let title = |lens: &Value| lens["command"]["title"].as_str().unwrap().into();
        lenses.as_array().unwrap().iter().map(title).collect()
    }

    /// Returns once the server has taken in all that was sent, and we all that it said to that.
    pub fn sync(&mut self) {
        self.refusal("$/nothing", json!({}));
    }

    /// Waits until the server has no more work on the document, and gives its status.
    pub fn settle(&mut self, uri: &str) -> Value {
        self.status_when(uri, |status| status["busy"] == false)
    }

    pub fn status_when(&mut self, uri: &str, holds: impl Fn(&Value) -> bool) -> Value {
        self.sync();
        let version = self.documents[uri].0;
        self.until(|client| {
            let status = client.last("tpda/status", uri)?;
            (status["version"] == version && holds(status)).then(|| status.clone())
        })
    }

    /// The diagnostics, once the server has no more work on the document.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        self.settle(uri);
        let published = self.last("textDocument/publishDiagnostics", uri).unwrap();
        assert_eq!(published["version"], self.documents[uri].0);
        published["diagnostics"].as_array().unwrap().clone()
    }

    /// The parameters of all messages so far with this method.
    pub fn all<'a>(&'a self, method: &str) -> impl DoubleEndedIterator<Item = &'a Value> {
        self.log.iter().filter(move |it| it["method"] == method).map(|it| &it["params"])
    }

    pub fn last(&self, method: &str, uri: &str) -> Option<&Value> {
        self.all(method).rfind(|params| params["uri"] == uri)
    }

    /// Waits for the first message with this method.
    pub fn first(&mut self, method: &str) -> Value {
        self.until(|client| client.all(method).next().cloned())
    }

    pub fn until<T>(&mut self, found: impl Fn(&Client) -> Option<T>) -> T {
        loop {
            match found(self) {
                Some(value) => return value,
                None => self.receive(),
            }
        }
    }

    pub fn close_input(&mut self) {
        self.stdin = None;
    }

    /// Waits for the process to end by itself.
    pub fn exit_code(&mut self) -> i32 {
        loop {
            match self.messages.recv_timeout(Duration::from_secs(20)) {
                Ok(message) => self.file(message),
                Err(RecvTimeoutError::Timeout) => panic!("the server lingers"),
                Err(_) => return self.child.wait().unwrap().code().unwrap_or(-1),
            }
        }
    }

    /// A number from the process's status, such as `Threads`, where the system tells.
    pub fn gauge(&self, name: &str) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        status
            .lines()
            .find_map(|line| line.strip_prefix(name))?
            .split_whitespace()
            .nth(1)?
            .parse()
            .ok()
    }

    fn receive(&mut self) {
        let message = self.messages.recv_timeout(PATIENCE).unwrap_or_else(|error| {
            panic!(
                "{error}; the server last said {:#?}",
                self.log.iter().rev().take(3).collect::<Vec<_>>()
            )
        });
        if let (Some(id), Some(method), false) =
            (message.get("id"), message["method"].as_str(), self.deaf)
        {
            let result = match method {
                "workspace/configuration" => json!([self.configuration]),
                "window/showDocument" => json!({"success": true}),
                _ => Value::Null,
            };
            self.send(json!({"id": id, "result": result}));
        }
        self.file(message);
    }

    fn file(&mut self, message: Value) {
        assert_ne!(message.get("params"), Some(&Value::Null), "JSON-RPC forbids {message}");
        match message.get("method") {
            Some(_) => self.log.push(message),
            None => drop(self.answers.insert(message["id"].to_string(), message)),
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn read_message(stdout: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    stdout.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    stdout.read_line(&mut header).ok()?;
    let mut body = Vec::new();
    stdout.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
