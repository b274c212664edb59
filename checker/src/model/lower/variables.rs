//! Lowers the declarations of clocks, integers and symbols.

use std::ops::Range;

use tpda_syntax::ast::{Declaration, Ints, Variable};
use tpda_syntax::{limits, values};

use super::{Binding, Lowered, Lowering};
use crate::model::Int;

impl Lowering<'_> {
    /// Adds the variables or symbols that the current item declares, for the instance `owner`.
    pub(super) fn variables(&mut self, owner: Option<&str>) -> Lowered<()> {
        match self.item.declaration() {
            Declaration::Symbols(symbols) => {
                for &symbol in symbols {
                    self.bind(symbol, Binding::Index(self.model.symbols.len()));
                    self.model.symbols.push(self.item.name(symbol).to_owned());
                }
            }
            Declaration::Clocks(clocks) => {
                for clock in clocks {
                    let names = self.element_names(clock, owner)?;
                    let range = appended(&mut self.model.clocks, names);
                    if range.end > limits::CLOCKS {
                        return Err(limits::exceeded(
                            self.item.name_span(clock.name),
                            "clocks",
                            limits::CLOCKS,
                        )
                        .into());
                    }
                    self.bind(clock.name, Binding::Clocks(range));
                }
            }
            Declaration::Ints(ints) => self.ints(ints, owner)?,
            _ => {}
        }
        Ok(())
    }

    fn ints(&mut self, ints: &Ints, owner: Option<&str>) -> Lowered<()> {
        let range = ints.range.as_ref().expect("only a syntax error loses the range");
        let (low, high) = self.ends(range)?;
        let range = values::int_range(self.item, range, low, high)?;
        let initial = ints.initial.as_ref().map_or(Ok(0), |initial| self.constant(initial))?;
        let initial = values::int_initial(self.item, ints, &range, initial)?;
        let (min, max) = range.into_inner();
        let first = self.model.ints.len();
        for variable in &ints.variables {
            let names = self.element_names(variable, owner)?;
            let range =
                appended(&mut self.model.ints, names.map(|name| Int { name, min, max, initial }));
            self.bind(variable.name, Binding::Ints(range));
        }
        self.model.bools.extend(ints.is_bool.then_some(first..self.model.ints.len()));
        Ok(())
    }

    fn element_names(
        &mut self,
        variable: &Variable,
        owner: Option<&str>,
    ) -> Lowered<impl Iterator<Item = String> + use<>> {
        let name = self.item.name(variable.name);
        let name = owner.map_or_else(|| name.to_owned(), |owner| format!("{owner}.{name}"));
        let length = match &variable.index {
            Some(length) => {
                values::array_length(self.item.range(length.span), self.constant(length)?)?
            }
            None => 1,
        };
        self.grow_named(length, name.len())?;
        let is_array = variable.index.is_some();
        Ok((0..length)
            .map(move |index| if is_array { format!("{name}[{index}]") } else { name.clone() }))
    }
}

fn appended<T>(list: &mut Vec<T>, new: impl Iterator<Item = T>) -> Range<usize> {
    let start = list.len();
    list.extend(new);
    start..list.len()
}
