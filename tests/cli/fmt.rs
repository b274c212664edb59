use std::fs;

use crate::support::{Folder, saved_forms, tpda};

const UNTIDY: &str = "// Café.\ninitial   state p ;\np->p;\n";
const TIDY: &str = "// Café.\ninitial state p;\np -> p;\n";

#[test]
fn formats_standard_input() {
    for text in [UNTIDY, TIDY] {
        assert_eq!(tpda("fmt -", text).status(0).all(), TIDY);
    }
}

#[test]
fn check_lists_files_and_changes_none() {
    let folder = Folder::with(&[("a.tpda", UNTIDY), ("b.tpda", TIDY)]);
    assert_eq!(folder.tpda("fmt --check a.tpda b.tpda").status(1).all(), "a.tpda: not formatted\n");
    assert_eq!(folder.read("a.tpda"), UNTIDY);
    folder.tpda("fmt .").status(0);
    assert_eq!(folder.read("a.tpda"), TIDY);
    folder.tpda("fmt --check .").status(0);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn leaves_alone_what_it_cannot_read() {
    let files = [("a.tpda", "state  p\nstate q;"), ("b.tck", "system:s\n"), ("c.tpda", UNTIDY)];
    let folder = Folder::with(&files);
    folder.tpda("fmt a.tpda b.tck c.tpda").status(2).says("syntax-error").says("tpda import");
    assert_eq!(files.map(|(name, _)| folder.read(name)), [files[0].1, files[1].1, TIDY]);
}

#[test]
fn keeps_the_encoding_and_the_line_ends() {
    let folder = Folder::with(&[]);
    for (untidy, tidy) in saved_forms(UNTIDY).into_iter().zip(saved_forms(TIDY)) {
        folder.write("a.tpda", untidy);
        folder.tpda("fmt a.tpda").status(0);
        assert_eq!(fs::read(folder.path("a.tpda")).unwrap(), tidy);
    }
}

#[cfg(unix)]
#[test]
fn keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(&[("real/a.tpda", UNTIDY), ("locked.tpda", UNTIDY)]);
    for (name, mode) in [("real/a.tpda", 0o640), ("locked.tpda", 0o444)] {
        fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }
    symlink("real/a.tpda", folder.path("link.tpda")).unwrap();
    folder.tpda("fmt locked.tpda link.tpda").status(2).says("read-only");
    assert!(folder.path("link.tpda").is_symlink());
    assert_eq!([folder.read("real/a.tpda"), folder.read("locked.tpda")], [TIDY, UNTIDY]);
    assert_eq!(folder.path("real/a.tpda").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
