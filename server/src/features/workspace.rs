//! Symbols of the open documents, and of the other models in the workspace's folders.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::{SymbolInformation, Url};
use tpda_syntax::limits;
use walkdir::WalkDir;

use super::{matches_query, symbols};
use crate::capabilities::Capabilities;
use crate::snapshot::Snapshot;
use crate::text::Text;
use crate::view::View;

/// Nothing is indexed, so one query looks at no more than this: a workspace may be a home folder.
const MAX_ENTRIES: usize = 50_000;
const MAX_BYTES: u64 = limits::FILE_SIZE as u64;
const MAX_SYMBOLS: usize = 500;

pub fn symbols(
    mut views: Vec<View>,
    folders: &[Url],
    client: Capabilities,
    query: &str,
) -> Vec<SymbolInformation> {
    let client = Capabilities { later_symbol_kinds: client.later_workspace_kinds, ..client };
    let search = |uri: &Url, snapshot: &Snapshot| -> Vec<_> {
        let found = symbols::all(snapshot).filter(|symbol| matches_query(&symbol.name, query));
        found.take(MAX_SYMBOLS).map(|symbol| symbol.information(uri, snapshot, client)).collect()
    };
    views.retain(|view| view.snapshot.is_native());
    views.sort_by(|a, b| a.uri().cmp(b.uri()));
    let open = views.iter().flat_map(|view| search(view.uri(), &view.snapshot));

    let mut seen: HashSet<_> =
        views.iter().filter_map(|view| view.uri().to_file_path().ok()).collect();
    let mut room = MAX_BYTES;
    let on_disk = models(folders).filter(|path| seen.insert(path.clone())).filter_map(|path| {
        room = room.checked_sub(path.metadata().ok()?.len())?;
        Some(search(&Url::from_file_path(&path).ok()?, &read(&path, client)?))
    });
    open.chain(on_disk.flatten()).take(MAX_SYMBOLS).collect()
}

fn models(folders: &[Url]) -> impl Iterator<Item = PathBuf> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules" || name == "target")
    };
    let walk =
        move |folder| WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_wanted);
    let entries = folders.iter().filter_map(|uri| uri.to_file_path().ok()).flat_map(walk);
    let files = entries.take(MAX_ENTRIES).flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(walkdir::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|it| it == "tpda"))
}

fn read(path: &Path, client: Capabilities) -> Option<Snapshot> {
    let (text, _) = tpda_syntax::decode(&std::fs::read(path).ok()?).ok()?;
    Some(Snapshot::new(Text::new(&text, client.encoding)))
}
