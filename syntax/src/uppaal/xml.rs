//! The XML format: finds the pieces of UPPAAL's language in it, and has each parsed.
//!
//! No DTD is ever loaded, and a file that declares entities is refused.

use roxmltree::{Node, ParsingOptions};
use rustc_hash::FxHashSet;

use super::ast::{Declaration, Edge, File, Location, Name, Point, Span, Template, Written};
use super::parser::{Dialect, Parser};
use super::process::{ALLOW, Locations};
use super::token::Fragment;
use super::{Parsed, query};
use crate::diagnostic::shown;
use crate::{Diagnostic, code, limits};

/// Labels that no symbolic check reads.
const IGNORED_LABELS: [&str; 6] =
    ["comments", "exponentialrate", "probability", "testcode", "testcodeEnter", "testcodeExit"];

pub(super) struct Document<'t> {
    tree: roxmltree::Document<'t>,
    /// Where the XML starts in the file.
    start: usize,
}

/// Without what editors and people put before the first tag.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}')
}

impl<'t> Document<'t> {
    pub fn parse(text: &'t str) -> Parsed<Document<'t>> {
        if let Some(at) = text.find("<!ENTITY") {
            let message = "XML files that declare entities are not supported";
            return Err(code::UNSUPPORTED.at(at..at + "<!ENTITY".len(), message).into());
        }
        let (xml, nodes_limit) = (trimmed(text), limits::MODEL_SIZE as u32);
        let start = text.len() - xml.len();
        let options = ParsingOptions { allow_dtd: true, nodes_limit, ..ParsingOptions::default() };
        let tree = roxmltree::Document::parse_with_options(xml, options).map_err(|error| {
            let at = start + offset_of(xml, &error);
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            let cause: String = cause.chars().filter(|it| !it.is_control()).take(200).collect();
            code::SYNTAX_ERROR.at(at..at, format!("this is not well-formed XML: {cause}"))
        })?;
        let document = Document { tree, start };
        let is_deep = |node: &Node| node.ancestors().nth(limits::NESTING).is_some();
        if let Some(node) = document.tree.descendants().find(is_deep) {
            return Err(limits::exceeded(document.tag(node), "nesting", limits::NESTING).into());
        }
        Ok(document)
    }

    pub fn file(&self, dialect: Dialect) -> Parsed<File> {
        let mut reader = Reader { document: self, dialect, warnings: Vec::new() };
        let (root, mut file) = (self.tree.root_element(), File::default());
        if !root.has_tag_name("nta") {
            let message = "this is an XML file, but no UPPAAL model: its root is not `nta`";
            return Err(code::UNSUPPORTED_FORMAT.at(self.tag(root), message).into());
        }
        for node in children(root, "declaration") {
            file.declarations.extend(reader.parse(node, |it| it.globals())?);
        }
        for node in children(root, "template") {
            file.declarations.push(Declaration::Template(reader.template(node)?));
        }
        for node in children(root, "instantiation") {
            file.declarations.extend(reader.parse(node, |it| it.globals())?);
        }
        reader.parse(self.child(root, "system")?, |it| it.system(&mut file))?;
        self.drop_scenarios(&mut file)?;
        let queries = children(root, "queries").flat_map(|all| children(all, "query"));
        for formula in queries.flat_map(|query| children(query, "formula")) {
            file.queries.extend(query::query(&self.text(formula)?, &mut reader.warnings));
        }
        Ok(File { warnings: reader.warnings, ..file })
    }

    /// Sequence charts are skipped, and so are their instances, which only a `sat:` query names.
    fn drop_scenarios(&self, file: &mut File) -> Parsed<()> {
        let mut charts = FxHashSet::default();
        for node in children(self.tree.root_element(), "lsc") {
            charts.extend(self.name(node)?.map(|name| name.text));
        }
        file.declarations.retain(|declaration| match declaration {
            Declaration::Instance(it) if charts.contains(&it.of.text) => {
                charts.insert(it.name.text.clone());
                false
            }
            _ => true,
        });
        Ok(())
    }

    fn span(&self, range: Span) -> Span {
        self.start + range.start..self.start + range.end
    }

    /// The place of an element's opening tag.
    fn tag(&self, node: Node) -> Span {
        let end = node.first_child().map_or(node.range().end, |child| child.range().start);
        self.span(node.range().start..end)
    }

    fn child<'d>(&self, node: Node<'d, 't>, name: &'static str) -> Parsed<Node<'d, 't>> {
        let mut all = children(node, name);
        let (place, count) = match (all.next(), all.next()) {
            (Some(only), None) => return Ok(only),
            (_, Some(second)) => (second, "more than one"),
            (None, None) => (node, "no"),
        };
        let message = format!("this `{}` has {count} `{name}`", node.tag_name().name());
        let code = if name == "init" { code::NO_INITIAL_STATE } else { code::SYNTAX_ERROR };
        Err(code.at(self.tag(place), message).into())
    }

