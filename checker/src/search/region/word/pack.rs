//! A compact form that is equal for equal regions: mostly a byte or two for each item.

use smallvec::SmallVec;

use super::{Entry, Region};

/// An entry's first number has its variant in this many low bits.
const TAG_BITS: u32 = 2;

impl Region {
    pub fn pack(&self, bytes: &mut Vec<u8>) {
        let mut write = |mut number: u64| {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        };
        write(self.symbols.len() as u64);
        self.symbols.iter().for_each(|&symbol| write(symbol as u64));
        for entry in &self.entries {
            match *entry {
                Entry::Absent => write(0),
                Entry::Settled(at) => write((at as u64) << TAG_BITS | 1),
                Entry::AtLeast(at) => write((at as u64) << TAG_BITS | 2),
                Entry::Placed { value, set } => {
                    write(u64::from(set) << TAG_BITS | 3);
                    write(value as u64);
                }
            }
        }
    }

    pub fn unpack(bytes: &[u8]) -> Region {
        let read = |digits: &[u8]| {
            digits.iter().rfold(0, |number, digit| number << 7 | i64::from(digit & 0x7f))
        };
        let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(read);
        let count = numbers.next().unwrap_or(0) as usize;
        let symbols = numbers.by_ref().take(count).map(|symbol| symbol as usize).collect();
        let mut region = Region { entries: SmallVec::new(), symbols, sets: 1 };
        while let Some(number) = numbers.next() {
            let rest = number >> TAG_BITS;
            region.entries.push(match number - (rest << TAG_BITS) {
                0 => Entry::Absent,
                1 => Entry::Settled(rest),
                2 => Entry::AtLeast(rest),
                _ => {
                    region.sets = region.sets.max(rest as u32 + 1);
                    Entry::Placed { value: numbers.next().unwrap_or(0), set: rest as u32 }
                }
            });
        }
        region
    }
}
