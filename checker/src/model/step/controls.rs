//! Numbers for *control states*: a configuration, packed into bits, and any unfinished move.

use super::{Config, MoveId};
use crate::base::id::{Id, id};
use crate::base::intern::Interner;
use crate::base::meter::Meter;
use crate::model::Model;

id! {
    /// A control state in [`Controls`].
    pub(crate) struct ControlId;
}

/// A move that has done all but its stack operations from the `next`th on. The engines take those
/// one at a time, and let no time pass until the last is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pending {
    pub of: MoveId,
    pub next: u32,
}

pub(crate) struct Controls {
    state_fields: Vec<Field>,
    int_fields: Vec<Field>,
    /// Words in a packed configuration. A pending move adds one more.
    words: usize,
    key: Vec<u64>,
    keys: Interner<ControlId, u64>,
}

/// Where a value is kept, as its distance from `least`.
#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u32,
    mask: u32,
    least: u32,
}

impl Controls {
    /// Configurations have one more integer for each of `notes`, from 0 up to that.
    pub fn new(model: &Model, notes: &[u32], meter: &Meter) -> Controls {
        let (mut word, mut used) = (0, 0);
        let mut field = |least: u32, spread: u32| {
            let bits = (spread | 1).ilog2() + 1;
            if used + bits > u64::BITS {
                (word, used) = (word + 1, 0);
            }
            used += bits;
            Field { word, shift: used - bits, mask: u32::MAX >> (u32::BITS - bits), least }
        };
        let states = model.processes.iter().map(|process| &process.states);
        let state_fields =
            states.map(|all| field(all.start as u32, all.len() as u32 - 1)).collect();
        let ints = model.ints.iter().map(|int| (int.min as u32, int.max.abs_diff(int.min)));
        let ints = ints.chain(notes.iter().map(|&most| (0, most)));
        let int_fields = ints.map(|(least, spread)| field(least, spread)).collect();
        let (words, keys) = (word as usize + 1, Interner::new(meter));
        Controls { state_fields, int_fields, words, key: Vec::new(), keys }
    }

    #[inline]
    pub fn intern(&mut self, config: &Config, pending: Option<Pending>) -> ControlId {
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        self.pack(config, &mut key);
        key.extend(
            pending.map(|pending| (pending.of.index() as u64) << 32 | u64::from(pending.next)),
        );
        self.key = key;
        self.keys.intern(&self.key)
    }

    /// How many words [`pack`](Self::pack) appends.
    pub fn words(&self) -> usize {
        self.words
    }

    #[inline]
    pub fn pack(&self, config: &Config, key: &mut Vec<u64>) {
        let states = self.state_fields.iter().zip(config.states.iter().copied());
        let ints = self.int_fields.iter().zip(config.ints.iter().map(|&value| value as u32));
        let (mut word, mut bits) = (0, 0);
        states.chain(ints).for_each(|(field, value)| {
            if field.word != word {
                key.push(std::mem::take(&mut bits));
                word += 1;
            }
            bits |= u64::from(value.wrapping_sub(field.least)) << field.shift;
        });
        key.push(bits);
    }

    #[inline]
    pub fn find(&self, packed: &[u64]) -> Option<ControlId> {
        self.keys.find(packed)
    }

    #[inline]
    pub fn intern_packed(&mut self, packed: &[u64]) -> ControlId {
        self.keys.intern(packed)
    }

    /// Unpacks a control state into `config`.
    pub fn load(&self, control: ControlId, config: &mut Config) -> Option<Pending> {
        let key = self.keys.get(control);
        let read = |field: &Field| {
            ((key[field.word as usize] >> field.shift) as u32 & field.mask)
                .wrapping_add(field.least)
        };
        config.states.clear();
        config.states.extend(self.state_fields.iter().map(read));
        config.ints.clear();
        config.ints.extend(self.int_fields.iter().map(|field| read(field) as i32));
        self.pending(control)
    }

    pub fn pending(&self, control: ControlId) -> Option<Pending> {
        let word = *self.keys.get(control).get(self.words)?;
        Some(Pending { of: MoveId::new((word >> 32) as usize), next: word as u32 })
    }
}
