//! Doubles in and out, without handles.

use ballroots::num_complex::Complex64;
use ballroots::{Roots, RowFault, Rows};
use ballroots_options::Options;

use crate::options::Call;
use crate::pointers::{Input, Output, Places};
use crate::poly::{from_coefficients, numbers_of_doubles, width};
use crate::status::{Failure, Outcome, Status, bad_argument, complete_unless, guarded};

/// A batch passes through buffers of about this many coefficients, since C has the parts apart.
const BUFFER: usize = 1 << 18;

pub struct Discs([Places<f64>; 3]);

impl Discs {
    pub fn new([re, im, radius]: &[Output<f64>; 3], length: usize) -> Outcome<Self> {
        let (re, im) = (re.places(length, "root_re")?, im.places(length, "root_im")?);
        Ok(Self([re, im, radius.places(length, "radius")?]))
    }

    /// Writes each root as often as it counts, and tells `found` how many that makes.
    pub fn fill_with_roots(&self, roots: &Roots, found: impl FnOnce(usize)) -> Outcome {
        let doubles = roots.to_repeated_doubles();
        self.fill(0, &doubles.centres, &doubles.radii);
        found(doubles.centres.len());
        complete_unless(roots.shortfall())?;
        doubles.is_in_range.then_some(()).ok_or_else(|| RowFault::OutOfRange.into())
    }

    fn fill(&self, first: usize, centres: &[Complex64], radii: &[f64]) {
        let [re, im, radius] = &self.0;
        re.fill(first, centres.iter().map(|z| z.re));
        im.fill(first, centres.iter().map(|z| z.im));
        radius.fill(first, radii.iter().copied());
    }
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_roots_f64(
    re: Input<f64>,
    im: Input<f64>,
    degree: usize,
    root_re: Output<f64>,
    root_im: Output<f64>,
    radius: Output<f64>,
    found: Output<usize>,
) -> Status {
    guarded(|| {
        let (call, found) = (Call::new(None), found.starting_as(0, "found")?);
        let discs = Discs::new(&[root_re, root_im, radius], degree)?;
        let f = from_coefficients(&call, numbers_of_doubles(&re, &im, width(degree)?)?)?;
        discs.fill_with_roots(&call.solve(|solver| solver.solve(&f))?, |count| found.set(count))
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_batch_f64(
    re: Input<f64>,
    im: Input<f64>,
    rows: usize,
    degree: usize,
    options: Option<&Options>,
    root_re: Output<f64>,
    root_im: Output<f64>,
    radius: Output<f64>,
    row_status: Output<Status>,
) -> Status {
    guarded(|| {
        let (call, width) = (Call::new(options), width(degree)?);
        let length =
            rows.checked_mul(width).ok_or(bad_argument(format!("{rows} rows are too many")))?;
        let discs = Discs::new(&[root_re, root_im, radius], rows * degree)?;
        let statuses = row_status.places_or_null(rows, "row_status")?;
        let (order, step) = (call.options.order_of_rows()?, BUFFER.div_ceil(width));
        re.slice(length, "re")?;
        let (mut centres, mut radii, mut first_fault) = (Vec::new(), Vec::new(), None);
        for first in (0..rows).step_by(step) {
            let count = step.min(rows - first);
            let part = first * width..(first + count) * width;
            let real = &re.slice(length, "re")?[part.clone()];
            let complex = im.slice_or_null(length, "im")?.map(|im| {
                real.iter()
                    .zip(&im[part])
                    .map(|(re, im)| Complex64::new(*re, *im))
                    .collect::<Vec<_>>()
            });
            let some = complex.as_deref().map(|all| Rows::complex(all, degree, order));
            let some = call.options.in_basis(some.unwrap_or(Rows::real(real, degree, order)));
            centres.resize(count * degree, Complex64::ZERO);
            radii.resize(count * degree, 0.0);
            let unfinished =
                call.solve(|solver| solver.solve_rows(some, &mut centres, &mut radii))?;

            discs.fill(first * degree, &centres, &radii);
            let mark = |start, count, status| {
                statuses
                    .iter()
                    .for_each(|all| all.fill(first + start, std::iter::repeat_n(status, count)));
            };
            mark(0, count, Status::Ok);
            for fault in unfinished {
                let Failure(status, why) = fault.cause.into();
                mark(fault.rows.start, fault.rows.len(), status);
                first_fault
                    .get_or_insert_with(|| format!("row {}: {why}", first + fault.rows.start));
            }
        }
        first_fault.map_or(Ok(()), |why| Err(Failure(Status::Partial, why)))
    })
}
