//! One generic function on three backends: Rump's expression, which plain floats get wrong
//! without warning. A ball is never wrong, only wide.

use ballroots::ball::{AstroBall, BallField, ComplexBall, DdBall, Disc, F64Ball};

/// 333.75b⁶ + a²(11a²b² − b⁶ − 121b⁴ − 2) + 5.5b⁸ + a/2b, at a = 77617 and b = 33096.
fn rump<B: BallField>(bits: u32) -> Disc {
    let [a, b] = [77617.0, 33096.0].map(ComplexBall::<B>::from_f64);
    let term = |(factor, of_a, of_b): (f64, u64, u64)| {
        ComplexBall::from_f64(factor).mul(&a.pow(of_a, bits), bits).mul(&b.pow(of_b, bits), bits)
    };
    let terms =
        [(333.75, 0, 6), (11.0, 4, 2), (-1.0, 2, 6), (-121.0, 2, 4), (-2.0, 2, 0), (5.5, 0, 8)];
    let sum = terms.map(term).iter().fold(ComplexBall::zero(), |sum, term| sum.add(term, bits));
    sum.add(&a.div(&b, bits).mul_pow2(-1), bits).to_disc()
}

fn main() {
    let (rough, better, sharp) = (rump::<F64Ball>(53), rump::<DdBall>(106), rump::<AstroBall>(192));
    println!("f64:   {rough}\ndd:    {better}\nastro: {sharp}");
    assert!(rough.surely_contains(&sharp) && better.surely_contains(&sharp));
}
