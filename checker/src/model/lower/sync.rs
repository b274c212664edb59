//! Lowers `sync` declarations, one model sync for each value of their parameters.

use rustc_hash::{FxHashMap, FxHashSet};
use tpda_syntax::DefinitionId;
use tpda_syntax::ast::{self, Argument};
use tpda_syntax::internal::code;

use super::process::Template;
use super::{Lowered, Lowering, instance_name};
use crate::model::{Ready, Sync, SyncPart, Urgency};

impl Lowering<'_> {
    pub(super) fn sync(
        &mut self,
        sync: &ast::Sync,
        templates: &FxHashMap<DefinitionId, Template>,
    ) -> Lowered<()> {
        self.each_combination(&sync.parameters, &mut Vec::new(), &mut |this, _| {
            let (mut parts, mut seen) =
                (Vec::with_capacity(sync.parts.len()), FxHashSet::default());
            for part in &sync.parts {
                let template = &templates[&this.definition(part.process).id()];
                let rules = &template.labels[&this.definition(part.label).id()];
                this.each_instance(&part.arguments, &mut Vec::new(), &mut |this, arguments| {
                    let instance =
                        template.instance(this.item, part.process, arguments, part.span)?;
                    if !seen.insert(instance) {
                        let help =
                            "to reach all others, write `P[j in 1..i - 1].a?, P[j in i + 1..N].a?`";
                        let name = instance_name(this.item.name(part.process), arguments);
                        let message = format!("`{name}` takes part in this `sync` twice");
                        let error =
                            code::DUPLICATE_INSTANCE.at(this.item.range(part.span), message);
                        let is_range =
                            part.arguments.iter().any(|a| matches!(a, Argument::Each(_)));
                        return Err(Box::new(if is_range { error.with_help(help) } else { error }));
                    }
                    let edges: Vec<_> =
                        rules.iter().flat_map(|&rule| this.edges_of(instance, rule)).collect();
                    this.grow(2 + edges.len() / 4)?;
                    edges.iter().for_each(|&edge| this.model.edges[edge].synced = true);
                    parts.push(SyncPart { process: instance, edges, weak: part.weak });
                    Ok(())
                })?;
            }
            if !parts.is_empty() {
                if sync.urgent {
                    this.hurry(&parts)?;
                }
                this.model.syncs.push(Sync { parts });
            }
            Ok(())
        })
    }

    /// Stops time while the states and the integer tests let `parts` fire.
    fn hurry(&mut self, parts: &[SyncPart]) -> Lowered<()> {
        for &edge in parts.iter().flat_map(|part| &part.edges) {
            let mut size = 1;
            self.model.edges[edge].guard.ints.iter().for_each(|test| test.walk(&mut |_| size += 1));
            self.grow(size)?;
        }
        let end = |part: &SyncPart| {
            let edges = part.edges.iter().map(|&edge| &self.model.edges[edge]);
            edges.map(|edge| Ready { state: edge.from, tests: edge.guard.ints.clone() }).collect()
        };
        let needed: Vec<_> = parts.iter().filter(|part| !part.weak).map(end).collect();
        // Where all parts are weak, any one of them makes a step.
        let urgencies: Vec<_> = match needed.is_empty() {
            true => parts.iter().map(|part| Urgency { ends: vec![end(part)] }).collect(),
            false => vec![Urgency { ends: needed }],
        };
        self.model.urgencies.extend(urgencies);
        Ok(())
    }

    /// Calls `visit` with the arguments of each instance that a part stands for.
    fn each_instance(
        &mut self,
        arguments: &[Argument],
        values: &mut Vec<i64>,
        visit: &mut dyn FnMut(&mut Self, &[i64]) -> Lowered<()>,
    ) -> Lowered<()> {
        match arguments.split_first() {
            None => visit(self, values),
            Some((Argument::Each(parameter), rest)) => {
                self.each_value(parameter, values, &mut |this, values| {
                    this.each_instance(rest, values, visit)
                })
            }
            Some((Argument::One(value), rest)) => {
                values.push(self.constant(value)?);
                self.each_instance(rest, values, visit)?;
                values.pop();
                Ok(())
            }
        }
    }
}
