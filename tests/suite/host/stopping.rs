//! A stop takes effect at once, keeps what is proven, and leaves nothing false behind.
//!
//! Work is counted in bytes allocated, and the cancel comes after a given amount of it, so no test
//! here depends on the clock.

use ballroots::ball::{Disc, Dyadic, Magnitude, Point};
use ballroots::factor::{Factorizer, Method};
use ballroots::formats::{Family, OutputFormat, Reader};
use ballroots::{
    Approximation, Backend, Cancellation, Error, Number, Polynomial, Roots, Shortfall, Solver,
};

const MB: u64 = 1_000_000;

/// Runs `job` on one thread, which does all the counted work.
fn alone<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(job)
}

/// Cancels `job` after `work`, and gives its result with the work that it did after that.
fn cancelled<T>(work: u64, job: impl FnOnce(Solver) -> T) -> (T, u64) {
    let token = Cancellation::new();
    let solver = Solver::new().cancellation(token.clone());
    test_host::work_after(work, &move || token.cancel(), || job(solver))
}

/// Each job would take thousands of times the work that it is allowed after the cancel.
#[track_caller]
fn assert_stops(after: u64, job: impl FnOnce(Solver) -> Option<Shortfall> + Send) {
    let (reason, overrun) = alone(|| cancelled(after, job));
    assert_eq!(reason, Some(Shortfall::Cancelled));
    assert!(overrun < 50 * MB, "{overrun} bytes of work after the cancel");
}

fn parse<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

fn random(degree: usize) -> Polynomial {
    Reader::new().read(Family::Hyperbolic.pol_text(degree, 1).unwrap().as_bytes()).unwrap().value
}

fn reason<T>(outcome: Result<T, Error>) -> Option<Shortfall> {
    if let Err(Error::Stopped(reason)) = outcome { Some(reason) } else { None }
}

#[test]
fn constants_stop() {
    for point in ["pi", "exp(1/3)", "sqrt(2) + 1/pi"] {
        assert_stops(20 * MB, |solver| {
            solver.digits(3_000_000).evaluate(&parse("x"), &[parse(point)]).unwrap().shortfall()
        });
    }
}

#[test]
fn reading_stops() {
    let list = "1.5\n".repeat(3_000_000);
    for text in ["(x+1)^30000 - (x+1)^30000", "legendre(90000, x)^2 - legendre(90000, x)^2", &list]
    {
        assert_stops(5 * MB, |solver| {
            reason(solver.interruptible(|| Reader::new().read(text.as_bytes())))
        });
    }
}

#[test]
fn exact_algebra_stops_and_keeps_the_roots_that_are_placed() {
    let (f, region) = (parse("x^6000 - 1"), parse("box:0.5,2,-2,2"));
    assert_stops(100 * MB, |solver| {
        let count = solver.count(&f, &region).unwrap();
        assert_eq!((count.inside, count.outside, count.undecided), (1999, 3999, 2));
        count.shortfall()
    });
}

#[test]
fn factors_stop_and_are_kept_when_only_their_fractions_are_missing() {
    let f = random(2000);
    let (_, for_factors) = alone(|| test_host::work_of(|| Solver::new().bits(120).solve(&f)));
    assert_stops(2 * for_factors, |solver| {
        let fractions = Factorizer::new(solver).partial_fractions(parse("x^200000 + pi"));
        let answer = fractions.factor(&f).unwrap();
        assert_eq!(answer.factors().len(), 2000);
        answer.shortfall()
    });
    for method in [Method::Roots, Method::Newton, Method::Circles] {
        assert_stops(100 * MB, |solver| {
            let split = Factorizer::new(solver.digits(1000).region(parse("unit")));
            split.method(method).factor(&f).unwrap().shortfall()
        });
    }
}

#[test]
fn big_floats_stop_at_a_high_degree() {
    let (f, points) = (random(20_000), vec![parse::<Number>("0.6 + 0.8i"); 5000]);
    for after in [10 * MB, 100 * MB] {
        assert_stops(after, |solver| solver.backend(Backend::Astro).solve(&f).unwrap().shortfall());
        assert_stops(after, |solver| solver.digits(100).evaluate(&f, &points).unwrap().shortfall());
    }
}

#[test]
fn printing_stops_and_a_shortened_answer_holds_the_roots() {
    let f = parse("(x^2 - 2)(3x - 1)(3x - 1 - 1e-150000)");
    let roots = Solver::new().digits(200_000).solve(&f).unwrap();
    assert_stops(MB, |solver| {
        reason(solver.interruptible(|| roots.write(OutputFormat::Json, &mut Vec::new())))
    });
    let short = roots.shortened(Shortfall::Timeout);
    // Fewer digits cannot tell the two roots near 1/3 apart.
    assert_eq!((short.len(), short.shortfall()), (2, Some(Shortfall::Timeout)));
    for (short, long) in short.iter().zip([&roots[0], &roots[3]]) {
        assert!(short.disc().surely_contains(long.disc()) && short.radius() > long.radius());
    }
}

