//! A declaration on one line, as it would read if it declared one name alone.

use tpda_syntax::ast::{Argument, Declaration, Expr, Parameter, Rule, Span, Variable};
use tpda_syntax::{Definition, Item, Kind, quote_name};

/// The most characters of one expression.
const MAX_LENGTH: usize = 120;

pub fn heading(definition: Definition) -> String {
    let (item, name) = (definition.item(), quote_name(definition.name()));
    let after = |sign: &str, span: Option<Span>| {
        span.map(|span| format!("{sign}{}", text(item, span))).unwrap_or_default()
    };
    let variable = |all: &[Variable]| {
        let own = all.iter().find(|it| item.name_span(it.name) == definition.span());
        let length = own
            .and_then(|it| it.index.as_deref())
            .map(|length| format!("[{}]", expression(item, length)));
        format!("{name}{}", length.unwrap_or_default())
    };
    match item.declaration() {
        _ if definition.kind() == Kind::Parameter => {
            parameter_of(definition).map_or(name.into(), |it| parameter(item, it))
        }
        _ if definition.kind() == Kind::Tag => format!("tagged {name}"),
        Declaration::Const(_, value) => format!("const {name} = {}", expression(item, value)),
        Declaration::Clocks(clocks) => format!("clock {}", variable(clocks)),
        Declaration::Symbols(_) => format!("symbol {name}"),
        Declaration::Ints(ints) if ints.is_bool => {
            let initial = after(" = ", ints.initial.as_ref().map(|it| it.span));
            format!("bool {}{initial}", variable(&ints.variables))
        }
        Declaration::Ints(ints) => {
            let range = after(" in ", ints.range.as_ref().map(|it| it.span));
            format!(
                "int {}{range}{}",
                variable(&ints.variables),
                after(" = ", ints.initial.as_ref().map(|it| it.span))
            )
        }
        Declaration::States(states) => {
            let marks = [
                (states.initial, "initial "),
                (states.urgent, "urgent "),
                (states.committed, "committed "),
            ];
            let marks: String =
                marks.into_iter().filter_map(|(has, mark)| has.then_some(mark)).collect();
            format!(
                "{marks}state {name}{}",
                after(" invariant ", states.invariant.as_ref().map(|it| it.span))
            )
        }
        Declaration::Process(process) if process.parameters.is_empty() => format!("process {name}"),
        Declaration::Process(process) => {
            let parameters: Vec<_> =
                process.parameters.iter().map(|it| parameter(item, it)).collect();
            format!("process {name}[{}]", parameters.join(", "))
        }
        Declaration::Rule(rule) => format!("{name}: {}", ends(item, rule)),
        _ => name.into(),
    }
}

/// Such as `idle -> busy`.
pub fn ends(item: Item, rule: &Rule) -> String {
    format!("{} -> {}", quote_name(item.name(rule.source)), quote_name(item.name(rule.target)))
}

/// Such as `i in 1..N`.
pub fn parameter(item: Item, parameter: &Parameter) -> String {
    let (first, last) = (expression(item, &parameter.first), expression(item, &parameter.last));
    format!("{} in {first}..{last}", quote_name(item.name(parameter.name)))
}

pub fn parameter_of<'a>(definition: Definition<'a>) -> Option<&'a Parameter> {
    let item = definition.item();
    let is_it = |parameter: &&Parameter| item.name_span(parameter.name) == definition.span();
    match item.declaration() {
        Declaration::Process(process) => process.parameters.iter().find(is_it),
        Declaration::Rule(rule) => rule.parameters.iter().find(is_it),
        Declaration::Sync(sync) => {
            let arguments = sync.parts.iter().flat_map(|part| &part.arguments);
            let each = arguments
                .filter_map(|it| if let Argument::Each(each) = it { Some(each) } else { None });
            sync.parameters.iter().chain(each).find(is_it)
        }
        Declaration::Query(query) => query.quantifiers().flat_map(|it| &it.parameters).find(is_it),
        _ => None,
    }
}

pub fn expression(item: Item, expr: &Expr) -> String {
    match expr.kind {
        tpda_syntax::ast::ExprKind::Missing => "…".into(),
        _ => text(item, expr.span),
    }
}

pub fn text(item: Item, span: Span) -> String {
    let [mut text] = item.one_line([Some(span)]);
    if let Some((cut, _)) = text.char_indices().nth(MAX_LENGTH) {
        text.replace_range(cut.., "…");
    }
    text
}