    fn attribute(&self, node: Node, name: &str) -> Parsed<Name> {
        let missing = || code::SYNTAX_ERROR.at(self.tag(node), format!("this lacks `{name}`"));
        let found = node.attribute_node(name).ok_or_else(missing)?;
        Ok(Name { text: found.value().into(), span: self.span(found.range()) })
    }

    /// The text of an element. The library decodes it too, but does not say where each byte was.
    fn text(&self, node: Node) -> Parsed<Fragment> {
        if let Some(inner) = node.first_element_child() {
            return Err(code::SYNTAX_ERROR
                .at(self.tag(inner), "expected text, found a tag")
                .into());
        }
        let (xml, whole, mut fragment) =
            (self.tree.input_text(), node.range(), Fragment::default());
        let mut at = whole.start + tag_length(&xml[whole.clone()]);
        loop {
            let rest = &xml[at..whole.end];
            let until = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
            let (text, skipped, length) = match rest.as_bytes() {
                [] | [b'<', b'/', ..] => break,
                [b'&', ..] => (entity(&rest[..until(";")]).to_string(), 0, until(";")),
                _ if let Some(data) = rest.strip_prefix("<![CDATA[") => {
                    let text = data.split("]]>").next().unwrap_or_default();
                    (text.into(), rest.len() - data.len(), until("]]>"))
                }
                [b'<', b'!', ..] => (String::new(), 0, until("-->")),
                [b'<', ..] => (String::new(), 0, until("?>")),
                _ => {
                    let length = rest.find(['&', '<']).unwrap_or(rest.len());
                    (rest[..length].into(), 0, length)
                }
            };
            fragment.push(&text, self.start + at + skipped);
            at += length;
        }
        fragment.push("", self.start + at);
        Ok(fragment)
    }

    /// The `name` of an element, unless that is missing or empty.
    fn name(&self, node: Node) -> Parsed<Option<Name>> {
        let Some(name) = children(node, "name").next() else { return Ok(None) };
        let fragment = self.text(name)?;
        match &fragment.tokens()?[..] {
            [] => Ok(None),
            [only] => Ok(Some(Name { text: only.text.into(), span: only.span.clone() })),
            [_, next, ..] => {
                Err(code::SYNTAX_ERROR.at(next.span.clone(), "a name is a single word").into())
            }
        }
    }
}

/// Reads a document in one dialect.
struct Reader<'d, 't> {
    document: &'d Document<'t>,
    dialect: Dialect,
    warnings: Vec<Diagnostic>,
}

impl<'d, 't> Reader<'d, 't> {
    fn parse<T>(&mut self, node: Node, rule: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
        let fragment = self.document.text(node)?;
        let mut parser = Parser::new(&fragment, self.dialect)?;
        let value = rule(&mut parser)?;
        self.warnings.append(&mut parser.warnings);
        parser.finish().map(|()| value)
    }

    /// Fills `slot` from a label, unless that is empty.
    fn label<T>(
        &mut self,
        node: Node,
        slot: &mut Option<Written<T>>,
        rule: fn(&mut Parser) -> Parsed<T>,
    ) -> Parsed<()> {
        let read = self.parse(node, |it| (!it.is_done()).then(|| it.written(rule)).transpose())?;
        if read.is_some_and(|read| slot.replace(read).is_some()) {
            let message = "this is the second label of its kind";
            return Err(code::SYNTAX_ERROR.at(self.document.tag(node), message).into());
        }
        Ok(())
    }

    fn ignore(&mut self, label: Node) {
        let kind = label.attribute("kind").unwrap_or_default();
        if !IGNORED_LABELS.contains(&kind) {
            let message = format!("a label of the kind {} is ignored here", shown(kind));
            self.warnings.push(code::UNKNOWN_ATTRIBUTE.at(self.document.tag(label), message));
        }
    }

