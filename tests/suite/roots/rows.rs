//! Small polynomials in SIMD lanes: slices of rows, and the short way of a single one.

use ballroots::formats::Order;
use ballroots::num_complex::Complex64;
use ballroots::{
    Backend, Basis, Cancellation, Error, Polynomial, Region, Root, RowFault, Rows, Shortfall,
    Solver, Unfinished,
};
use dashu_ratio::RBig;
use rand_mt::Mt64;

use crate::support::rationals::{Gaussian, rational_bound, with_roots};

type Discs = Vec<(Complex64, f64)>;

pub fn exact(z: Complex64) -> Gaussian {
    Gaussian(z.re.try_into().unwrap(), z.im.try_into().unwrap())
}

/// The discs of each row, without the padding, and the rows that are not complete.
fn solve(solver: &Solver, rows: &[Vec<Complex64>]) -> (Vec<Discs>, Vec<Unfinished>) {
    let (degree, all) = (rows[0].len() - 1, rows.concat());
    let mut centres = vec![Complex64::ZERO; rows.len() * degree];
    let mut radii = vec![0.0; centres.len()];
    let rows = Rows::complex(&all, degree, Order::Ascending);
    let unfinished = solver.solve_rows(rows, &mut centres, &mut radii).unwrap();
    let discs: Discs = centres.into_iter().zip(radii).collect();
    let unpadded = |row: &[(Complex64, f64)]| {
        let (found, padding) = row.split_at(row.partition_point(|disc| !disc.1.is_nan()));
        assert!(
            padding.iter().all(|(z, radius)| z.re.is_nan() && z.im.is_nan() && radius.is_nan())
        );
        found.to_vec()
    };
    (discs.chunks(degree).map(unpadded).collect(), unfinished)
}

fn doubles(roots: &[Root]) -> Discs {
    roots.iter().flat_map(|root| vec![root.to_doubles(); root.multiplicity()]).collect()
}

pub fn uniform(random: &mut Mt64) -> f64 {
    (random.next_u64() >> 11) as f64 / (1u64 << 52) as f64 - 1.0
}

/// Random rows, with each kind that the lanes cannot prove mixed in.
pub fn mixed_rows(random: &mut Mt64, degree: usize, count: usize) -> Vec<Vec<Complex64>> {
    let row = |index: usize| {
        let imaginary = f64::from(index.is_multiple_of(3));
        let mut row: Vec<_> = (0..=degree)
            .map(|_| Complex64::new(uniform(random), imaginary * uniform(random)))
            .collect();
        let mut scale = |bits: f64| 2f64.powi((bits * uniform(random)) as i32);
        match index % 11 {
            1 => row[0] = Complex64::ZERO,
            2 => row[degree] = Complex64::ZERO,
            3 => row.iter_mut().for_each(|c| *c *= scale(40.0)),
            4 => row.iter_mut().for_each(|c| *c *= scale(400.0)),
            5 => row.iter_mut().for_each(|c| *c *= 1e-310),
            6 => row.iter_mut().for_each(|c| *c *= 1e308),
            // A root that is double but for rounding.
            7 if degree > 1 => {
                row[degree - 1..].fill(Complex64::ZERO);
                for _ in 0..2 {
                    (1..=degree).rev().for_each(|k| row[k] = row[k - 1] - row[k] * 0.7);
                    row[0] *= -0.7;
                }
            }
            _ => {}
        }
        row
    };
    (0..count).map(row).collect()
}

