//! Numbers for names, so that name resolution never compares text.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The number of a name's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word(pub u32);

/// Three flat buffers, so that an edit can copy it in microseconds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interner {
    text: String,
    ends: Vec<u32>,
    table: HashTable<Word>,
}

impl Interner {
    pub fn intern(&mut self, name: &str) -> Word {
        if let Some(word) = self.find(name) {
            return word;
        }
        let word = Word(self.ends.len() as u32);
        self.text.push_str(name);
        self.ends.push(self.text.len() as u32);
        let rehash = |word: &Word| hash(slice(&self.text, &self.ends, *word));
        self.table.insert_unique(hash(name), word, rehash);
        word
    }

    pub fn find(&self, name: &str) -> Option<Word> {
        self.table.find(hash(name), |word| self.text(*word) == name).copied()
    }

    pub fn text(&self, word: Word) -> &str {
        slice(&self.text, &self.ends, word)
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }
}

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name.as_bytes())
}

fn slice<'a>(text: &'a str, ends: &[u32], word: Word) -> &'a str {
    let index = word.0 as usize;
    let start = index.checked_sub(1).map_or(0, |before| ends[before]);
    &text[start as usize..ends[index] as usize]
}
