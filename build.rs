//! Tells the tests whether the published models are at hand. Without them, theirs are ignored.

const PEERS: &str = "../shared/peers";

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_peers)");
    println!("cargo::rerun-if-changed=build.rs");
    // Watching a path that is missing would rebuild the command every time.
    if std::path::Path::new(PEERS).is_dir() {
        println!("cargo::rerun-if-changed={PEERS}");
        println!("cargo::rustc-cfg=has_peers");
    }
}
