//! The questions that a function answers. Each result is plain data for the classes in Python.

use ballroots::ball::{Disc, Dyadic, Point};
use ballroots::factor::{Boundary, FactorError, Factorizer, Method};
use ballroots::num_complex::Complex64;
use ballroots::{Error, Polynomial, Root, Roots, Solver, Stage};
use ballroots_options::one_of;
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::{Call, exception};
use crate::discs::Discs;
use crate::input::{Function, Kind, numbers};
use crate::regions::{read_region, side_number};

/// Why the answer is partial, and the backend, bits, method, roots settled and seconds of each stage.
pub type Report = (Option<String>, Vec<(&'static str, u32, &'static str, usize, f64)>);

pub fn report(shortfall: Option<impl ToString>, stages: &[Stage]) -> Report {
    let row = |s: &Stage| (s.backend, s.bits, s.method, s.settled, s.time.as_secs_f64());
    (shortfall.map(|reason| reason.to_string()), stages.iter().map(row).collect())
}

fn listed(discs: &[Disc]) -> Discs {
    discs.iter().cloned().collect()
}

#[derive(IntoPyObject)]
pub struct Solved<'py> {
    discs: Discs,
    degree: Option<usize>,
    multiplicities: Bound<'py, PyArray1<i64>>,
    /// 1 if real, 0 if not, and -1 if that is not known.
    reality: Bound<'py, PyArray1<i8>>,
    clusters: Bound<'py, PyArray1<bool>>,
    /// The index of each root with an exact value, and the ends of its interval.
    intervals: Vec<(usize, [String; 2])>,
    report: Report,
}

#[derive(IntoPyObject)]
pub struct Factored {
    leading: Discs,
    /// The coefficients, the multiplicity and the numerators of each.
    factors: Vec<(Discs, usize, Vec<Discs>)>,
    polynomial_part: Option<Discs>,
    /// The poles, the powers and the residues.
    residues: Option<(Discs, Vec<usize>, Discs)>,
    report: Report,
}

fn column<'py, T: numpy::Element>(
    py: Python<'py>,
    roots: &Roots,
    entry: fn(&Root) -> T,
) -> Bound<'py, PyArray1<T>> {
    roots.iter().map(entry).collect::<Vec<_>>().into_pyarray(py)
}

impl<'py> Solved<'py> {
    pub fn new(py: Python<'py>, roots: Roots) -> Self {
        let ends = |index| Some((index, roots.exact(index)?.interval().map(|end| end.to_string())));
        Self {
            degree: (!roots.is_of_function()).then(|| roots.degree()),
            multiplicities: column(py, &roots, |root| root.multiplicity() as i64),
            reality: column(py, &roots, |root| root.is_real().map_or(-1, i8::from)),
            clusters: column(py, &roots, Root::is_cluster),
            intervals: (0..roots.len()).filter_map(ends).collect(),
            report: report(roots.reason(), roots.stages()),
            discs: roots.into(),
        }
    }
}

#[pymethods]
impl Function {
    fn degree(&self) -> PyResult<usize> {
        Ok(self.numerator()?.degree())
    }

    /// For a pencil or a matrix polynomial, how many eigenvalues are infinite.
    fn infinite(&self) -> Option<usize> {
        self.numerator().ok()?.infinite_eigenvalues()
    }

    fn is_determinant(&self) -> bool {
        self.numerator().is_ok_and(Polynomial::is_determinant)
    }

    fn is_quotient(&self) -> bool {
        self.denominator.is_some()
    }

    /// The same function, with this name for its variable.
    fn renamed(&self, variable: String) -> Self {
        Self { variable, ..self.clone() }
    }

    /// The polynomial whose roots are the poles of a quotient.
    fn poles(&self) -> Option<Self> {
        Some(Self::from(self.denominator.clone()?).renamed(self.variable.clone()))
    }

