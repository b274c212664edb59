//! One version of a text, and what follows from it. Each stage is computed once, by whoever needs
//! it first, so that a request pays only for the stages that it uses.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use tpda_checker::Model;
use tpda_checker::internal::Formats;
use tpda_checker::load::Loaded;
use tpda_syntax::{Diagnostic, Resolution, Tree};

use crate::reaching::{self, Reaching};
use crate::repair::Offered;
use crate::text::{Change, Text};

pub struct Snapshot {
    pub text: Text,
    /// Shared by all versions of the document.
    pub offered: Arc<Offered>,
    /// That of the document's name, in lower case.
    extension: Arc<str>,
    language: OnceLock<Language>,
    lazy: Arc<LazyTree>,
    names: OnceLock<Resolution>,
    analysis: OnceLock<Analysis>,
    /// By the offset of a state's declared name.
    runs: Mutex<HashMap<usize, Arc<OnceLock<Option<Reaching>>>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Language {
    Native,
    /// Another tool's model.
    Foreign,
    /// A file that only shares its extension with models, as most XML does.
    Unrelated,
}

pub struct Analysis {
    /// `None` if there are errors.
    pub model: Option<Arc<Model>>,
    /// The errors and lints.
    pub diagnostics: Vec<Diagnostic>,
}

/// A text with its tree, or with what it takes to get the tree from an older one.
struct LazyTree {
    text: Text,
    tree: OnceLock<Tree>,
    /// Taken when parsing starts.
    base: Mutex<Option<(Arc<LazyTree>, Change)>>,
}

impl Snapshot {
    pub fn new(text: Text) -> Snapshot {
        Snapshot::named(text, "tpda")
    }

    pub fn named(text: Text, extension: &str) -> Snapshot {
        Snapshot::with_base(text, extension.to_ascii_lowercase().into(), None)
    }

    /// Edits that come before anyone has asked for the tree share one reparse.
    pub fn edited(&self, text: Text, change: Change) -> Snapshot {
        let base = match &*self.lazy.base.lock() {
            Some((older, earlier)) => (older.clone(), earlier.then(&change)),
            None => (self.lazy.clone(), change),
        };
        let offered = self.offered.clone();
        Snapshot { offered, ..Snapshot::with_base(text, self.extension.clone(), Some(base)) }
    }

    pub fn tree(&self) -> &Tree {
        self.lazy.tree()
    }

    pub fn names(&self) -> &Resolution {
        self.names.get_or_init(|| tpda_syntax::resolve(self.tree()))
    }

    /// Whether the text is `.tpda`. If not, the tree and the names say nothing about its model.
    pub fn is_native(&self) -> bool {
        self.language() == Language::Native
    }

    /// Whether the text is no model at all, so that there is nothing to say of it.
    pub fn is_unrelated(&self) -> bool {
        self.language() == Language::Unrelated
    }

    /// Whether that is known already.
    pub fn is_known_unrelated(&self) -> bool {
        self.language.get() == Some(&Language::Unrelated)
    }

    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| {
            let (text, formats) = (self.tree().text(), Formats::default());
            let names = match self.language() {
                Language::Native => Some(self.names()),
                Language::Foreign => None,
                Language::Unrelated => return Analysis { model: None, diagnostics: Vec::new() },
            };
            let Loaded { model, mut diagnostics, .. } =
                formats.of_file(&self.extension, text).read(text, names);
            // While typing there is often an error, and the lints should not come and go with it.
            if model.is_none() && self.is_native() {
                diagnostics.extend(self.names().lints());
            }
            Analysis { model: model.map(Arc::new), diagnostics }
        })
    }

    pub fn finished_analysis(&self) -> Option<&Analysis> {
        self.analysis.get()
    }

    /// A run to the state declared at `offset`; `None` if the text has errors.
    pub fn reaching(&self, offset: usize) -> Option<Reaching> {
        let cell = self.runs.lock().entry(offset).or_default().clone();
        cell.get_or_init(|| reaching::search(self.analysis().model.as_ref()?, offset)).clone()
    }

    /// What [`reaching`](Self::reaching) gives, if that is known already.
    pub fn finished_reaching(&self, offset: usize) -> Option<Option<Reaching>> {
        self.runs.lock().get(&offset)?.get().cloned()
    }

    fn language(&self) -> Language {
        *self.language.get_or_init(|| {
            let (text, formats) = (self.tree().text(), Formats::default());
            match (&*self.extension, formats.of_file(&self.extension, text).is_native()) {
                ("xml", _) if !formats.claim("xml", &|| text.into()) => Language::Unrelated,
                ("ta", true) => Language::Unrelated,
                (_, true) => Language::Native,
                (_, false) => Language::Foreign,
            }
        })
    }

    fn with_base(
        text: Text,
        extension: Arc<str>,
        base: Option<(Arc<LazyTree>, Change)>,
    ) -> Snapshot {
        let lazy = LazyTree { text: text.clone(), tree: OnceLock::new(), base: Mutex::new(base) };
        Snapshot {
            text,
            offered: Arc::default(),
            extension,
            language: OnceLock::new(),
            lazy: Arc::new(lazy),
            names: OnceLock::new(),
            analysis: OnceLock::new(),
            runs: Mutex::default(),
        }
    }
}

impl LazyTree {
    fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| {
            let base = self.base.lock().take();
            let Some((older, Change { old, new_len })) = base else {
                return tpda_syntax::parse(self.text.slice(0..self.text.len()));
            };
            let mut tree = older.tree().clone();
            // As the only holder of the old tree, the edit need not copy it.
            drop(older);
            tree.edit(old.clone(), &self.text.slice(old.start..old.start + new_len));
            tree
        })
    }
}
