//! Unions of two zones. All matrices here are tight and have the same clocks.

use super::Bound;

/// Makes `zone` the least zone that holds both it and `other`.
pub fn hull<T: Bound>(zone: &mut [T], other: &[T]) {
    zone.iter_mut().zip(other).for_each(|(bound, &other)| *bound = other.max(*bound));
}

/// Fills `least` with entries that a matrix must cover to touch or overlap `zone`.
pub fn reach_of<T: Bound>(zone: &[T], least: &mut Vec<T>) {
    let size = zone.len().isqrt();
    least.clear();
    least.extend(
        (0..size)
            .flat_map(|i| (0..size).map(move |j| zone[j * size + i]))
            .map(|bound| if bound == T::INFINITE { T::LEAST } else { bound.negated() }),
    );
}

/// Buffers for [`Merger::is_convex`].
#[derive(Default)]
pub struct Merger {
    /// For each of the two zones, the entries that their hull loosens.
    loosened: [Vec<(usize, usize)>; 2],
}

impl Merger {
    /// Whether the hull of `a` and `b` adds nothing to them. That is so if each part of it that
    /// breaks a bound of `a` keeps all the bounds of `b`.
    pub fn is_convex<T: Bound>(&mut self, a: &[T], b: &[T]) -> bool {
        let size = a.len().isqrt();
        self.loosened.iter_mut().for_each(Vec::clear);
        for (i, (a, b)) in a.chunks_exact(size).zip(b.chunks_exact(size)).enumerate() {
            for j in (0..size).filter(|&j| a[j] != b[j]) {
                self.loosened[usize::from(a[j] > b[j])].push((i, j));
            }
        }
        let hull = |i: usize, j: usize| a[i * size + j].max(b[i * size + j]);
        self.loosened[0].iter().all(|&(i, j)| {
            let broken = a[i * size + j].negated();
            self.loosened[1].iter().all(|&(p, q)| {
                let first = broken.plus(hull(p, j));
                first != T::INFINITE && first.plus(hull(i, q)) <= b[p * size + q]
            })
        })
    }
}
