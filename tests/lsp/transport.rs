//! The life of the process, and messages that are malformed, unknown or untimely.

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{PACED, SLOW, ZENO, at, summary};

#[test]
fn exit_ends_the_process_while_its_input_is_open() {
    for params in [None, Some(Value::Null), Some(json!({}))] {
        let mut client = Client::start();
        let mut shutdown = json!({"id": "last", "method": "shutdown"});
        params.into_iter().for_each(|params| shutdown["params"] = params);
        client.send(shutdown);
        assert_eq!(client.answer(&json!("last")).get("result"), Some(&Value::Null));
        assert_eq!(client.refusal("textDocument/hover", at(URI, "", 0))["code"], -32600);
        client.send(json!({"method": "exit"}));
        assert_eq!(client.exit_code(), 0);
    }
}

#[test]
fn exit_without_shutdown_fails() {
    for mut client in [Client::spawn(), Client::start()] {
        client.send(json!({"method": "exit"}));
        assert_eq!(client.exit_code(), 1);
    }
}

#[test]
fn the_end_of_input_ends_a_server_that_is_checking_and_waiting() {
    let mut client = Client::start();
    client.deaf = true;
    client.open(URI, SLOW);
    client.first("window/workDoneProgress/create");
    client.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.close_input();
    assert_eq!(client.exit_code(), 1);
}

#[test]
#[cfg(unix)]
fn the_server_does_not_outlive_its_editor() {
    let mut shell = std::process::Command::new("sh");
    let mut client = Client::of(shell.args(["-c", "\"$0\" lsp; true", env!("CARGO_BIN_EXE_tpda")]));
    client.request("initialize", json!({"processId": client.child.id(), "capabilities": {}}));
    client.sync();
    client.child.kill().unwrap();
    // The input stays open, and the output ends only with the server.
    assert_eq!(client.exit_code(), -1);
}

#[test]
#[cfg(target_os = "linux")]
fn the_server_ends_with_any_process_that_it_is_given() {
    let editor =
        || std::process::Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let (mut gone, mut uncollected) = (editor(), editor());
    gone.wait().unwrap();
    let clients = [gone.id(), uncollected.id()].map(|id| {
        let mut client = Client::spawn();
        client.request("initialize", json!({"processId": id, "capabilities": {}}));
        client
    });
    uncollected.kill().unwrap();
    assert_eq!(clients.map(|mut client| client.exit_code()), [1, 1]);
    uncollected.wait().unwrap();
}

#[test]
fn unknown_methods_are_refused_by_the_phase_of_the_server() {
    let mut client = Client::spawn();
    let codes = |client: &mut Client| {
        client.notify("no/such", json!({}));
        ["no/such", "$/such"].map(|method| client.refusal(method, json!({}))["code"].clone())
    };
    assert_eq!(codes(&mut client), [-32002; 2]);
    client.initialize(capabilities(), Value::Null);
    assert_eq!(codes(&mut client), [-32601; 2]);
    client.request("shutdown", Value::Null);
    assert_eq!(codes(&mut client), [-32600; 2]);
}

#[test]
fn requests_need_one_initialize() {
    let mut client = Client::spawn();
    assert_eq!(client.refusal("textDocument/hover", at(URI, "", 0))["code"], -32002);
    client.open(URI, ZENO);
    client.initialize(capabilities(), Value::Null);
    assert_eq!(client.refusal("initialize", json!({"capabilities": {}}))["code"], -32600);
    assert_eq!(client.query("textDocument/codeLens", URI), Value::Null);
}

#[test]
fn unknown_enumeration_values_in_initialize_are_ignored() {
    let capabilities = json!({"textDocument": {"hover": {"contentFormat": ["asciidoc"]}}});
    let params = json!({"rootUri": "", "trace": "compact", "capabilities": capabilities});
    assert_eq!(Client::spawn().request("initialize", params)["serverInfo"]["name"], "tpda");
}

#[test]
fn malformed_messages_get_an_error_and_do_no_harm() {
    let mut client = Client::checked(PACED);
    let nested = "[".repeat(100_000);
    for (body, code) in [
        ("{\"jsonrpc\": ", -32700),
        ("", -32700),
        (&nested, -32700),
        ("[1]", -32600),
        ("{}", -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, -32600),
    ] {
        client.send_frame(body.as_bytes());
        assert_eq!(client.answer(&Value::Null)["error"]["code"], code);
    }
    client.send_bytes(b"Content-Type: text/plain; charset=utf-16\r\nContent-Length: 1\r\n\r\n1");
    assert!(client.answer(&Value::Null)["error"]["message"].as_str().unwrap().contains("charset"));
    client.send_bytes(b"noise\r\n\r\nContent-Length: many\r\n\r\n{}");
    client.send(json!({"id": 12345, "result": null}));
    client.send(json!({"id": 12346, "error": 3}));
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.notify("no/such", json!([]));
    client.notify("$/cancelRequest", json!({"id": 999}));
    client.notify("$/setTrace", json!({"value": "off"}));
    assert_eq!(client.refusal("no/such", json!({}))["code"], -32601);
    assert_eq!(client.refusal("$/no/such", json!({}))["code"], -32601);
    assert_eq!(client.refusal("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(client.settle(URI)["state"], "non-zeno");
}

#[test]
fn stray_bytes_and_half_surrogates_lose_no_edit() {
    let mut client = Client::checked(PACED);
    client.replace(URI, "clock", "/* ab */ clock");
    let change = r#"{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "URI", "version": 0},
        "contentChanges": [{"range": {"start": {"line": 0, "character": 0}, "end": {"line": 0, "character": 15}},
        "text": "/* \ud83d% */ klock "}]}}"#;
    let change: Vec<u8> =
        change.replace("URI", URI).bytes().map(|b| if b == b'%' { 0xe9 } else { b }).collect();
    client.send_frame(&change);
    assert_eq!(
        client.query("tpda/text", URI)["text"],
        format!("/* \u{fffd}? */ klock {}", &PACED[6..])
    );
}

#[test]
fn a_client_that_never_replies_is_still_served() {
    let mut client = Client::spawn();
    client.deaf = true;
    let mut capabilities = capabilities();
    capabilities["workspace"]["configuration"] = json!(true);
    client.initialize(capabilities, Value::Null);
    for number in 0..8 {
        client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
        let uri = format!("file:///{number}.tpda");
        client.open(&uri, ZENO);
        assert_eq!(summary(ZENO, &client.diagnostics(&uri)).len(), 1);
    }

    // Replies that come after their document has closed find someone to take them.
    (0..8).for_each(|number| client.close(&format!("file:///{number}.tpda")));
    client.sync();
    for id in client.log.iter().filter_map(|it| it.get("id").cloned()).collect::<Vec<_>>() {
        client.send(json!({"id": id}));
    }
    client.open(URI, PACED);
    assert_eq!(client.settle(URI)["state"], "non-zeno");
}

#[test]
fn a_cancelled_request_is_answered() {
    let mut client = Client::with(capabilities(), json!({"checkOn": "manual"}));
    client.open(URI, SLOW);
    let id = client.ask("textDocument/hover", at(URI, SLOW, SLOW.find("end").unwrap()));
    client.notify("$/cancelRequest", json!({"id": id}));
    let answer = client.answer(&id);
    assert!(answer["error"]["code"] == -32800 || answer["result"].is_object(), "{answer}");
    assert_eq!(client.settle(URI)["state"], "unchecked");
}
