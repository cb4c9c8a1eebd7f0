//! Any accepted input works on a small stack, however deeply it is nested.

use ballroots::formats::{Order, Reader};
use ballroots::quadrature::{Gauss, Weight};
use ballroots::{Error, Function, Limit, Number, Solver, Threads};

const STACK_BYTES: usize = 128 << 10;

/// Runs `work` on a small stack and without other threads. An overflow ends the whole process.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(|| Threads::new(1).run(work)).unwrap().join().unwrap();
}

fn nested(before: &str, inside: &str, after: &str, depth: usize) -> String {
    before.repeat(depth) + inside + &after.repeat(depth)
}

#[test]
fn deep_expressions_are_read_solved_shown_and_dropped() {
    on_small_stack(|| {
        for (text, degree) in [
            (nested("(", "x", "+1)*x", 255), 256),
            (nested("-(", "(x+1)^2", "+1)*2", 254), 2),
            (nested("3(", "legendre(3, x)", ") - 1", 254), 3),
            (nested("-(", "iterate(p^2 + x, x, 3)", " + 1)", 250), 8),
            (nested("chebyshev(1, 1 - ", "x", ")", 255), 1),
            (format!("x - {}", nested("sqrt(2 + ", "3", ")", 255)), 1),
            (format!("x - {}", nested("1/(pi - ", "1", ")", 255)), 1),
            (format!("x - {}", nested("cos(", "1", ")", 100)), 1),
            (format!("x - {}", nested("1^", "1", "", 255)), 1),
            (format!("x - {}2", "√".repeat(255)), 1),
            (nested("x + 1/(", "x", ")", 20), 21),
            (format!("(root-obj {} 1)", nested("(+ 1 ", "x", ")", 250)), 1),
            (format!("[1, {}]", nested("sqrt(", "5", ")", 255)), 1),
        ] {
            let read = Reader::new().order(Order::Ascending).read_rational(text.as_bytes());
            let f =
                read.unwrap_or_else(|error| panic!("{text}: {error}")).value.numerator().clone();
            assert!(!format!("{f} {f:?}").is_empty());
            let roots = Solver::new().digits(40).solve(&f).unwrap();
            assert!(roots.is_complete() && roots.degree() == degree, "{text}");
            assert_eq!(Solver::new().evaluate(&f, &[Number::I]).unwrap().len(), 1);
            assert!(Solver::new().count(&f, &"disc:0,0,0.37".parse().unwrap()).is_ok());
        }
    });
}

#[test]
fn functions_and_rules_fit() {
    on_small_stack(|| {
        for (text, region, count) in [
            (nested("sin(", "x", ")", 250), "interval:1,4", 1),
            (nested("sqrt(2 + ", "x", ")", 100) + " - x", "interval:1,3", 1),
            ((1..2000).map(|k| format!("x/{k} + ")).collect::<String>() + "sin(x)", "unit", 1),
            ("x log(x) + 0.2".into(), "interval:0,inf", 2),
            ("cos(x^2 - 2) - 1".into(), "disc:1.4,0,0.2", 1),
            ("tan(z) - z".into(), "box:-10,10,-3,3", 5),
        ] {
            let f: Function = text.parse().unwrap();
            let zeros = Solver::new().digits(40).zeros(&f, &region.parse().unwrap()).unwrap();
            assert!(zeros.is_complete() && zeros.len() == count, "{text}");
        }
        let rule = Gauss::new(Weight::laguerre(1).unwrap(), 100).unwrap();
        for digits in [10, 50] {
            assert!(Solver::new().digits(digits).gauss(&rule).unwrap().is_complete());
        }
    });
}

#[test]
fn the_deepest_text_that_stays_on_the_callers_stack_fits() {
    on_small_stack(|| {
        for depth in 1..10 {
            let text = format!("np.roots([1, {}])", nested("-tan(2*", "1", ")", depth));
            assert_eq!(Reader::new().read(text.as_bytes()).unwrap().value.degree(), 1);
            let text = format!("x - {}", nested("-Fraction(2*", "root(x^3 - 2, 1)", ", 3)", depth));
            assert_eq!(Reader::new().read(text.as_bytes()).unwrap().value.degree(), 1);
        }
    });
}

#[test]
fn deeper_nesting_is_refused() {
    on_small_stack(|| {
        for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("2^", ""), ("√", "")] {
            for inside in ["x", "1, 2, 3"] {
                let text = nested(open, inside, close, 20_000);
                let error = Reader::new().read(text.as_bytes()).unwrap_err();
                let is_chain_in_list = close.is_empty() && inside != "x";
                assert!(
                    is_chain_in_list || *error.without_place() == Error::Limit(Limit::Nesting),
                    "{open}: {error}"
                );
            }
        }
    });
}
