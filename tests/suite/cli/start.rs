//! `ballroots roots --start` and `--refinement`.

use super::run;

const SQUARE_ROOT_OF_TWO: &str = "1.4142135623730950488016887242096980785696";

#[test]
fn an_earlier_answer_or_any_guesses_serve_as_a_start() {
    let earlier = |f, format| run(&["roots", "-p", f, "--format", format], "").complete();
    for start in [earlier("x^2 - 2", "json"), earlier("x^2 - 2.01", "csv"), "1+i\n1\n1\n".into()] {
        let answer =
            run(&["roots", "-p", "x^2 - 2", "--start", "-", "--digits", "50", "--stats"], start);
        assert!(answer.err.contains(" start "), "{answer:?}");
        assert_eq!(answer.complete().matches(SQUARE_ROOT_OF_TWO).count(), 2);
    }
    run(&["roots", "-p", "x^2 - 2", "--start", "-"], "1\n2..3\n").refused("line 2");
}

#[test]
fn every_refinement_can_be_chosen() {
    for how in ["newton", "fixed-newton", "intervals"] {
        let text =
            run(&["roots", "-p", "x^2 - 2", "--digits", "50", "--refinement", how], "").complete();
        assert_eq!(text.matches(SQUARE_ROOT_OF_TWO).count(), 2);
    }
}
