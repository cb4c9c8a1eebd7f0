use super::*;
use crate::ball::float::UNIT_ROUNDOFF;
use crate::certify::far_field::Pairs;

/// Points on a spiral, whose neighbours lie on a curve in some places and all around in others.
fn spiral(count: usize) -> Vec<Complex64> {
    let place = |k: usize| Complex64::from_polar(1.0 + 0.002 * k as f64, 0.013 * k as f64);
    (0..count).map(place).collect()
}

#[test]
fn the_far_field_holds_products_pulls_and_distances() {
    let places = spiral(700);
    for (blurred, size) in [(false, 1.0), (true, 0.0), (true, 1e-6)] {
        let mut sources = Columns::default();
        places.iter().for_each(|&z| sources.push(Some(PlainPoint(z)), size));
        // Blurred sources are other points than the targets. Here they are far from all of them.
        let target = |z: &Complex64| if blurred { z * 0.2 + 9.0 } else { *z };
        let targets: Vec<_> = places.iter().map(target).zip(0..).collect();
        let pairs = Pairs { targets: &targets, sources: &sources, blurred, stop: &|| false };
        let tree = pairs.whole_tree();
        assert!(tree.leaves.iter().any(|leaf| 2 * leaf.near.len() < places.len()));
        let results = pairs.products_in(&tree).into_iter().zip(pairs.pulls_in(&tree));
        for ((index, (product, nearest)), (_, pull)) in results.step_by(23) {
            let z = targets[index].0;
            let others = places.iter().zip(0..).filter(|&(_, other)| blurred || other != index);
            let others: Vec<Complex64> = others.map(|(&x, _)| x).collect();
            // Each source moves straight towards the target, by nearly all that it may.
            let blur = if blurred { 0.999 * size } else { 0.0 };
            let offset = |&x: &Complex64| {
                Fine::from(z).sub(&(x + (z - x) / (z - x).norm() * blur).into(), BITS)
            };
            let exact = others.iter().map(offset).fold(Fine::one(), |p, x| p.mul(&x, BITS));
            assert!(product.to_disc().surely_contains(&exact.to_disc()), "{index}");
            assert!(size == 1e-6 || product.radius() < product.abs_lower().mul_pow2(-36));
            assert!(others.iter().all(|x| nearest <= offset(x).abs_upper()));
            let sum: f64 = others.iter().map(|x| size / (z - x).norm()).sum();
            assert!((sum..=3.0 * sum + 1e-300).contains(&pull.to_f64_up()), "{index}");
        }
    }
}

/// Sources on a ray, as near to a cell as far ones may be, and the target that is nearest to them.
#[test]
fn the_far_field_holds_at_the_rim_of_a_cell() {
    let mut sources = Columns::default();
    let places: Vec<f64> = (0..400).map(|k| 3.001 + 1e-7 * f64::from(k)).collect();
    places.iter().for_each(|&x| sources.push(Some(PlainPoint(x.into())), 1e-200));
    let targets = [(Complex64::ONE, 0), (-Complex64::ONE, 1), (Complex64::ZERO, 2)];
    let pairs = Pairs { targets: &targets, sources: &sources, blurred: true, stop: &|| false };
    let tree = pairs.whole_tree();
    assert!(tree.leaves[0].near.is_empty());
    let (_, (product, nearest)) = pairs.products_in(&tree).swap_remove(0);
    let offsets = places.iter().map(|&x| Fine::one().sub(&Fine::from_f64(x), BITS));
    let exact = offsets.fold(Fine::one(), |p, x| p.mul(&x, BITS));
    assert!(product.to_disc().surely_contains(&exact.to_disc()));
    assert!(nearest.to_f64_up() <= 2.001);
    assert!(pairs.pulls_in(&tree)[0].1.to_f64_up() >= 400.0 * 1e-200 / 2.002);

    // No input reaches the bound on the series. At the centre, little else is in the radius.
    let (_, (product, _)) = pairs.products_in(&tree).swap_remove(2);
    let cell = &tree.cells[tree.leaves[0].path[0]];
    let (constant, _) = sources.product(PlainPoint(cell.centre), None, None);
    let series = 400.0 * (10.0 + cell.additions() as f64 / 2.0) * UNIT_ROUNDOFF;
    let share =
        constant.radius().div_down(constant.abs_upper()).add_down(Magnitude::from_f64(series));
    assert!(product.radius() >= product.abs_lower().mul_down(share));
}
