//! Values of one long polynomial at many points, each at a cost that hardly depends on the degree.

use ballroots::{Approximation, Error, Number, Polynomial, Solver};
use num_complex::Complex64;

fn main() -> Result<(), Error> {
    let f = Polynomial::from_ascending((1..=5000i64).map(|k| k * k % 101 - 50))?;
    let spiral = |k: i32| Complex64::from_polar(0.5 + f64::from(k) / 4000.0, f64::from(k));
    let points: Vec<Number> = (0..4000).map(|k| spiral(k).try_into()).collect::<Result<_, _>>()?;

    // All points at once, each to ten digits, however large its value is.
    let values = Solver::new().evaluate(&f, &points)?;
    assert!(values.is_complete());
    println!("first: {}\nlast:  {}", values[0], values[3999]);

    // Points that come one by one share an approximation, which also gives the derivative.
    let approximation = Approximation::new(&f, 40)?;
    let jet = approximation.jet(&points[2000]);
    assert!(!jet.value.surely_misses(&values[2000]));
    println!("f:  {}\nf': {}", jet.value, jet.slope);
    Ok(())
}
