use super::*;
use crate::Budget;
use crate::base::meter::Meter;
use crate::lower::from_text;
use crate::search::region::constants::Constants;

const REFERENCE: Item = Item::REFERENCE;
const X1: Item = Item::clock(0);
const X2: Item = Item::clock(1);
const SYMBOL: Item = Item::clock(2);

fn word(sets: &[&[(Item, i64)]]) -> Region {
    let mut region = Region::of_clocks([Entry::Absent; 2].into_iter());
    region.entries[REFERENCE.0] = Entry::Absent;
    for (set, items) in sets.iter().enumerate() {
        for &(item, value) in *items {
            if item == SYMBOL {
                region.add_symbol(0);
            }
            region.entries[item.0] = Entry::Placed { value, set: set as u32 };
        }
    }
    Region { sets: sets.len() as u32, ..region }
}

fn constants() -> Constants {
    let text = "clock x1, x2; symbol a; initial state p;
        p -> p when x1 <= 5 && x2 >= 1000 do pop a in [1, inf); p -> p do pop a in [0, 5];";
    let model = from_text(text).unwrap();
    Constants::new(&model, &mut Meter::new(&Budget::default(), &mut |_| {})).unwrap()
}

/// Without the shadows of symbols.
fn figure_1() -> (Region, Region) {
    let r1 = word(&[
        &[(REFERENCE, 0)],
        &[(SYMBOL, 1), (REFERENCE.shadow(), 1)],
        &[(X1, 4)],
        &[(X2, 3), (X1.shadow(), 5)],
        &[(X2.shadow(), 3)],
    ]);
    let r2 = word(&[
        &[(REFERENCE.shadow(), 0), (REFERENCE, 0)],
        &[(X1.shadow(), 4), (X1, 4)],
        &[(X2.shadow(), 3), (X2, 3)],
        &[(SYMBOL, 0)],
    ]);
    (r1, r2)
}

fn products(lower: &Region, upper: &Region) -> Vec<Region> {
    let (mut found, mut upper) = (Vec::new(), upper.clone());
    upper.keep_symbols(0);
    let mut collect = |region| -> Result<(), ()> {
        found.push(region);
        Ok(())
    };
    lower.clone().products(&upper, &mut collect).unwrap();
    found
}

#[test]
fn figure_1_of_the_paper_is_a_push() {
    let (r1, r2) = figure_1();
    let (below, mut above) = r1.clone().make();
    let item = above.add_symbol(0);
    let age = Interval { first: 0, last: 2 };
    let made: Vec<Region> = above.assign(item, age, constants().age(0)).collect();
    assert_eq!(below, r1);
    assert!(made.contains(&r2));
    // Ages 0 and 1, the fractions of the two clocks, and the three gaps around those.
    assert_eq!(made.len(), 7);
}

#[test]
fn a_pop_right_after_a_push_restores_the_region() {
    let (r1, r2) = figure_1();
    assert_eq!(products(&r1, &r2), [r1]);
}

#[test]
fn a_pop_after_a_delay_ages_the_region_below() {
    let (r1, r2) = figure_1();
    let later = r2.after_delay().unwrap();
    assert!(r1.supports(&later).is_none());
    // The shadow of x2 comes after all that the upper region knows, so it may have reached 4.
    let ages: Vec<_> =
        products(&r1, &later).iter().map(|r| r.entries[X2.shadow().0].half_units()).collect();
    assert_eq!(ages, [Some(7), Some(8), Some(9)]);
}

#[test]
fn a_push_onto_no_running_age_makes_no_shadows() {
    let region = word(&[&[(REFERENCE, 0)], &[(X1, 4)]]);
    assert_eq!(region.clone().make(), (word(&[&[]]), region));
}

#[test]
fn delays_carry_a_clock_to_the_next_integer() {
    let start = word(&[&[(REFERENCE, 0), (X1, 0)], &[(X2, 5)]]);
    let delays: Vec<_> = std::iter::successors(Some(start), Region::after_delay).take(5).collect();
    assert_eq!(delays[1], word(&[&[(REFERENCE, 0)], &[(X1, 0)], &[(X2, 5)]]));
    assert_eq!(delays[2], word(&[&[(REFERENCE, 0), (X2, 6)], &[(X1, 0)]]));
    assert_eq!(delays[4], word(&[&[(REFERENCE, 0), (X1, 1)], &[(X2, 6)]]));
}

#[test]
fn a_clock_past_its_cuts_leaves_the_word_and_the_first_set_stays() {
    let mut region = word(&[&[(X1, 6)], &[(X2, 0)]]);
    region.settle(&constants().outlook(&[0]));
    let mut expected = word(&[&[], &[(X2, 0)]]);
    expected.entries[X1.0] = Entry::Settled(11);
    assert_eq!(region, expected);
}

#[test]
fn the_suffix_tells_apart_only_values_near_a_cut() {
    let mut region = Region::initial(2);
    region.start_control_clock();
    let constants = constants();
    let values: Vec<_> = region
        .assign(X2, Interval::ALL, constants.outlook(&[0]).clock(1))
        .map(|region| region.entries[X2.0].half_units().unwrap())
        .collect();
    assert_eq!(values, [0, 1998, 1999, 2000]);
}

#[test]
fn values_fall_into_their_region() {
    let sixths = |count: i64| &Rational::from(count) / &Rational::from(6);
    let region = Region::around(&[sixths(11), sixths(13)]);
    assert_eq!(region, word(&[&[(REFERENCE, 0)], &[(X2, 2)], &[(X1, 1)]]));
}

#[test]
fn packing_keeps_a_region() {
    let mut large = word(&[&[], &[(X1, 1_000_000_000_000)]]);
    large.entries[X2.0] = Entry::Settled(2_000_000_000_001);
    for region in [figure_1().0, large, Region::any(3)] {
        let mut bytes = Vec::new();
        region.pack(&mut bytes);
        assert_eq!(Region::unpack(&bytes), region);
    }
}
