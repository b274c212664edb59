use expect_test::expect;
use fastrand::Rng;
use tpda_syntax::{format, parse};

use crate::samples::{self, MODELS};

#[test]
fn the_samples_are_in_the_standard_layout() {
    for model in MODELS {
        assert_eq!(format(model).unwrap(), model);
    }
}

#[test]
fn spacing_and_indentation_are_made_even() {
    let text = "\n\n  // Title  \n\n\n\nconst N=-1+ 2*( 3-1 );clock x ,y [ 2 ] ;   // Why\n\
        process P [i in 1 .. N]\n{\n\n/* a */ initial state p ;\n@ allow ( zeno )\ngo :p->p\n\
        // Only then\nwhen x∈( 0 , ∞ )&&! n do if n{\nn:=0\n}else{ } ;\n\n// Last\n\n}sync P[ 1 ] . go ?;";
    expect![[r#"
        // Title

        const N = -1 + 2 * (3 - 1);
        clock x, y[2]; // Why
        process P[i in 1..N]
        {
          /* a */ initial state p;
          @allow(zeno)
          go: p -> p
            // Only then
            when x ∈ (0, ∞) && !n do if n {
              n := 0
            } else {};

          // Last
        }
        sync P[1].go?;
    "#]]
    .assert_eq(&format(text).unwrap());
    assert_eq!(format(" \n\n").unwrap(), "");
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    for line_end in ["\r\n", "\r"] {
        let text = "\u{FEFF}// a\nclock x;clock y;\n\n\n/* b\n*/\nstate p;".replace('\n', line_end);
        let expected =
            "\u{FEFF}// a\nclock x;\nclock y;\n\n/* b\n*/\nstate p;\n".replace('\n', line_end);
        assert_eq!(format(&text).unwrap(), expected);
    }
}

#[test]
fn only_a_syntax_error_is_refused() {
    for text in ["clock x", "process P {", "# note", "}"] {
        assert_eq!(format(text).unwrap_err().len(), 1, "{text}");
    }
    assert_eq!(format("p->q;").unwrap(), "p -> q;\n");
}

#[test]
fn formatting_keeps_every_token_and_doc_comment_and_is_idempotent() {
    let docs = |text: &str| parse(text).items().map(|item| item.doc()).collect::<Vec<_>>();
    for seed in 0..300 {
        let text = samples::scatter(&mut Rng::with_seed(seed), MODELS[seed as usize % 2]);
        let formatted = format(&text).unwrap();
        assert_eq!(samples::tokens(&formatted), samples::tokens(&text), "seed {seed}");
        assert_eq!(docs(&formatted), docs(&text), "seed {seed}");
        assert_eq!(format(&formatted).unwrap(), formatted, "seed {seed}");
    }
}
