use super::*;
use crate::model::End;

const REFERENCE: Item = Item::REFERENCE;
const SYMBOL: Item = Item::SYMBOL;
const X1: Item = Item::clock(0);
const X2: Item = Item::clock(1);

fn word(sets: &[&[(Item, u64)]]) -> Region {
    let mut region = Region::empty(Item::clock(2).0);
    for (index, set) in sets.iter().enumerate() {
        set.iter().for_each(|&(item, value)| region.put(item, value, index as u32));
    }
    Region { sets: sets.len() as u32, ..region }
}

fn ceilings() -> Ceilings {
    Ceilings::new(5, &[5, 5])
}

fn figure_1() -> (Region, Region) {
    let r1 = word(&[
        &[(REFERENCE, 0)],
        &[(SYMBOL, 1), (REFERENCE.shadow(), 1)],
        &[(SYMBOL.shadow(), 2), (X1, 4)],
        &[(X2, 3), (X1.shadow(), 5)],
        &[(X2.shadow(), 3)],
    ]);
    let r2 = word(&[
        &[(REFERENCE.shadow(), 0), (REFERENCE, 0)],
        &[(SYMBOL.shadow(), 1)],
        &[(X1.shadow(), 4), (X1, 4)],
        &[(X2.shadow(), 3), (X2, 3)],
        &[(SYMBOL, 0)],
    ]);
    (r1, r2)
}

fn products(lower: &Region, upper: &Region) -> Vec<Region> {
    let mut found = Vec::new();
    let injection = lower.supports(upper).unwrap();
    let collect = |region| -> Result<(), ()> {
        found.push(region);
        Ok(())
    };
    lower.product(upper, &injection, collect).unwrap();
    found
}

#[test]
fn figure_1_of_the_paper_is_a_push() {
    let (r1, r2) = figure_1();
    let age = Interval::new(End { value: 0, open: false }, Some(End { value: 1, open: false }));
    let made: Vec<Region> = r1.make(age, &ceilings()).collect();
    assert!(made.contains(&r2));
    // Ages 0 and 1, the three fractions of R1, and the four gaps around those.
    assert_eq!(made.len(), 9);
}

#[test]
fn a_pop_right_after_a_push_restores_the_region() {
    let (r1, r2) = figure_1();
    assert_eq!(products(&r1, &r2), [r1]);
}

#[test]
fn only_the_matching_rotation_supports_a_region_that_has_aged() {
    let (mut r1, r2) = figure_1();
    let later = r2.after_delay(&ceilings());
    assert!(r1.supports(&later).is_none());
    r1.rotate(&ceilings());
    assert!(
        products(&r1, &later).iter().all(|region| region.satisfies(REFERENCE, Interval::point(0)))
    );
}

#[test]
fn delays_carry_a_clock_to_the_next_integer() {
    let start = word(&[&[(REFERENCE, 0), (X1, 0)], &[(X2, 5)]]);
    let delays: Vec<Region> =
        std::iter::successors(Some(start), |region| Some(region.after_delay(&ceilings())))
            .take(5)
            .collect();
    assert_eq!(delays[1], word(&[&[(REFERENCE, 0)], &[(X1, 0)], &[(X2, 5)]]));
    assert_eq!(delays[2], word(&[&[(REFERENCE, 0), (X2, INFINITY)], &[(X1, 0)]]));
    assert_eq!(delays[4], word(&[&[(REFERENCE, 0), (X1, 1)], &[(X2, INFINITY)]]));
}

#[test]
fn the_first_set_stays_when_it_is_emptied() {
    let region = word(&[&[(X1, 1)], &[(X2, 0)]]);
    assert_eq!(region.without(X1), word(&[&[], &[(X2, 0)]]));
    assert_eq!(region.without(X2), word(&[&[(X1, 1)]]));
}

#[test]
fn packing_keeps_a_region() {
    let large = word(&[&[], &[(X1, 1_000_000_000_000)], &[(X2, INFINITY)]]);
    for region in [figure_1().0, large] {
        let mut bytes = Vec::new();
        region.pack(&mut bytes);
        assert_eq!(Region::unpack(&bytes), region);
    }
}
