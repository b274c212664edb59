//! What a hover says of a declared name.

use tpda_checker::present::count;
use tpda_syntax::ast::{Declaration, ExprKind, Parameter};
use tpda_syntax::{Definition, Item, Kind, Resolution, Role};

use super::page::Page;
use super::{linked, list};
use crate::features::heading::{ends, heading, parameter_of};
use crate::view::View;

const MAX_PLACES: usize = 4;

pub fn add(page: &mut Page, view: &View, definition: Definition) {
    let names = view.snapshot.names();
    page.add_code("tpda", &heading(definition));
    page.add_text(&definition.doc().unwrap_or_default());
    let uses: &[(Role, &str)] = match definition.kind() {
        Kind::Clock => &[(Role::Reset, "Reset"), (Role::Tested, "Tested")],
        Kind::Int => &[(Role::Assigned, "Assigned"), (Role::Tested, "Tested")],
        Kind::Symbol => &[(Role::Pushed, "Pushed"), (Role::Popped, "Popped")],
        Kind::Tag => &[(Role::Declared, "Given")],
        Kind::Label => &[(Role::Declared, "Declared")],
        _ => &[],
    };
    for &(role, verb) in uses {
        add_places(page, view, definition, role, verb);
    }
    let mut queries: Vec<_> = names
        .references_to(definition.id())
        .filter(|it| matches!(it.role, Role::Queried | Role::Member))
        .map(|it| it.item)
        .collect();
    queries.dedup_by_key(|item| item.index());
    add_items(page, view, &queries, "Read", Role::Queried);
    page.add_text(&fact(names, definition).unwrap_or_default());
}

fn fact(names: &Resolution, definition: Definition) -> Option<String> {
    let item = definition.item();
    let values = |parameter: &Parameter| {
        names.value(item, &parameter.first).zip(names.value(item, &parameter.last))
    };
    match (definition.kind(), item.declaration()) {
        (_, Declaration::Const(_, value)) if !matches!(value.kind, ExprKind::Number(_)) => {
            Some(format!("Its value is {}.", definition.value()?))
        }
        (Kind::Parameter, _) => {
            let (first, last) = values(parameter_of(definition)?)?;
            Some(format!("A parameter: it takes each value from {first} to {last}."))
        }
        (_, Declaration::Process(process)) => {
            let instances = process.parameters.iter().try_fold(1usize, |product, parameter| {
                let (first, last) = values(parameter)?;
                product.checked_mul(usize::try_from(last.checked_sub(first)?.checked_add(1)?).ok()?)
            })?;
            Some(format!("It has {}.", count(instances, "instance")))
        }
        _ => None,
    }
}

fn add_places(page: &mut Page, view: &View, definition: Definition, role: Role, verb: &str) {
    let uses = view.snapshot.names().references_to(definition.id()).filter(|it| it.role == role);
    let mut last = None;
    let items =
        uses.map(|it| it.item).filter(|item| last.replace(item.index()) != Some(item.index()));
    let items: Vec<Item> = items.take(MAX_PLACES + 1).collect();
    if items.is_empty() {
        return page.add(format!("Never {}.", verb.to_lowercase()));
    }
    add_items(page, view, &items, verb, role);
}

fn add_items(page: &mut Page, view: &View, items: &[Item], verb: &str, role: Role) {
    let place = |item: &Item| linked(page, view, &place_name(page, *item, role), item.span().start);
    let mut places: Vec<String> = items.iter().take(MAX_PLACES).map(place).collect();
    places.extend((items.len() > MAX_PLACES).then(|| "and more".to_owned()));
    page.add(list(&format!("{verb} in"), places));
}

fn place_name(page: &Page, item: Item, role: Role) -> String {
    match item.declaration() {
        Declaration::Rule(rule) => {
            page.code(&rule.label.map_or_else(|| ends(item, rule), |label| item.name(label).into()))
        }
        Declaration::States(states) if !states.names.is_empty() => {
            let part = if role == Role::Declared { "declaration" } else { "invariant" };
            format!("the {part} of {}", page.code(item.name(states.names[0])))
        }
        Declaration::Query(_) => "a query".into(),
        _ => "a declaration".into(),
    }
}
