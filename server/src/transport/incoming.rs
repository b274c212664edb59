//! Turns a frame into a message, mending what real clients send and tower-lsp would refuse.

use serde_json::{Map, Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::frame::Frame;

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    /// The client's answer to a request of ours.
    Reply(Response),
    /// Not a message; this is our answer to it.
    Malformed(Response),
}

pub fn decode(frame: Frame) -> Incoming {
    let malformed = |id, error| Incoming::Malformed(Response::from_error(id, error));
    let body = match frame {
        Frame::Body(body) => body,
        Frame::Refused(reason) => {
            return malformed(
                Id::Null,
                Error { message: reason.into(), ..Error::invalid_request() },
            );
        }
    };
    let parsed = serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&mend_text(&body)));
    let mut message: Map<String, Value> = match parsed {
        Ok(Value::Object(message)) => message,
        Ok(_) => return malformed(Id::Null, Error::invalid_request()),
        Err(_) => return malformed(Id::Null, Error::parse_error()),
    };
    let Ok(id) = message.remove("id").map(serde_json::from_value::<Id>).transpose() else {
        return malformed(Id::Null, Error::invalid_request());
    };
    match (message.remove("method"), id) {
        (Some(Value::String(method)), id) => {
            let params = mend_params(&method, message.remove("params").unwrap_or_default());
            let mut call = Request::build(method);
            if let Some(params) = params {
                call = call.params(params);
            }
            if let Some(id) = id {
                call = call.id(id);
            }
            Incoming::Call(call.finish())
        }
        (None, Some(id)) => Incoming::Reply(match message.remove("error") {
            None | Some(Value::Null) => {
                Response::from_ok(id, message.remove("result").unwrap_or_default())
            }
            Some(error) => {
                let error = serde_json::from_value(error).unwrap_or(Error::internal_error());
                Response::from_error(id, error)
            }
        }),
        (_, id) => malformed(id.unwrap_or_default(), Error::invalid_request()),
    }
}

fn mend_params(method: &str, mut params: Value) -> Option<Value> {
    match method {
        "shutdown" => None,
        "initialized" => Some(json!({})),
        // The typed parameters refuse enumeration values that they do not know, which the protocol
        // says to ignore. So the real ones travel untyped, in the one field that takes anything.
        "initialize" => Some(json!({"capabilities": {}, "initializationOptions": params})),
        _ if params.is_null() => None,
        _ => {
            clamp_positions(&mut params);
            Some(params)
        }
    }
}

/// Clients say "the end" with numbers such as 2^53, and a refused edit would be a lost one.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(clamp_positions),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field.as_f64()) {
                    ("line" | "character" | "rangeLength", Some(n)) => *field = json!(n as u32),
                    _ => clamp_positions(field),
                }
            }
        }
        _ => {}
    }
}

/// Replaces what an editor's buffer can hold and a Rust string cannot, by characters of the same
/// width, so that later positions still fit: stray bytes, and halves of surrogate pairs.
fn mend_text(body: &[u8]) -> String {
    let mut text = String::with_capacity(body.len());
    for chunk in body.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(0xD800..0xE000), _) => {
                mended.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[6..];
                continue;
            }
            _ if rest.starts_with("\\\\") => 2,
            _ => 1,
        };
        mended.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mends_only_what_is_broken() {
        assert_eq!(mend_text(b"caf\xe9 \xf0\x9f"), "caf? ??");
        assert_eq!(mend_text(br"\ud83d\ude00 \\ud83d \n"), r"\ud83d\ude00 \\ud83d \n");
        assert_eq!(mend_text(br"\ude00\ud83d \u12\"), "\u{fffd}\u{fffd} \\u12\\");
    }
}
