use super::*;
use crate::ball::Wide;
use crate::certify::substitution::{from_power, from_shift, near_power};

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    /// The disc has its root at the rim, and another at the rim of its clearance.
    #[test]
    fn a_root_comes_back_from_a_power_on_each_branch(
        [x, apart, slip] in [within(2.0), within(1.0), within(0.5)],
        miss in prop_oneof![Just(Complex64::ZERO), within(0.05)],
    ) {
        let other = x * (1.0 + apart);
        let units = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
        let roots: Vec<_> = [x, other].iter().flat_map(|z| units.map(|unit| z * unit)).collect();
        let (y, far) = (x.powi(4), other.powi(4));
        let centre = y + slip * y.norm().min((y - far).norm());
        let clearance = Magnitude::from_f64(0.999 * (centre - far).norm());
        if let Some(root) = Root::new(disc(centre, 1.001 * (centre - y).norm()), clearance, 1) {
            let branches = (0..4).filter_map(|branch| from_power(&root, 4, branch));
            // `f64` takes no Newton's step, so the distance of a poor guess counts.
            let poor = near_power::<F64Ball>(&root, 4, Wide::new(x * (1.0 + miss), 0), 53);
            branches.chain(poor).for_each(|found| assert_true(&found, &roots));
        }
    }
}

#[test]
fn a_root_comes_back_from_a_shift_clear_of_the_centre() {
    // t·(t − 1/4)(t − 9) at x = 3(1 + t).
    let found = from_shift(&certificate(0.3, 0.0501, 8.0, 1), &3.into(), &3.into()).unwrap();
    assert_true(&found, &[3.0, 3.75, 30.0].map(Complex64::from));
}

#[test]
fn a_shift_by_a_rounded_centre_keeps_its_error() {
    let root = Root::new(point(1.0).into(), Magnitude::ONE, 1).unwrap();
    let third: crate::Number = "1/3".parse().unwrap();
    let found = from_shift(&root, &third, &third).unwrap();
    let exact = third.enclose::<DyadicBall>(BITS).mul_pow2(1);
    assert!(found.disc().surely_contains(&exact.to_disc()));
}

#[test]
fn a_root_of_an_image_is_filed_only_by_way_of_its_map() {
    let f: crate::Polynomial = "x^2 - 4".parse().unwrap();
    let mut image = Image::in_power(&f).unwrap();
    image.inventory().add(vec![certificate(4.0, 0.01, 1.0, 1)]);
    let (mut inventory, unmapped) =
        (Inventory::new(f, 1), image.inventory().ledger().roots().to_vec());
    inventory.add(unmapped.clone());
    inventory.replace(unmapped.clone());
    inventory.adopt(Census::new(unmapped, None, &"right".parse().unwrap()).unwrap());
    assert_eq!(inventory.missing(), 2);

    inventory.add(image.roots_of_source());
    let centres = inventory.ledger().roots().iter().map(|root| root.to_complex().re.round());
    assert_eq!(centres.collect::<Vec<_>>(), [-2.0, 2.0]);
}
