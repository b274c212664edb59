//! Signature help for `push`, `pop` and the parameters of a process.

use tower_lsp::lsp_types::*;
use tpda_syntax::ast::Declaration;
use tpda_syntax::{Kind, Scope, TokenKind as T, quote_name};

use super::cursor::Cursor;
use super::heading;
use crate::view::View;

const PUSH: &str = "Pushes the symbol with age 0, or with any age of an interval such as [0, 2).";
const POP: &str =
    "Pops the symbol if it is on top: at any age, or at one in an interval such as [1, inf).";

struct Signature {
    /// The label is `before`, the parameters with `between` them, and `after`.
    before: String,
    parameters: Vec<String>,
    between: &'static str,
    after: &'static str,
    documentation: Option<String>,
    active: usize,
}

pub fn help(view: &View, offset: usize) -> Option<SignatureHelp> {
    let cursor = Cursor::new(view.snapshot.tree(), offset)?;
    let signature = of_stack_action(&cursor).or_else(|| of_process(view, &cursor))?;
    let mut label = signature.before;
    let mut parameters = Vec::new();
    for (index, parameter) in signature.parameters.into_iter().enumerate() {
        label += if index > 0 { signature.between } else { "" };
        // These count UTF-16 units, whatever positions do.
        let start = label.encode_utf16().count() as u32;
        label += &parameter;
        let label = match view.client.label_offsets {
            true => ParameterLabel::LabelOffsets([start, label.encode_utf16().count() as u32]),
            false => ParameterLabel::Simple(parameter),
        };
        parameters.push(ParameterInformation { label, documentation: None });
    }
    let information = SignatureInformation {
        label: label + signature.after,
        documentation: signature.documentation.map(Documentation::String),
        parameters: Some(parameters),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}

fn of_stack_action(cursor: &Cursor) -> Option<Signature> {
    let (keyword, rest) = cursor.kinds[cursor.action()?..].split_first()?;
    let (before, documentation) = match keyword {
        T::Push => ("push ", PUSH),
        T::Pop => ("pop ", POP),
        _ => return None,
    };
    Some(Signature {
        before: before.into(),
        parameters: vec!["symbol".into(), "ages".into()],
        between: " in ",
        after: "",
        documentation: Some(documentation.into()),
        active: rest.len().min(1),
    })
}

fn of_process(view: &View, cursor: &Cursor) -> Option<Signature> {
    if !cursor.in_query() {
        cursor.sync_process()?;
    }
    let mut brackets = cursor.open_brackets().into_iter().rev();
    let (bracket, process) = brackets.find_map(|bracket| {
        let process =
            view.snapshot.names().lookup(Scope::File, cursor.name(bracket - 1), Kind::Process);
        Some(bracket).filter(|&it| cursor.kinds[it] == T::OpenBracket).zip(process)
    })?;
    let Declaration::Process(head) = process.item().declaration() else { return None };
    (!head.parameters.is_empty()).then(|| Signature {
        before: format!("{}[", quote_name(process.name())),
        parameters: head
            .parameters
            .iter()
            .map(|it| heading::parameter(process.item(), it))
            .collect(),
        between: ", ",
        after: "]",
        documentation: process.doc(),
        active: cursor.level(bracket + 1).filter(|&index| cursor.kinds[index] == T::Comma).count(),
    })
}