/// Checks each disc against the root in its place, known to 40 digits from big floats.
#[track_caller]
fn assert_agrees(discs: &Discs, solver: &Solver, f: &Polynomial) {
    let sharp = solver.clone().backend(Backend::Astro).digits(40).solve(f).unwrap();
    let sharp: Vec<_> = sharp.iter().flat_map(|root| vec![root; root.multiplicity()]).collect();
    assert_eq!(discs.len(), sharp.len(), "{f}");
    let holds = |&(centre, radius): &(Complex64, f64), root: &Root| {
        let distance = (&exact(centre) - &Gaussian::of(&root.disc().centre)).norm();
        let reach = RBig::try_from(radius).unwrap() + rational_bound(root.radius());
        distance <= reach.sqr() && (!f.is_real() || Some(centre.im == 0.0) == root.is_real())
    };
    let mut left = discs.clone();
    for root in sharp {
        let place = left.iter().position(|disc| holds(disc, root));
        left.remove(place.unwrap_or_else(|| panic!("{f}: no disc of {discs:?} holds {root}")));
    }
    // One wide disc ties all real parts that it covers.
    let widest = discs.iter().map(|disc| disc.1).fold(0.0, f64::max);
    for [(a, _), (b, _)] in discs.array_windows() {
        let is_tied = (a.re - b.re).abs() <= 2.0 * widest;
        assert!(a.re < b.re || (is_tied && a.im <= b.im), "{f}: {discs:?}");
    }
    assert!(discs.iter().all(|(z, radius)| *radius <= 1e-10 * z.norm()), "{f}");
}

#[test]
fn rows_agree_with_big_floats_whatever_their_neighbours() {
    let (mut random, solver) = (Mt64::new(19), Solver::new());
    for degree in [1, 2, 3, 4, 5, 7, 8, 9, 16, 32, 33] {
        let mut rows = mixed_rows(&mut random, degree, if degree < 10 { 45 } else { 11 });
        let (answers, unfinished) = solve(&solver, &rows);
        assert_eq!(unfinished, []);
        for (row, discs) in rows.iter().zip(&answers) {
            assert_agrees(discs, &solver, &Polynomial::from_ascending(row).unwrap());
            assert_eq!(solve(&solver, std::slice::from_ref(row)).0[0], *discs);
        }
        rows.reverse();
        assert!(solve(&solver, &rows).0.iter().eq(answers.iter().rev()));
    }
}

/// Roots on a coarse grid, so that the coefficients are doubles and many roots are repeated.
pub fn known_roots(random: &mut Mt64, degree: usize, is_real: bool) -> Vec<Complex64> {
    let mut roots = Vec::new();
    while roots.len() < degree {
        let mut part = || (random.next_u64() % 17) as f64 / 4.0 - 2.0;
        let z = Complex64::new(part(), part());
        match is_real {
            true if z.im <= 0.0 || roots.len() + 1 == degree => roots.push(z.re.into()),
            true => roots.extend([z, z.conj()]),
            false => roots.push(z),
        }
    }
    roots.sort_by(|a, b| (a.re, a.im).partial_cmp(&(b.re, b.im)).unwrap());
    roots
}

pub fn row_with_roots(roots: &[Complex64]) -> Vec<Complex64> {
    let double = |x: &RBig| x.to_f64().value();
    let all = with_roots(&roots.iter().copied().map(exact).collect::<Vec<_>>());
    let row: Vec<_> = all.iter().map(|c| Complex64::new(double(&c.0), double(&c.1))).collect();
    assert!(row.iter().copied().map(exact).eq(all));
    row
}

#[test]
fn known_roots_are_held_in_order_and_on_their_sides() {
    type Contains = fn(&Complex64) -> bool;
    let regions: [(&str, Contains); 6] = [
        ("box:-9,9,-9,9", |_| true),
        ("interval:-inf,inf", |z| z.im == 0.0),
        ("interval:-0.3,1", |z| z.im == 0.0 && (-0.3..=1.0).contains(&z.re)),
        ("upper", |z| z.im >= 0.0),
        ("ring:1,1.3", |z| (1.0..=1.69).contains(&z.norm_sqr())),
        ("disc:0.5,0.25,1.25", |z| (z - Complex64::new(0.5, 0.25)).norm_sqr() <= 1.5625),
    ];
    let mut random = Mt64::new(3);
    for degree in [1, 2, 3, 4, 6, 10] {
        let roots: Vec<_> =
            (0..30).map(|row| known_roots(&mut random, degree, row % 3 > 0)).collect();
        let rows: Vec<_> = roots.iter().map(|roots| row_with_roots(roots)).collect();
        for (name, contains) in regions {
            let region: Region = name.parse().unwrap();
            let solver = Solver::new().region(region.clone());
            let (answers, unfinished) = solve(&solver, &rows);
            assert_eq!(unfinished, []);
            for ((discs, roots), row) in answers.iter().zip(&roots).zip(&rows) {
                let wanted: Vec<_> = roots.iter().copied().filter(contains).collect();
                assert_eq!(discs.len(), wanted.len(), "{name}: {roots:?}");
                for (&(centre, radius), &root) in discs.iter().zip(&wanted) {
                    let distance = (&exact(centre) - &exact(root)).norm();
                    assert!(distance <= RBig::try_from(radius).unwrap().sqr(), "{name}: {roots:?}");
                }
                let f = Polynomial::from_ascending(row).unwrap();
                // Only rows go by the rule of signs on a bounded interval, or stay in lanes with a root at zero.
                let is_another_way = name == "interval:-0.3,1" || row[0] == Complex64::ZERO;
                assert!(is_another_way || doubles(&solver.solve(&f).unwrap()) == *discs);
                let count = solver.count(&f, &region).unwrap();
                assert_eq!((count.inside + count.boundary, count.undecided), (wanted.len(), 0));
            }
        }
    }
}