    fn template(&mut self, node: Node<'d, 't>) -> Parsed<Template> {
        let document = self.document;
        let unnamed = || code::SYNTAX_ERROR.at(document.tag(node), "this template has no name");
        let name = document.name(node)?.ok_or_else(unnamed)?;
        let (mut parameters, mut declarations) = (Vec::new(), Vec::new());
        let mut locations = Locations::default();
        for child in node.children() {
            match child.tag_name().name() {
                "parameter" => parameters.extend(self.parse(child, |it| it.parameters())?),
                "declaration" => declarations.extend(self.parse(child, |it| it.locals(""))?),
                "location" | "branchpoint" => {
                    locations.add(document.attribute(child, "id")?, self.location(child)?)?
                }
                _ => {}
            }
        }
        let initial = self.reference(node, "init", &locations)?;
        let edges = children(node, "transition").map(|edge| self.edge(edge, &locations));
        let edges = edges.collect::<Parsed<_>>()?;
        Ok(Template { name, parameters, declarations, locations: locations.all, initial, edges })
    }

    fn reference(&self, node: Node<'d, 't>, tag: &'static str, among: &Locations) -> Parsed<usize> {
        among.find(&self.document.attribute(self.document.child(node, tag)?, "ref")?)
    }

    fn location(&mut self, node: Node) -> Parsed<Location> {
        let id = self.document.attribute(node, "id")?;
        let by_id = Name { text: format!("_{}", id.text.escape_debug()), span: id.span };
        let mut invariant = None;
        for label in children(node, "label") {
            match label.attribute("kind") {
                Some("invariant") => self.label(label, &mut invariant, |it| it.guard())?,
                _ => self.ignore(label),
            }
        }
        Ok(Location {
            name: self.document.name(node)?.unwrap_or(by_id),
            invariant,
            urgent: children(node, "urgent").next().is_some(),
            committed: children(node, "committed").next().is_some(),
            is_branchpoint: node.has_tag_name("branchpoint"),
            position: point(node),
        })
    }

    fn edge(&mut self, node: Node<'d, 't>, locations: &Locations) -> Parsed<Edge> {
        let mut edge = Edge {
            span: self.document.span(node.range()),
            from: self.reference(node, "source", locations)?,
            to: self.reference(node, "target", locations)?,
            nails: children(node, "nail").filter_map(point).collect(),
            ..Edge::default()
        };
        for label in children(node, "label") {
            edge.accepted |= label.text().is_some_and(|text| text.contains(ALLOW));
            match label.attribute("kind") {
                Some("select") => self.label(label, &mut edge.select, |it| it.select())?,
                Some("guard") => self.label(label, &mut edge.guard, |it| it.guard())?,
                Some("synchronisation") => self.label(label, &mut edge.sync, |it| it.sync())?,
                Some("assignment") => self.label(label, &mut edge.update, |it| it.sequence())?,
                _ => self.ignore(label),
            }
        }
        Ok(edge)
    }
}

fn children<'d, 't>(node: Node<'d, 't>, name: &'static str) -> impl Iterator<Item = Node<'d, 't>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn point(node: Node) -> Option<Point> {
    let along = |axis: &str| Some(node.attribute(axis)?.trim().parse::<f64>().ok()? as i32);
    along("x").zip(along("y"))
}

/// The length of the tag that `element` starts with. The value of an attribute may hold a `>`.
fn tag_length(element: &str) -> usize {
    let mut quote = None;
    let end = element.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(element.len(), |end| end + 1)
}

/// The character that a reference stands for. The library has checked its form.
fn entity(reference: &str) -> char {
    let number = match reference.trim_matches(['&', ';']) {
        "lt" => return '<',
        "gt" => return '>',
        "amp" => return '&',
        "quot" => return '"',
        "apos" => return '\'',
        name if let Some(digits) = name.strip_prefix("#x") => u32::from_str_radix(digits, 16),
        name => name.trim_start_matches('#').parse(),
    };
    number.ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn offset_of(xml: &str, error: &roxmltree::Error) -> usize {
    use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
        return xml.trim_end().len();
    }
    let [row, column] = [error.pos().row, error.pos().col].map(|it| it.saturating_sub(1) as usize);
    let line: usize = xml.split_inclusive('\n').take(row).map(str::len).sum();
    xml[line..].char_indices().nth(column).map_or(xml.len(), |(at, _)| line + at)
}
