//! The `primaryLocationLineHash`, by which code scanning follows a result when its line moves.
//!
//! GitHub's upload action computes it too and warns if ours differs, so this must give the same:
//! a polynomial hash of the text from the line's start, and a count of the lines with that hash.

/// So many UTF-16 units are hashed, blanks aside.
const LENGTH: usize = 100;
const BASE: u64 = 37;

/// The hash of each line.
pub(super) struct Fingerprints(Vec<u64>);

impl Fingerprints {
    pub fn of(text: &str) -> Fingerprints {
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace([' ', '\t'], "");
        let units: Vec<u16> = text.encode_utf16().chain([u16::MAX]).chain([0; LENGTH]).collect();
        let ends = units.iter().zip(1..).filter(|it| *it.0 == u16::from(b'\n'));
        let hash = |start: usize| {
            let add = |hash: u64, &unit: &u16| hash.wrapping_mul(BASE).wrapping_add(unit.into());
            units[start..start + LENGTH].iter().fold(0, add)
        };
        Fingerprints([0].into_iter().chain(ends.map(|(_, next)| next)).map(hash).collect())
    }

    /// Lines count from 0.
    pub fn of_line(&self, line: usize) -> String {
        let hash = self.0[line];
        format!("{hash:x}:{}", self.0[..=line].iter().filter(|&&it| it == hash).count())
    }
}
