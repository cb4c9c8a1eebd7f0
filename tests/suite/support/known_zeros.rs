//! Functions whose zeros are known complex rationals, and the check of every claim about them. A case is made
//! from bytes, so tests and the fuzzer share it.

use ballroots::{Backend, Function, Region, Root, Solver};
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

use crate::support::rationals::{Gaussian, rational, rational_bound};

fn ratio(top: i32, bottom: i32) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

/// An expression with all its zeros and poles within about 8 of 0; on the line, all its real ones.
#[derive(Debug)]
struct Block {
    text: String,
    zeros: Vec<Gaussian>,
    poles: Vec<Gaussian>,
}

impl Block {
    /// A function of x − a with a feature of size `gap`.
    fn new(kind: u8, a: &RBig, gap: &RBig, is_line: bool) -> Self {
        let (u, d) = (format!("(x - ({a}))"), format!("({gap})"));
        let real = |x: RBig| Gaussian(x, RBig::ZERO);
        let row = |start: RBig, step: RBig| -> Vec<Gaussian> {
            (-24..=24).map(|n| real(&start + &step * RBig::from(n))).collect()
        };
        let (none, half) = (Vec::new, ratio(1, 2));
        let (text, zeros, poles) = match kind % if is_line { 12 } else { 8 } {
            0 => (format!("sin(3pi {u})"), row(a.clone(), ratio(1, 3)), none()),
            1 => {
                let zeros = (-9..=9).map(|n| Gaussian(a.clone(), RBig::from(n))).collect();
                (format!("exp(2pi {u}) - 1"), zeros, none())
            }
            2 => {
                let zeros = [a - gap, a + gap].map(|start| row(start, RBig::from(2))).concat();
                (format!("cos(pi {u}) - cos(pi {d})"), zeros, none())
            }
            3 => {
                let [zeros, poles] = [a - gap, a.clone()].map(|start| row(start, RBig::ONE));
                (format!("tan(pi ({u} + 1/2)) - tan(pi (1/2 - {d}))"), zeros, poles)
            }
            4 => (format!("exp(x)/{u} - exp(x)/{d}"), vec![real(a + gap)], vec![real(a.clone())]),
            5 => (format!("sqrt({u} + 1/4) - 1/2"), vec![real(a.clone())], none()),
            6 => (format!("log({u} + {d}) - log({d})"), vec![real(a.clone())], vec![real(a - gap)]),
            7 => {
                let zeros = [-gap, gap.clone()].map(|im| Gaussian(a.clone(), im)).to_vec();
                (format!("({u}^2 + {d}^2) exp(sin(x))"), zeros, none())
            }
            8 => {
                (format!("exp(-({u}/{d})^2) - exp(-1)"), vec![real(a - gap), real(a + gap)], none())
            }
            9 => (format!("exp(sin(2pi {u})) - 1"), row(a.clone(), half), none()),
            10 => (format!("atan({u}/{d}) - pi/4"), vec![real(a + gap)], none()),
            _ => (format!("tanh(20 sin(pi {u}))"), row(a.clone(), RBig::ONE), none()),
        };
        Self { text, zeros, poles }
    }
}

#[derive(Debug)]
pub struct Case {
    text: String,
    /// Each as often as it counts.
    zeros: Vec<Gaussian>,
    /// The box from −`corner` to `corner`, or its real points.
    corner: Gaussian,
    is_line: bool,
    digits: u32,
    backend: Backend,
}

impl Case {
    pub const BYTES: usize = 12;

