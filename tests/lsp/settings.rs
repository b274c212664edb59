//! Settings, at the start and while the server runs.

use serde_json::{Value, json};

use crate::client::{Client, URI, capabilities};
use crate::fixture::{PACED, SLOW, ZENO};

fn push(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"tpda": settings}}));
}

#[test]
fn check_on_decides_what_starts_a_check() {
    let mut client = Client::with(capabilities(), json!({"checkOn": "manual"}));
    client.open(URI, PACED);
    client.save(URI);
    assert_eq!(client.settle(URI)["text"], "not checked yet");

    push(&mut client, json!({"checkOn": "save"}));
    assert_eq!(client.settle(URI)["state"], "non-zeno");
    client.replace(URI, ">= 1", ">= 0");
    assert_eq!(client.settle(URI)["state"], "edited");

    push(&mut client, json!({"checkOn": "type"}));
    assert_eq!(client.settle(URI)["state"], "zeno");
    client.replace(URI, ">= 0", ">= 2");
    assert_eq!(client.settle(URI)["state"], "non-zeno");

    // What the configuration no longer says falls back to the initialization options.
    push(&mut client, json!({}));
    client.replace(URI, ">= 2", ">= 0");
    client.save(URI);
    assert_eq!(client.settle(URI)["state"], "edited");
    client.command("tpda.check", json!([URI]));
    assert_eq!(client.settle(URI)["state"], "zeno");
}

#[test]
fn a_new_engine_checks_again() {
    let mut client = Client::checked(ZENO);
    for (engine, confirmed) in [("zone", false), ("both", true)] {
        push(&mut client, json!({"engine": engine}));
        let status = client.settle(URI);
        assert_eq!((&status["state"], &status["confirmed"]), (&json!("zeno"), &json!(confirmed)));
    }
}

#[test]
fn the_lens_says_which_budget_ran_out() {
    let mut client = Client::with(capabilities(), json!({"engine": "zone"}));
    client.open(URI, SLOW);
    push(&mut client, json!({"timeoutSeconds": 0.05}));
    assert_eq!(client.settle(URI)["text"], "undecided: out of time");
    push(&mut client, json!({"memoryMb": 1, "timeoutSeconds": 1e300}));
    assert_eq!(client.settle(URI)["text"], "undecided: out of memory; time can always go on");
}

#[test]
fn the_configuration_is_asked_for_at_the_start_and_after_a_change() {
    let mut capabilities = capabilities();
    capabilities["workspace"] =
        json!({"configuration": true, "didChangeConfiguration": {"dynamicRegistration": true}});
    let mut client = Client::spawn();
    client.configuration = json!({"checkOn": "manual"});
    client.initialize(capabilities, Value::Null);
    assert_eq!(client.first("workspace/configuration"), json!({"items": [{"section": "tpda"}]}));
    assert_eq!(
        client.first("client/registerCapability")["registrations"][0]["method"],
        "workspace/didChangeConfiguration"
    );
    client.open(URI, ZENO);
    assert_eq!(client.settle(URI)["state"], "unchecked");

    client.configuration = Value::Null;
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.status_when(URI, |status| status["state"] == "zeno");
}

#[test]
fn a_bad_value_is_named_once_and_ignored() {
    let mut client = Client::checked(ZENO);
    for _ in 0..2 {
        push(&mut client, json!({"timeoutSeconds": -1, "serverPath": "/other/key"}));
    }
    assert_eq!(client.settle(URI)["state"], "zeno");
    let messages: Vec<_> = client.all("window/showMessage").map(|it| &it["message"]).collect();
    assert_eq!(messages, ["tpda.timeoutSeconds must be a number above 0, so -1 is ignored."]);
}
