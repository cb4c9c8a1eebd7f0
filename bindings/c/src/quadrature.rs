//! Gauss rules.

use ballroots::quadrature::{Ends, Gauss, Weight};
use ballroots::{Error, Number, Recurrence};
use ballroots_options::{Options, one_of};

use crate::discs::Discs;
use crate::options::Call;
use crate::pointers::{Input, Output, Text, required};
use crate::status::{Failure, Outcome, Status, complete_unless, guarded};

/// A centre this accurate rounds to within a unit of the last place of a double.
const DOUBLE_BITS: u32 = 56;

#[repr(C)]
struct Request {
    family: Text,
    count: usize,
    alpha: Text,
    beta: Text,
    start: Text,
    end: Text,
    variant: Text,
    numbers: Input<Text>,
    mass: Text,
}

impl Request {
    fn read(&self, call: &Call) -> Outcome<Gauss> {
        let number = |text: &Text, name: &str| -> Outcome<Option<Number>> {
            text.get_or_null(name)?.map(|text| call.read(|| text.parse())).transpose()
        };
        let list = |width: usize| -> Outcome<Vec<Number>> {
            let texts = self.numbers.slice(self.count.saturating_mul(width), "numbers")?;
            texts.iter().map(|text| required(number(text, "numbers")?, "numbers[i]")).collect()
        };
        let weight = match self.family.get("family")? {
            "moments" => {
                let moments = list(2)?;
                call.read(|| Weight::from_moments(moments))?
            }
            "recurrence" => {
                let steps = Recurrence::new(list(3)?.as_chunks().0.iter().cloned())?;
                Weight::from_recurrence(steps, number(&self.mass, "mass")?.unwrap_or(Number::ONE))?
            }
            name => {
                Weight::named(name, number(&self.alpha, "alpha")?, number(&self.beta, "beta")?)?
            }
        };
        let variant = self.variant.get_or_null("variant")?.unwrap_or("gauss");
        let ends = one_of(Ends::NAMED, variant).map_err(Error::Malformed)?;
        let rule = Gauss::new(weight, self.count)?.fixing(ends)?;
        match (number(&self.start, "start")?, number(&self.end, "end")?) {
            (None, None) => Ok(rule),
            (start, end) => Ok(rule.on([required(start, "start")?, required(end, "end")?])?),
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_gauss_f64(
    request: Option<&Request>,
    options: Option<&Options>,
    nodes: Output<f64>,
    weights: Output<f64>,
) -> Status {
    guarded(|| {
        let (call, request) = (Call::new(options), required(request, "request")?);
        let places =
            [nodes.places(request.count, "nodes")?, weights.places(request.count, "weights")?];
        let wanted = request.read(&call)?;
        let rule = call.solve(|solver| solver.bits(DOUBLE_BITS).gauss(&wanted))?;
        rule.shortfall().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))?;
        let columns = rule.to_doubles();
        places
            .iter()
            .zip(&columns)
            .for_each(|(places, column)| places.fill(0, column.iter().copied()));
        let is_in_range = columns.iter().flatten().all(|x| x.is_finite());
        let complaint =
            || Failure(Status::OutOfRange, "the rule is beyond the range of doubles".into());
        is_in_range.then_some(()).ok_or_else(complaint)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_gauss(
    request: Option<&Request>,
    options: Option<&Options>,
    nodes: Output<Option<Box<Discs>>>,
    weights: Output<Option<Box<Discs>>>,
) -> Status {
    guarded(|| {
        let places = [nodes.starting_as(None, "nodes"), weights.starting_as(None, "weights")];
        let ([nodes, weights], call) = (places, Call::new(options));
        let (nodes, weights) = (nodes?, weights?);
        let wanted = required(request, "request")?.read(&call)?;
        let rule = call.solve(|solver| solver.gauss(&wanted))?;
        nodes.set(Some(Box::new(rule.nodes().into())));
        weights.set(Some(Box::new(rule.weights().into())));
        complete_unless(rule.shortfall())
    })
}
