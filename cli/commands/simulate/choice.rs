//! Which step a command means, and with which values.

use tpda_checker::Model;
use tpda_checker::internal::{Offer, Outlook};
use tpda_checker::present::edge_name;

use super::Refusal;
use super::command::Value;

/// The one step that has this number or this name, or a rule with this name or label. Among the
/// copies of a rule, the `values` of its integers choose.
pub fn choose<'a>(
    model: &Model,
    outlook: &'a Outlook,
    wanted: &str,
    values: &[Value],
) -> Result<&'a Offer, Refusal> {
    let offers = &outlook.offers;
    if let Ok(number) = wanted.parse::<usize>() {
        let why = || format!("There is no step {number} among {} possible.", offers.len());
        return offers.get(number.wrapping_sub(1)).ok_or_else(|| Refusal::impossible(why()));
    }
    let numbered = || (1..).zip(offers);
    let mut found: Vec<(usize, &Offer)> =
        numbered().filter(|it| same(&it.1.name, wanted)).collect();
    if found.is_empty() {
        let has_rule =
            |offer: &Offer| offer.possible.edges.iter().any(|&it| is_named(model, it, wanted));
        found.extend(numbered().filter(|it| has_rule(it.1)));
    }
    if found.is_empty() {
        return Err(why_not(model, outlook, wanted));
    }
    for value in values {
        let Some(name) = value.name else { continue };
        if found.iter().any(|it| integers(model, it.1).any(|(own, _)| stands_for(name, own))) {
            found.retain(|it| assigns(model, it.1, value));
        }
        if found.is_empty() {
            let (number, listed) =
                (value.number.trim(), if outlook.complete { "possible" } else { "listed" });
            return Err(Refusal::impossible(format!(
                "`{wanted}` is not {listed} with `{name} = {number}`."
            )));
        }
    }
    match found[..] {
        [(first, _), (second, _), ..] => Err(Refusal::misuse(format!(
            "`{wanted}` fits {} steps. Give a number, such as {first} or {second}.",
            found.len()
        ))),
        _ => Ok(found[0].1),
    }
}

/// Puts the `given` values in the order of the offer's. One without a name fills the first gap.
pub fn arrange<'a>(
    model: &Model,
    offer: &Offer,
    given: &[Value<'a>],
) -> Result<Vec<Option<&'a str>>, Refusal> {
    let mut values = vec![None; offer.values.len()];
    for Value { name, number } in given.iter().filter(|it| !assigns(model, offer, it)) {
        let fits = |&place: &usize| {
            values[place].is_none()
                && name.is_none_or(|it| stands_for(it, &offer.values[place].name))
        };
        let Some(place) = (0..values.len()).find(fits) else {
            let names: Vec<String> =
                offer.values.iter().map(|it| format!("`{}`", it.name)).collect();
            return Err(Refusal::misuse(match names.is_empty() {
                true => format!("`{}` leaves no value to choose.", offer.name),
                false => format!("`{}` leaves only {} to choose.", offer.name, names.join(", ")),
            }));
        };
        values[place] = Some(number.trim());
    }
    Ok(values)
}

fn why_not(model: &Model, outlook: &Outlook, wanted: &str) -> Refusal {
    if let Some(hindrance) = outlook.hindrances.iter().find(|it| is_named(model, it.edge, wanted)) {
        return Refusal::impossible(format!("{}.", hindrance.text));
    }
    match (0..model.edges().len()).find(|&edge| is_named(model, edge, wanted)) {
        Some(_) if !outlook.complete => {
            Refusal::impossible(format!("`{wanted}` is not among the steps that are listed."))
        }
        Some(edge) => {
            let from = model.state_name(model.edges()[edge].from);
            Refusal::impossible(format!("`{wanted}`, which leaves `{from}`, is not possible here."))
        }
        None => Refusal::misuse(format!(
            "`{wanted}` is no rule and no command; `help` lists the commands."
        )),
    }
}

/// Also without the values that it chooses, and without its process.
fn is_named(model: &Model, edge: usize, wanted: &str) -> bool {
    let (name, rule) = (edge_name(model, edge), &model.rules()[model.edges()[edge].rule]);
    let bare = name.rsplit_once(" (").map_or(&*name, |it| it.0);
    let ends = bare.split_once(": ").map(|it| it.1);
    [Some(&*name), Some(bare), ends, rule.label.as_deref()]
        .into_iter()
        .flatten()
        .any(|it| same(it, wanted))
}

/// Spaces aside.
fn same(one: &str, other: &str) -> bool {
    let letters = |text| str::split_whitespace(text).flat_map(str::chars);
    letters(one).eq(letters(other))
}

/// `x` is short for `Worker[1].x`, and `req` for `age of req`.
fn stands_for(name: &str, full: &str) -> bool {
    full == name || full.rsplit(['.', ' ']).next() == Some(name)
}

/// The names and values of what the rules of `offer` choose, and of what it sets to a number.
fn integers<'a>(model: &'a Model, offer: &'a Offer) -> impl Iterator<Item = (&'a str, &'a str)> {
    let chosen = offer.possible.edges.iter().filter_map(|&edge| model.chosen(edge));
    let chosen = chosen.flat_map(|it| it.split(", ")).filter_map(|it| it.split_once(" = "));
    let set = offer.changes.iter().filter_map(|it| it.split_once(" := "));
    chosen.chain(set.filter(|(_, value)| !value.starts_with(['(', '['])))
}

fn assigns(model: &Model, offer: &Offer, value: &Value) -> bool {
    let is_it = |(name, number)| {
        value.name.is_some_and(|it| stands_for(it, name)) && number == value.number.trim()
    };
    integers(model, offer).any(is_it)
}