#[test]
fn rows_of_any_degree_and_with_roots_at_zero_share_a_batch() {
    let (mut random, degree) = (Mt64::new(12), 6);
    let mut all = mixed_rows(&mut random, degree, 150);
    for row in &mut all {
        let [low, high] = [0; 2].map(|_| (random.next_u64() % 4) as usize);
        row[..low].fill(Complex64::ZERO);
        row[degree + 1 - high..].fill(Complex64::ZERO);
    }
    let flat = all.concat();
    for basis in [Basis::Monomial, Basis::Bernstein, Basis::Chebyshev] {
        let rows = Rows::complex(&flat, degree, Order::Ascending).in_basis(&basis);
        for name in ["unit", "left", "interval:0,2", "ring:0.5,3"] {
            let (region, mut counts) = (name.parse().unwrap(), vec![[0; 4]; all.len()]);
            assert_eq!(Solver::new().count_rows(rows, &region, &mut counts).unwrap(), []);
            for (row, counts) in all.iter().zip(counts) {
                let f = Polynomial::from_series(basis.clone(), row).unwrap();
                let known = Solver::new().backend(Backend::Astro).count(&f, &region).unwrap();
                assert_eq!(counts, [known.inside, known.boundary, known.outside, 0], "{name}: {f}");
            }
        }
    }
    for name in ["box:-inf,inf,-inf,1e300", "unit", "interval:0,2", "ring:0.5,3"] {
        let solver = Solver::new().region(name.parse().unwrap());
        let (answers, unfinished) = solve(&solver, &all);
        assert_eq!(unfinished, []);
        for (row, discs) in all.iter().zip(&answers) {
            assert_agrees(discs, &solver, &Polynomial::from_ascending(row).unwrap());
        }
    }
}

#[test]
fn the_short_way_keeps_the_promises_of_the_long_one() {
    let texts = [
        "3x - 1",
        "x^4 + 5x^2 + 4",
        "x^32 - 0.1",
        "x^3 - 0.6x^2 + 0.11x - 0.006",
        "x^2 - 2.0001x + 1.0001",
        "x^2 + pi x + sqrt(2)",
        "x^3 + 1e-400 i x - 2",
    ];
    for f in texts.map(|text| text.parse::<Polynomial>().unwrap()) {
        let roots = f.roots().unwrap();
        assert_eq!((roots.is_complete(), roots.backend(), roots.bits()), (true, "f64", 53));
        assert_agrees(&doubles(&roots), &Solver::new(), &f);
        assert_eq!(roots.iter().all(|root| root.is_real().is_some()), f.is_real());
        for root in roots.iter().filter(|_| f.is_real()) {
            let mirror = root.disc().centre.conj();
            assert!(
                roots
                    .iter()
                    .any(|other| other.disc().centre == mirror && other.radius() == root.radius())
            );
        }
        assert!(Solver::new().digits(30).refine(&roots).unwrap().is_complete());
    }
}

