//! Tells a quick fix from typing. The protocol does not: both come as plain edits.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};

use parking_lot::Mutex;

use crate::text::Text;

const MAX_KEPT: usize = 256;

/// The texts that the fixes last offered lead to, each as its length and its hash.
#[derive(Default)]
pub struct Offered(Mutex<VecDeque<(usize, u64)>>);

impl Offered {
    pub fn add(&self, text: &str) {
        let (entry, mut all) = ((text.len(), hash(text)), self.0.lock());
        all.push_front(entry);
        all.truncate(MAX_KEPT);
    }

    /// Whether `text` is one of them. If so, the others are out of date.
    pub fn take(&self, text: &Text) -> bool {
        let mut all = self.0.lock();
        // The length alone rules out nearly every keystroke.
        let is_offered = all.iter().any(|it| it.0 == text.len())
            && all.contains(&(text.len(), hash(&text.slice(0..text.len()))));
        if is_offered {
            all.clear();
        }
        is_offered
    }
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
