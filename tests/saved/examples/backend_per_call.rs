//! Chooses the arithmetic for each call. A backend of fixed width says so when it is not enough.

use ballroots::{Backend, Error, Polynomial, Solver};

fn main() -> Result<(), Error> {
    let f: Polynomial = "x^5 - x - 1".parse()?;
    let backends = [
        Backend::F64,
        Backend::Inari,
        Backend::Dd,
        Backend::Limbs,
        Backend::Astro,
        Backend::Mpfr,
        Backend::Auto,
    ];
    for backend in backends {
        match Solver::new().digits(25).backend(backend).solve(&f) {
            Ok(roots) => {
                println!("{backend:?}, at {} bits: {}", roots.bits(), roots[4]);
                if let Some(reason) = roots.shortfall() {
                    println!("    partial: {reason}");
                }
            }
            Err(missing @ Error::BackendUnavailable(_)) => println!("{backend:?}: {missing}"),
            Err(other) => return Err(other),
        }
    }
    Ok(())
}
