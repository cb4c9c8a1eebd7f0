//! Adjusts the weights of the charges so that their potential matches that of f.
//!
//! Moving alone takes many sweeps to carry weight along a curve, and never carries it across a gap.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Reading;
use super::cloud::Cloud;
use crate::runtime::parallel;

/// The potential at a charge is noisy, because individual roots lie near it. Adding this to the
/// diagonal corrects the low-frequency part of the misfit and ignores the high-frequency part.
const SMOOTHING: f64 = 10.0;

const ITERATIONS: usize = 12;

/// Rows that are worth a task of their own.
const TASK_ROWS: usize = 64;

/// Solves for the change of the weights, with their sum fixed, by conjugate gradients. `usual` is
/// the weight of a charge on this level.
pub(super) fn refit(cloud: &mut Cloud, readings: &[Reading], usual: f64) {
    let (energies, total) = (energies(cloud), cloud.total());
    let weights: Vec<f64> = cloud.charges.iter().map(|charge| charge.weight).collect();
    let apply = |x: &[f64]| -> Vec<f64> { energies.iter().map(|row| dot(row, x)).collect() };
    let misfit = apply(&weights).into_iter().zip(readings).map(|(own, f)| -own - f.potential);

    let mut residual = centred(misfit.collect());
    let (mut change, mut direction) = (vec![0.0; weights.len()], residual.clone());
    for _ in 0..ITERATIONS {
        let rows = apply(&direction).into_iter().zip(&direction).zip(&weights);
        let image = centred(rows.map(|((sum, x), w)| sum + SMOOTHING * usual / w * x).collect());
        let size = dot(&residual, &residual);
        let length = size / dot(&direction, &image);
        if !(length > 0.0 && length.is_finite()) {
            break;
        }
        change.iter_mut().zip(&direction).for_each(|(x, step)| *x += length * step);
        residual.iter_mut().zip(image).for_each(|(x, step)| *x -= length * step);
        let kept = dot(&residual, &residual) / size;
        direction.iter_mut().zip(&residual).for_each(|(x, new)| *x = new + kept * *x);
    }
    for (charge, change) in cloud.charges.iter_mut().zip(change) {
        charge.weight += change.max(-charge.weight / 2.0);
    }
    cloud.set_total(total);
}

/// The matrix of negated potentials that a unit at one charge causes at another. For its effect on
/// itself, a unit is treated as spread along its spacing h, which is equivalent to a distance of
/// h/2π.
fn energies(cloud: &Cloud) -> Vec<Vec<f64>> {
    let surroundings = cloud.surroundings();
    parallel::tabulate(cloud.charges.len(), TASK_ROWS, |row| {
        let (z, spacing) = (cloud.charges[row].place, surroundings[row].spacing);
        let norm = |x: Complex64| (z - x).norm_sqr().max((spacing / TAU).powi(2));
        let both = |x: Complex64| norm(x) * if cloud.is_mirrored { norm(x.conj()) } else { 1.0 };
        cloud.charges.iter().map(|other| -0.5 * both(other.place).ln()).collect()
    })
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    values
}