/// The roots of [`CROWDED`], as multiples of 2^-70, with their multiplicities.
fn crowded_roots() -> Vec<(Disc, usize)> {
    let root = |re: i128, im: i128, count| {
        let part = |x: i128| Dyadic::from_parts(x < 0, &x.unsigned_abs().to_le_bytes(), -70);
        (Point { re: part(re), im: part(im) }.into(), count)
    };
    let one = 1 << 70;
    let mut roots = vec![root(0, one, 2), root(0, -one, 2), root(one + 1, 0, 1), root(0, 0, 3)];
    roots.extend((1..=12).map(|k| root(k * one / 4, 0, 1)));
    roots
}

const CROWDED: &str = "(x^2 + 1)^2 (x - 1 - 2^-70) x^3 (4x-1)(4x-2)(4x-3)(4x-4)(4x-5)(4x-6)(4x-7)\
    (4x-8)(4x-9)(4x-10)(4x-11)(4x-12)";

fn assert_true(roots: &Roots, known: &[(Disc, usize)]) {
    for root in roots {
        let within = known.iter().filter(|(point, _)| !root.disc().surely_misses(point));
        assert_eq!(within.map(|(_, count)| count).sum::<usize>(), root.multiplicity(), "{root}");
    }
    assert!(!roots.is_complete() || roots.len() == known.len());
}

/// The same polynomial and the same point serve every call, so a cache that a stop had spoilt
/// would show in a later one.
#[test]
fn a_stop_at_any_moment_leaves_only_true_claims() {
    let (known, unit, pi) = (crowded_roots(), parse("unit"), [parse::<Number>("pi")]);
    for f in [parse::<Polynomial>(CROWDED), parse(&format!("{CROWDED} + x - x"))] {
        let value = Solver::new().digits(20_000).evaluate(&f, &[parse("pi")]).unwrap()[0].clone();
        let jobs: [&(dyn Fn(Solver) -> bool + Sync); 4] = [
            &|solver| {
                let roots = solver.digits(3000).solve(&f).unwrap();
                assert_true(&roots, &known);
                roots.is_complete()
            },
            &|solver| {
                let count = solver.count(&f, &unit).unwrap();
                assert!(count.inside <= 6 && count.boundary <= 5 && count.outside <= 9);
                count.is_complete()
            },
            &|solver| {
                let values = solver.digits(20_000).evaluate(&f, &pi).unwrap();
                assert!(!values[0].surely_misses(&value));
                values.is_complete()
            },
            &|solver| {
                let factorizer = Factorizer::new(solver.digits(1000)).method(Method::Newton);
                let answer = factorizer.partial_fractions(parse("1")).factor(&f).unwrap();
                for factor in answer.factors().iter().filter(|factor| factor.degree() == 1) {
                    let Disc { centre, radius } = &factor.coefficients()[0];
                    let centre = Point { re: -&centre.re, im: -&centre.im };
                    let root = Disc { centre, radius: *radius };
                    assert!(known.iter().any(|(point, _)| !root.surely_misses(point)));
                }
                answer.is_complete()
            },
        ];
        for job in jobs {
            let moments = std::iter::successors(Some(1000), |work| Some(work * 5 / 4));
            let stops = alone(|| moments.take(80).position(|work| cancelled(work, job).0));
            assert!(stops.is_some_and(|stops| stops > 5), "{stops:?}");
        }
    }
}

#[test]
fn a_stop_does_not_spoil_an_approximation() {
    let f = Polynomial::from_ascending(vec![1; 3000]).unwrap();
    let (approximation, one) = (Approximation::new(&f, 150).unwrap(), Number::ONE);
    let (stopped, _) = alone(|| cancelled(MB, |s| s.interruptible(|| approximation.jet(&one))));
    assert!(stopped.map_or(true, |jet| !jet.slope.radius.is_finite()));
    let slope = approximation.jet(&one).slope;
    assert!(!slope.surely_misses(&Point::from(Dyadic::from(2999 * 1500)).into()));
    assert!(slope.radius < Magnitude::pow2(-120));
}

#[test]
fn a_job_that_cannot_fit_is_refused_or_stops() {
    let solver = Solver::new().max_memory(100 * MB);
    let (error, work) = test_host::work_of(|| solver.solve(&parse("x^10000000 - 1")).unwrap_err());
    assert!(matches!(error, Error::Memory { needed, .. } if needed > 1000 * MB) && work < MB);
    assert!(matches!(solver.radii(&parse("(x - 1)^33554432")), Err(Error::Memory { .. })));
    let count = solver.count(&parse("x^33554432 - 2"), &parse("unit")).unwrap();
    assert_eq!(count.shortfall(), Some(Shortfall::Memory));
    // The degree alone is no reason to refuse.
    assert_eq!(solver.solve(&parse("(x - 1)^33554432")).unwrap()[0].multiplicity(), 1 << 25);
}