    fn solve<'py>(&self, py: Python<'py>, call: &Call) -> PyResult<Solved<'py>> {
        let roots = call.solve(py, |solver| match &self.kind {
            Kind::Numerator(f) => solver.solve(f),
            Kind::Other(f) => solver.solve_function(f),
        })?;
        Ok(Solved::new(py, roots.map_err(exception)?))
    }

    /// All roots as full doubles, and whether doubles have the range for them; `None` if the answer
    /// would be partial.
    fn solve_to_doubles<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
    ) -> PyResult<Option<(Bound<'py, PyArray1<Complex64>>, bool)>> {
        let f = self.numerator()?;
        match call.solve(py, |solver| solver.solve_to_doubles(f))? {
            Ok(doubles) => Ok(Some((doubles.centres.into_pyarray(py), doubles.is_in_range))),
            Err(Error::Stopped(_)) => Ok(None),
            Err(error) => Err(exception(error)),
        }
    }

    /// All roots, and the side of `region` that each is on.
    fn solve_by_side<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
        region: &str,
    ) -> PyResult<(Solved<'py>, Bound<'py, PyArray1<u8>>)> {
        let region = read_region(py, call, region)?;
        let found = call.solve(py, |solver| match &self.kind {
            Kind::Numerator(f) => solver.solve_by_side(f, &region),
            Kind::Other(f) => solver.zeros(f, &region).map(|zeros| {
                let side = |zero: &Root| match zero.is_real() {
                    Some(true) => region.side_of_real(zero.disc()),
                    _ => region.side(zero.disc()),
                };
                let sides = zeros.iter().map(side).collect();
                (zeros, sides)
            }),
        })?;
        let (roots, sides) = found.map_err(exception)?;
        Ok((Solved::new(py, roots), PyArray1::from_iter(py, sides.into_iter().map(side_number))))
    }

    fn count(
        &self,
        py: Python,
        call: &Call,
        region: &str,
    ) -> PyResult<([Option<usize>; 4], Report)> {
        let region = read_region(py, call, region)?;
        let count = call.solve(py, |solver| match &self.kind {
            Kind::Numerator(f) => solver.count(f, &region),
            Kind::Other(f) => solver.count_zeros(f, &region),
        })?;
        let count = count.map_err(exception)?;
        let outside = (!count.is_of_function()).then_some(count.outside);
        let counts = [Some(count.inside), Some(count.boundary), outside, Some(count.undecided)];
        Ok((counts, report(count.shortfall(), count.stages())))
    }

    fn evaluate(
        &self,
        call: &Call,
        points: &Bound<PyAny>,
        derivative: bool,
    ) -> PyResult<(Discs, Option<Discs>, Report)> {
        let (py, points) = (points.py(), numbers(points)?);
        let evaluate = if derivative { Solver::evaluate_with_derivative } else { Solver::evaluate };
        let values = call.solve(py, |solver| match &self.kind {
            Kind::Numerator(f) => evaluate(&solver, f, &points),
            Kind::Other(f) => solver.evaluate_function(f, &points, derivative),
        })?;
        let values = values.map_err(exception)?;
        let slopes = values.derivatives().map(listed);
        let report = report(values.shortfall(), values.stages());
        Ok((values.into(), slopes, report))
    }

    /// The lower and the upper bounds, as points.
    fn radii(&self, py: Python, call: &Call) -> PyResult<(Discs, Discs, Report)> {
        let f = self.numerator()?;
        let radii = call.solve(py, |solver| solver.radii(f))?.map_err(exception)?;
        let point = |x: &Dyadic| Disc::from(Point::from(x.clone()));
        let lower = radii.iter().map(|bounds| point(&bounds.lower)).collect();
        let upper = radii.iter().map(|bounds| point(&bounds.upper)).collect();
        Ok((lower, upper, report(radii.shortfall(), radii.stages())))
    }

    /// With `fractions`, a quotient is expanded, and else `numerator` or 1 over this polynomial.
    fn factor(
        &self,
        py: Python,
        call: &Call,
        choices: (bool, String, Option<String>),
        fractions: bool,
        numerator: Option<&Self>,
    ) -> PyResult<Factored> {
        let (real, method, boundary) = choices;
        let method = one_of(Method::NAMED, &method).map_err(PyValueError::new_err)?;
        let boundary = boundary.map(|name| one_of(Boundary::NAMED, &name));
        let boundary = boundary.transpose().map_err(PyValueError::new_err)?;
        let one = Polynomial::from_ascending([1]).map_err(exception)?;
        let (top, factored) = match &self.denominator {
            _ if !fractions => (None, self.numerator()?),
            Some(bottom) => (Some(self.numerator()?), bottom),
            None => (Some(numerator.map_or(Ok(&one), Self::numerator)?), self.numerator()?),
        };
        let answer = call.solve(py, |solver| {
            let factorizer = Factorizer::new(solver).real(real).method(method);
            let factorizer = boundary.into_iter().fold(factorizer, Factorizer::boundary);
            top.cloned()
                .into_iter()
                .fold(factorizer, Factorizer::partial_fractions)
                .factor(factored)
        })?;
        let answer = answer.map_err(|error| match error {
            FactorError::Input(error) => exception(error),
            other => PyValueError::new_err(other.to_string()),
        })?;
        let factors = answer.factors().iter().map(|factor| {
            let numerators = factor.numerators().iter().map(|all| listed(all)).collect();
            (listed(factor.coefficients()), factor.multiplicity(), numerators)
        });
        let residues = answer.residues().map(|terms| {
            let poles = terms.iter().map(|term| term.pole.clone()).collect();
            let powers = terms.iter().map(|term| term.power).collect();
            (poles, powers, terms.into_iter().map(|term| term.residue).collect())
        });
        Ok(Factored {
            leading: listed(std::slice::from_ref(answer.leading())),
            factors: factors.collect(),
            polynomial_part: answer.polynomial_part().map(listed),
            residues,
            report: report(answer.shortfall(), answer.stages()),
        })
    }
}
