//! The language server on a model of 20,000 lines, driven over its standard streams.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::process::TPDA;
use crate::{Result, heading, median, models};

const URI: &str = "untitled:chain";
/// A rule in the middle of the chain, and the clock in its test.
const LINE: usize = 10_007;
const COLUMN: usize = 30;

/// Keeps a check busy until its budget ends: the loop lies at the far end of a linear congruential
/// sequence of 2^31 values.
const SLOW: &str = "clock tick;\nint seed in [0, 2147483647];\nstate wait, spin;\nstart -> wait;\n\
    wait -> wait when tick >= 1 do seed := (69069 * seed + 1) % 2147483648, tick := 0;\n\
    wait -> spin when seed == 1511872763;\nspin -> spin;\n";

pub fn run() -> Result {
    let text = models::chain(5_000) + SLOW;
    let start_up = |_| milliseconds(|| Server::open(&text, "manual")?.hover());
    let start_up = median((0..7).map(start_up).collect::<Result<_>>()?);

    let mut server = Server::open(&text, "manual")?;
    let idle = server.typical(Server::hover)?;
    let keystroke = server.typical(|server| server.type_key().and_then(|()| server.hover()))?;
    drop(server);
    let mut server = Server::open(&text, "save")?;
    let busy = server.typical(Server::hover)?;
    let lenses = server.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}))?;
    if !lenses[0]["command"]["title"]
        .as_str()
        .is_some_and(|title| title.to_lowercase().contains("checking"))
    {
        return Err(format!("the check was not running: {}", lenses[0]).into());
    }

    heading(&["Until a hover is answered", "ms", "Ratio"]);
    println!("| From start-up | {start_up:.2} | |");
    println!("| From a keystroke | {keystroke:.2} | 1/{:.1} of start-up |", start_up / keystroke);
    println!("| When idle | {idle:.2} | |");
    println!("| During a check | {busy:.2} | {:.1} times idle |", busy / idle);
    Ok(())
}

fn milliseconds(work: impl FnOnce() -> Result) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(1000.0 * start.elapsed().as_secs_f64())
}

struct Server {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Numbers both the requests and the versions of the text.
    count: u32,
}

impl Server {
    fn open(text: &str, check_on: &str) -> Result<Server> {
        let mut child =
            Command::new(TPDA).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
        let mut server = Server { child, input, output: BufReader::new(output), count: 0 };
        server.request(
            "initialize",
            json!({"capabilities": {}, "initializationOptions": {"checkOn": check_on}}),
        )?;
        server.send(json!({"method": "initialized", "params": {}}))?;
        let document = json!({"uri": URI, "languageId": "tpda", "version": 0, "text": text});
        server.send(
            json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}),
        )?;
        Ok(server)
    }

    /// The median time of an action, with a typist's pause before each.
    fn typical(&mut self, action: impl Fn(&mut Server) -> Result) -> Result<f64> {
        self.hover()?;
        let paused = |_| {
            std::thread::sleep(Duration::from_millis(60));
            milliseconds(|| action(self))
        };
        Ok(median((0..31).map(paused).collect::<Result<_>>()?))
    }

    fn hover(&mut self) -> Result {
        let at =
            json!({"textDocument": {"uri": URI}, "position": {"line": LINE, "character": COLUMN}});
        if self.request("textDocument/hover", at)?.is_null() {
            Err("the hover is empty".into())
        } else {
            Ok(())
        }
    }

    /// Types a letter into the label of a nearby rule.
    fn type_key(&mut self) -> Result {
        self.count += 1;
        let at = json!({"line": LINE + 4, "character": 1});
        let changes = json!([{"range": {"start": at, "end": at}, "text": "a"}]);
        let params =
            json!({"textDocument": {"uri": URI, "version": self.count}, "contentChanges": changes});
        self.send(json!({"method": "textDocument/didChange", "params": params}))
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.count += 1;
        self.send(json!({"id": self.count, "method": method, "params": params}))?;
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                if self.output.read_line(&mut header)? == 0 {
                    return Err("the server ended".into());
                }
            }
            let length = header.lines().find_map(|line| line.strip_prefix("Content-Length: "));
            let mut body = vec![0; length.ok_or("no length")?.parse()?];
            self.output.read_exact(&mut body)?;
            let mut message: Value = serde_json::from_slice(&body)?;
            if message["id"] == self.count && message["method"].is_null() {
                return Ok(message["result"].take());
            }
        }
    }

    fn send(&mut self, mut message: Value) -> Result {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        Ok(self
            .input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
