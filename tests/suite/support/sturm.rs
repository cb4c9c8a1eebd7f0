//! Sturm sequences in exact arithmetic, which share no code with the crate.

use std::cmp::Ordering;

use dashu_base::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// Ascending coefficients without leading zeros.
pub type Integers = Vec<IBig>;

pub fn product(a: &[IBig], b: &[IBig]) -> Integers {
    let mut product = vec![IBig::ZERO; a.len() + b.len() - 1];
    for (shift, x) in a.iter().enumerate() {
        product[shift..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    product
}

pub fn sign_at(f: &[IBig], x: &RBig) -> Ordering {
    let step = |(sum, scale): (IBig, IBig), c: &IBig| {
        (sum * x.numerator() + c * &scale, scale * x.denominator())
    };
    f.iter().rfold((IBig::ZERO, IBig::ONE), step).0.cmp(&IBig::ZERO)
}

fn derivative(f: &[IBig]) -> Integers {
    f.iter().enumerate().skip(1).map(|(power, c)| c * power).collect()
}

/// A positive multiple of −(a mod b).
fn negated_remainder(a: &[IBig], b: &[IBig]) -> Integers {
    let (mut rest, leading) = (a.to_vec(), &b[b.len() - 1]);
    while rest.len() >= b.len() {
        let (top, shift) = (&rest[rest.len() - 1] * leading.signum(), rest.len() - b.len());
        rest.iter_mut().for_each(|c| *c *= leading.clone().abs());
        rest[shift..].iter_mut().zip(b).for_each(|(c, d)| *c -= &top * d);
        while rest.pop_if(|c| c.is_zero()).is_some() {}
    }
    let nonzero = rest.iter().filter(|c| !c.is_zero());
    let content = IBig::from(nonzero.fold(UBig::ZERO, |common, c| common.as_ibig().gcd(c)));
    rest.iter().map(|c| -c / &content).collect()
}

/// The signed remainders of f and f′·g.
pub struct Sturm(Vec<Integers>);

impl Sturm {
    pub fn of(f: &[IBig]) -> Self {
        Self::weighted(f, &[IBig::ONE])
    }

    pub fn weighted(f: &[IBig], g: &[IBig]) -> Self {
        let mut chain = vec![f.to_vec(), product(&derivative(f), g)];
        while let [.., a, b] = &chain[..]
            && !b.is_empty()
        {
            chain.push(negated_remainder(a, b));
        }
        chain.pop();
        Self(chain)
    }

    /// The gcd of the first two, which for f and f′ has each root of f once less.
    pub fn last(&self) -> &Integers {
        &self.0[self.0.len() - 1]
    }

    /// The changes of sign just to the right of `x`.
    fn changes(&self, x: &RBig) -> i64 {
        let sign = |f: &Integers| {
            let mut derivatives = std::iter::successors(Some(f.clone()), |f| Some(derivative(f)));
            derivatives.find_map(|f| Some(sign_at(&f, x)).filter(|sign| sign.is_ne()))
        };
        let signs: Vec<_> = self.0.iter().map(sign).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count() as i64
    }

    /// The sum of the signs of g at the distinct roots of f in (`low`, `high`].
    pub fn count(&self, low: &RBig, high: &RBig) -> i64 {
        self.changes(low) - self.changes(high)
    }
}

/// Counts with multiplicity, from the sequences of f, gcd(f, f′), and so on.
pub struct Counter(pub Vec<Sturm>);

impl Counter {
    pub fn of(f: &[IBig]) -> Self {
        let next = |chain: &Sturm| (chain.last().len() > 1).then(|| Sturm::of(chain.last()));
        Self(std::iter::successors(Some(Sturm::of(f)), next).collect())
    }

    pub fn at(&self, x: &RBig) -> usize {
        self.0.iter().filter(|chain| sign_at(&chain.0[0], x).is_eq()).count()
    }

    /// From `low` to `high`, both included.
    pub fn within(&self, low: &RBig, high: &RBig) -> usize {
        self.at(low) + self.0.iter().map(|chain| chain.count(low, high)).sum::<i64>() as usize
    }
}