/// The general solver would hide a search in lanes that fails. It alone models its work.
#[test]
fn ordinary_rows_take_the_short_way_at_any_scale() {
    let mut random = Mt64::new(7);
    for (degree, bits) in (1..=32).flat_map(|degree| [0, 9, -9].map(|bits| (degree, bits))) {
        for imaginary in [0.0, 1.0] {
            let term = |k: i32| {
                let c = Complex64::new(uniform(&mut random), imaginary * uniform(&mut random));
                c * 2f64.powi(bits * (k - 7))
            };
            let f = Polynomial::from_ascending((0..=degree).map(term)).unwrap();
            let roots = f.roots().unwrap();
            assert!(roots.is_complete() && roots.stages()[0].modelled.is_zero(), "{f}");
        }
    }
}

#[test]
fn the_short_way_holds_the_roots_for_every_coefficient_in_a_ball() {
    for (ball, end) in [(["-2+/-1e-3", "0", "1"], 2.001f64), (["-2", "0", "1+/-1e-3"], 2.0 / 0.999)]
    {
        let roots = Solver::new().digits(2).solve(&Polynomial::from_ascending(ball).unwrap());
        let (centre, radius) = roots.unwrap()[1].to_doubles();
        assert!((end.sqrt() - centre.re..1e-3).contains(&radius), "{ball:?}");
    }
}

#[test]
fn real_roots_go_into_a_slice_of_doubles() {
    let rows = Rows::real(&[4.0, 0.0, -1.0, 1.0, 0.0, 1.0, 1.0, -1.0, 0.0], 2, Order::Descending);
    let (mut centres, mut radii) = ([0.0; 6], [0.0; 6]);
    let mut found = |solver: Solver| {
        assert_eq!(solver.solve_rows_real(rows, &mut centres, &mut radii).unwrap(), []);
        format!("{centres:.9?}").replace("00000000", "")
    };
    assert_eq!(found(Solver::new()), "[-0.5, 0.5, NaN, NaN, 0.0, 1.0]");
    let unit = Region::interval(0, 1).unwrap();
    assert_eq!(found(Solver::new().region(unit)), "[0.5, NaN, NaN, NaN, 0.0, 1.0]");
}

#[test]
fn a_bad_row_is_named_and_the_others_are_answered() {
    let rows = [
        [0.0, 0.0],
        [0.0, 0.0],
        [1.0, 2.0],
        [f64::NAN, 1.0],
        [1.0, f64::INFINITY],
        [1e300, 1e-300],
        [1e-300, 1e300],
    ];
    let (answers, unfinished) =
        solve(&Solver::new(), &rows.map(|row| row.map(Complex64::from).to_vec()));
    let faults: Vec<_> = unfinished.into_iter().map(|run| (run.rows, run.cause)).collect();
    let failed = RowFault::Failed;
    assert_eq!(
        faults,
        [
            (0..2, failed(Error::ZeroPolynomial)),
            (3..5, failed(Error::NotFinite)),
            (5..7, RowFault::OutOfRange)
        ]
    );
    assert!(answers.iter().map(Vec::len).eq([0, 0, 1, 0, 0, 1, 1]));
    assert!(answers[5][0].1 == f64::INFINITY && answers[6][0].1 > 0.0);

    let call = |length: usize, degree: usize, places: usize| {
        let coefficients = vec![1.0; length];
        let rows = Rows::real(&coefficients, degree, Order::Ascending);
        Solver::new().solve_rows_real(rows, &mut vec![0.0; places], &mut vec![0.0; places])
    };
    assert!(call(5, 2, 2).is_err() && call(6, 2, 3).is_err() && call(6, usize::MAX, 0).is_err());
    assert_eq!([call(3, 0, 0), call(0, 3, 0)], [Ok(vec![]), Ok(vec![])]);
}

#[test]
fn a_cancelled_call_keeps_its_finished_rows() {
    let token = Cancellation::new();
    let solver = Solver::new().cancellation(token.clone()).progress(move |_| token.cancel());
    let rows = vec![[-2.0, 0.0, 1.0].map(Complex64::from).to_vec(); 20_000];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let (answers, unfinished) = pool.install(|| solve(&solver, &rows));
    let finished = answers.partition_point(|discs| discs.len() == 2);
    assert!((1..10_000).contains(&finished) && answers[finished..].iter().all(Vec::is_empty));
    let faults: Vec<_> = unfinished.into_iter().map(|run| (run.rows, run.cause)).collect();
    assert_eq!(faults, [(finished..20_000, RowFault::Partial(Shortfall::Cancelled))]);
}
