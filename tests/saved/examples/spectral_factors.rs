//! Two filters from their spectra. A spectrum has its roots in pairs z and 1/z, and double roots on
//! the unit circle. The factor with one of each pair is the filter of minimum phase.

use std::error::Error;

use ballroots::factor::{Boundary, Factorizer};
use ballroots::{Polynomial, Region, Solver};

/// The taps of the minimum-phase factor of `spectrum`, scaled so that the first is 1.
fn minimum_phase(spectrum: &Polynomial) -> Result<Vec<f64>, Box<dyn Error>> {
    let solver = Solver::new().digits(16).region(Region::disc(0, 1)?);
    let answer = Factorizer::new(solver).boundary(Boundary::Split).factor(spectrum)?;
    assert!(answer.is_complete());
    Ok(answer.factors()[0].coefficients().iter().rev().map(|c| c.centre.re.to_f64()).collect())
}

/// Σ hₖ hₖ₊ₗ for the lag l.
fn correlation(taps: &[f64], lag: usize) -> f64 {
    taps.iter().zip(&taps[lag..]).map(|(a, b)| a * b).sum()
}

/// The spectrum is cos²ⁿ(ω/2) Σ C(n − 1 + k, k) sin²ᵏ(ω/2) over k < n, where z = exp(iω).
fn daubechies(n: usize) -> Result<(), Box<dyn Error>> {
    let (mut terms, mut binomial) = (Vec::new(), 1);
    for k in 0..n {
        terms.push(format!("{binomial} * (-(z - 1)^2 / 4)^{k} * z^{}", n - 1 - k));
        binomial = binomial * (n + k) / (k + 1);
    }
    let taps = minimum_phase(&format!("(z + 1)^{} * ({})", 2 * n, terms.join(" + ")).parse()?)?;
    let norm = correlation(&taps, 0).sqrt();
    let taps: Vec<f64> = taps.iter().map(|tap| tap / norm).collect();
    println!("Daubechies, {} taps: {taps:.10?}", taps.len());

    // The filter is orthogonal to its shifts by an even number of places.
    assert!((1..n).all(|shift| correlation(&taps, 2 * shift).abs() < 1e-14));
    Ok(())
}

/// The filter of minimum phase that has the gain of a windowed low-pass filter at every frequency.
fn low_pass(length: usize) -> Result<(), Box<dyn Error>> {
    let tap = |k: usize| {
        let t = k as f64 - (length - 1) as f64 / 2.0;
        let window = 0.54 + 0.46 * (std::f64::consts::TAU * t / length as f64).cos();
        (f64::from(1 << 20) * window * (0.9 * t).sin() / t).round()
    };
    // With whole numbers as taps, the spectrum is exact, and its double roots stay double.
    let linear: Vec<f64> = (0..length).map(tap).collect();
    let lags = (1..length).rev().chain(0..length);
    let spectrum = Polynomial::from_ascending(lags.map(|lag| correlation(&linear, lag)))?;
    let taps = minimum_phase(&spectrum)?;
    let peak = (0..length).max_by(|&j, &k| taps[j].abs().total_cmp(&taps[k].abs()));
    println!(
        "low pass, {} taps: the peak moves from tap {} to {}",
        taps.len(),
        length / 2,
        peak.unwrap_or(0)
    );

    let shape = |taps: &[f64], lag| correlation(taps, lag) / correlation(taps, 0);
    assert!((0..length).all(|lag| (shape(&taps, lag) - shape(&linear, lag)).abs() < 1e-12));
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    daubechies(4)?;
    low_pass(1000)
}
