//! The outline of a document.

use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind, Url,
};
use tpda_syntax::ast::Declaration;
use tpda_syntax::{Definition, Item, Kind, Resolution, Role, quote_name};

use super::heading::{ends, text};
use crate::capabilities::Capabilities;
use crate::snapshot::Snapshot;
use crate::text::Span;
use crate::view::{MAX_ITEMS, View};

/// A declared name, a rule or a query.
pub struct Symbol<'a> {
    pub name: String,
    /// `None` for a query.
    kind: Option<Kind>,
    detail: String,
    span: Span,
    name_span: Span,
    process: Option<Definition<'a>>,
}

pub fn of_document(view: &View) -> DocumentSymbolResponse {
    let symbols = all(&view.snapshot).take(MAX_ITEMS);
    if !view.client.symbol_tree {
        let flat =
            symbols.map(|symbol| symbol.information(view.uri(), &view.snapshot, view.client));
        return DocumentSymbolResponse::Flat(flat.collect());
    }
    let mut roots: Vec<DocumentSymbol> = Vec::new();
    for symbol in symbols {
        #[expect(deprecated, reason = "the field must be filled in")]
        let node = DocumentSymbol {
            kind: symbol.lsp_kind(view.client),
            name: symbol.name,
            detail: Some(symbol.detail),
            range: view.range(symbol.span),
            selection_range: view.range(symbol.name_span),
            children: None,
            tags: None,
            deprecated: None,
        };
        match roots.last_mut().filter(|_| symbol.process.is_some()) {
            Some(process) => process.children.get_or_insert_default().push(node),
            None => roots.push(node),
        }
    }
    DocumentSymbolResponse::Nested(roots)
}

/// In source order.
pub fn all(snapshot: &Snapshot) -> impl Iterator<Item = Symbol<'_>> {
    let names = snapshot.names();
    let mut declared = declared(names).peekable();
    let mut queries = names.tree().items().filter_map(query).peekable();
    std::iter::from_fn(move || {
        let next = declared.peek().map_or(usize::MAX, |symbol| symbol.name_span.start);
        queries.next_if(|query| query.span.start < next).or_else(|| declared.next())
    })
}

fn query(item: Item<'_>) -> Option<Symbol<'_>> {
    let Declaration::Query(query) = item.declaration() else { return None };
    Some(Symbol {
        name: text(item, query.span),
        kind: None,
        detail: "query".into(),
        span: item.span(),
        name_span: item.range(query.span),
        process: None,
    })
}

fn declared(names: &Resolution) -> impl Iterator<Item = Symbol<'_>> {
    let mut process = None;
    names.references().filter_map(move |reference| {
        let (item, name_span) = (reference.item, reference.span);
        process =
            process.filter(|process: &Definition| name_span.start < process.declaration_span().end);
        if let Declaration::Rule(rule) = item.declaration() {
            let (name, detail) = match rule.label {
                _ if name_span != item.name_span(rule.label.unwrap_or(rule.source)) => return None,
                Some(label) => (quote_name(item.name(label)).into(), ends(item, rule)),
                None => (ends(item, rule), "rule".into()),
            };
            return Some(Symbol {
                name,
                kind: Some(Kind::Label),
                detail,
                span: item.span(),
                name_span,
                process,
            });
        }
        let definition = reference.definition.filter(|it| {
            reference.role == Role::Declared && !matches!(it.kind(), Kind::Parameter | Kind::Tag)
        })?;
        let kind = definition.kind();
        let symbol = Symbol {
            name: quote_name(definition.name()).into(),
            kind: Some(kind),
            detail: definition.value().map_or(kind.noun().into(), |value| format!("= {value}")),
            span: if kind == Kind::Process { definition.declaration_span() } else { item.span() },
            name_span,
            process,
        };
        if kind == Kind::Process {
            process = Some(definition);
        }
        Some(symbol)
    })
}

impl Symbol<'_> {
    pub fn information(
        self,
        uri: &Url,
        snapshot: &Snapshot,
        client: Capabilities,
    ) -> SymbolInformation {
        #[expect(deprecated, reason = "the field must be filled in")]
        SymbolInformation {
            kind: self.lsp_kind(client),
            name: self.name,
            location: Location::new(uri.clone(), snapshot.text.range(self.name_span)),
            container_name: self.process.map(|process| process.name().into()),
            tags: None,
            deprecated: None,
        }
    }

    fn lsp_kind(&self, client: Capabilities) -> SymbolKind {
        let Some(kind) = self.kind else { return SymbolKind::BOOLEAN };
        match kind {
            Kind::Constant => SymbolKind::CONSTANT,
            Kind::Symbol => SymbolKind::PROPERTY,
            Kind::State if client.later_symbol_kinds => SymbolKind::ENUM_MEMBER,
            Kind::State => SymbolKind::ENUM,
            Kind::Process => SymbolKind::CLASS,
            Kind::Label => SymbolKind::FUNCTION,
            _ => SymbolKind::VARIABLE,
        }
    }
}