    pub fn new(bytes: [u8; Self::BYTES]) -> Self {
        let [shape, width, height, options, rest @ ..] = bytes;
        let is_line = shape % 2 == 0;
        let corner =
            Gaussian(ratio(i32::from(width % 16) + 2, 6), ratio(i32::from(height % 8) + 1, 4));
        let block = |[kind, place, gap, side]: [u8; 4]| {
            let gap =
                ratio(1, 7) / RBig::from(10).pow([0, 1, 3, 6, 9, 14, 25][usize::from(gap % 7)]);
            let a = match side % 6 {
                0 => corner.0.clone(),
                1 => &corner.0 + &gap / RBig::from(3),
                2 => &gap / RBig::from(3) - &corner.0,
                _ => ratio(i32::from(place % 41) - 20, 12),
            };
            Block::new(kind, &a, &gap, is_line)
        };
        let blocks: Vec<Block> = rest.as_chunks::<4>().0[..1 + usize::from(shape & 2 != 0)]
            .iter()
            .copied()
            .map(block)
            .collect();
        let poles: Vec<&Gaussian> = blocks.iter().flat_map(|block| &block.poles).collect();
        let zeros =
            blocks.iter().flat_map(|block| &block.zeros).filter(|zero| !poles.contains(zero));
        let mut text = blocks.iter().map(|block| format!("({})", block.text)).collect::<String>();
        // A hidden 0 keeps the factors from showing.
        if shape & 12 == 0 && poles.is_empty() {
            text += " + exp(x) exp(-x) - 1";
        }
        let digits = [10, 3, 10, 30][usize::from(options % 4)];
        let backend = [Backend::F64, Backend::Dd]
            .get(usize::from(options / 4 % 8))
            .map_or(Backend::Auto, |&one| one);
        Self { text, zeros: zeros.cloned().collect(), corner, is_line, digits, backend }
    }

    fn region(&self) -> Region {
        let Gaussian(x, y) = &self.corner;
        if self.is_line { format!("interval:-{x},{x}") } else { format!("box:-{x},{x},-{y},{y}") }
            .parse()
            .unwrap()
    }

    /// How far `z` is inside the region, which is 0 on its boundary.
    fn depth(&self, Gaussian(re, im): &Gaussian) -> RBig {
        let across = &self.corner.0 - re.clone().abs();
        match self.is_line {
            true if !im.is_zero() => -RBig::ONE,
            true => across,
            false => across.min(&self.corner.1 - im.clone().abs()),
        }
    }

    /// Panics if a claim is false, and tells whether the answer is complete.
    pub fn check(&self) -> bool {
        let (f, region): (Function, _) = (self.text.parse().unwrap(), self.region());
        let solver = Solver::new().digits(self.digits).backend(self.backend);
        let found = solver.zeros(&f, &region).unwrap();
        let holds = |root: &Root, Gaussian(re, im): &Gaussian| {
            let centre = &root.disc().centre;
            (re - rational(&centre.re)).sqr() + (im - rational(&centre.im)).sqr()
                <= rational_bound(root.radius()).sqr()
        };
        let context = format!(
            "{} in {:?}, {:?}",
            self.text,
            self.corner,
            (self.is_line, self.digits, self.backend)
        );
        for root in &found {
            let held: Vec<&Gaussian> = self.zeros.iter().filter(|zero| holds(root, zero)).collect();
            assert_eq!(held.len(), root.multiplicity(), "{root} of {context}");
            assert!(
                root.is_cluster() || held.iter().all(|zero| zero == &held[0]),
                "{root} of {context}"
            );
            let is_as_claimed =
                |zero: &&Gaussian| root.is_real().is_none_or(|real| real == zero.1.is_zero());
            assert!(held.iter().all(is_as_claimed), "{root} of {context}");
        }
        for zero in &self.zeros {
            let (discs, is_wanted) = (
                found.iter().filter(|root| holds(root, zero)).count(),
                self.depth(zero) >= RBig::ZERO,
            );
            assert!(
                discs <= 1 && (!found.is_complete() || discs == usize::from(is_wanted)),
                "{zero:?} of {context}"
            );
        }
        let count = solver.count_zeros(&f, &region).unwrap();
        let on_side = |side| {
            self.zeros.iter().filter(|zero| self.depth(zero).cmp(&RBig::ZERO) == side).count()
        };
        let (inside, boundary) =
            (on_side(std::cmp::Ordering::Greater), on_side(std::cmp::Ordering::Equal));
        assert!(count.inside <= inside && count.boundary <= boundary, "{count:?} of {context}");
        assert!(
            !count.is_complete() || (count.inside, count.boundary) == (inside, boundary),
            "{count:?} of {context}"
        );
        found.is_complete()
    }
}
