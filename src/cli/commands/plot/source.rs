//! Where the roots of a picture come from: a polynomial, a batch or a saved answer.

use std::io::{self, Write};
use std::ops::Range;

use crate::ball::Disc;
use crate::formats::{BatchFormat, BatchStream, Equation, SavedAnswers, SavedRoot};
use crate::{Function, Outline, Polynomial, RationalFunction, Region, Root, Shortfall, Solver};

use super::Plot;
use super::marks::{Kind, Mark, total};
use super::sweep::Row;
use crate::cli::commands::batch::{conclude, is_empty};
use crate::cli::exit::{Failure, Status, note};
use crate::cli::{progress, report};

/// The answers of a batch are turned into marks whenever this many bytes have come.
const PENDING_BYTES: usize = 1 << 20;

/// A row of more bytes is not read a second time for the name of its variable.
const LONGEST_NAMING_ROW: usize = 1 << 16;

pub struct Found {
    pub marks: Vec<Mark>,
    /// What is shown, such as "degree 5".
    pub summary: String,
    /// What is missing, if anything is.
    pub caveat: Option<String>,
    pub outline: Option<Outline>,
    pub status: Status,
    /// Whether the input was a batch without rows.
    pub is_empty_batch: bool,
    /// What the axes call a root.
    pub variable: String,
    /// The polynomials of a batch, if they are to be drawn as a sweep.
    pub rows: Vec<Row>,
}

impl Plot {
    pub(super) fn find(&self) -> Result<Found, Failure> {
        if self.input.matrices.are_asked_for() && !self.batch && !self.sweep {
            return self.solve_function(&self.input.rational(true)?);
        }
        let bytes = self.input.preview()?;
        let mut gathered = Gathered::new(self.region(), self.sweep);
        let saved = SavedAnswers::read(bytes, &mut |root| gathered.add(&root));
        match saved.map_err(|error| self.input.failure(&error))? {
            Some(_) if self.sectors => {
                Err(Failure::new("--sectors needs the polynomial, and this is a saved answer"))
            }
            Some(answers) => {
                let found = gathered.finish(answers.count, answers.incomplete);
                note(format_args!("read a saved answer with {}", found.summary));
                found.caveat.iter().for_each(note);
                Ok(found)
            }
            None if self.input.is_batch(self.batch || self.sweep)? => {
                self.solve_batch(bytes, gathered)
            }
            None => match self.input.equation(true)? {
                Equation::Rational(function) => self.solve_function(&function),
                Equation::Function(f) => self.find_zeros(&f),
            },
        }
    }

    /// The zeros of `f` in the region, or else in the view.
    fn find_zeros(&self, f: &Function) -> Result<Found, Failure> {
        if self.sectors {
            return Err(Failure::new("--sectors needs a polynomial, and this is a function"));
        }
        let of_view = |[x, y]: &[Range<f64>; 2]| {
            format!("box:{:e},{:e},{:e},{:e}", x.start, x.end, y.start, y.end).parse()
        };
        let region = self.region().cloned().or(self.view.as_ref().map(of_view).transpose()?);
        let zeros = self.solving.run(|solver| {
            region
                .into_iter()
                .fold(solver.clusters(self.clusters), Solver::region)
                .solve_function(f)
        })?;
        self.solving.report(zeros.stages());
        let mut gathered = Gathered::new(self.region(), false);
        for zero in &zeros {
            gathered.mark(
                zero.disc(),
                zero.multiplicity(),
                zero.is_cluster(),
                zero.is_real() == Some(true),
            );
        }
        let is_partial = zeros.shortfall() != Some(Shortfall::UncertainCoefficients)
            || !zeros.unresolved().is_empty();
        let is_partial = is_partial && report::status(&zeros, false) != Status::Complete;
        Ok(gathered.finish(1, is_partial.into()))
    }

    /// The roots of the numerator, and the poles beside them if there is a denominator.
    fn solve_function(&self, function: &RationalFunction) -> Result<Found, Failure> {
        let (top, variable) = (function.numerator(), function.variable());
        let Some(bottom) = function.denominator() else {
            let kind = if top.is_determinant() { Kind::Eigenvalue } else { Kind::Root };
            return self.solve(
                top,
                variable,
                if self.input.matrices.poles { Kind::Pole } else { kind },
            );
        };
        let mut found = self.solve(top, variable, Kind::Zero)?;
        let poles = self.solve(bottom, variable, Kind::Pole)?;
        found.marks.extend(poles.marks);
        found.summary = format!("degree {} over {}", top.degree(), bottom.degree());
        found.caveat = found.caveat.or(poles.caveat);
        if found.status == Status::Complete {
            found.status = poles.status;
        }
        Ok(found)
    }

    fn solve(&self, f: &Polynomial, variable: &str, kind: Kind) -> Result<Found, Failure> {
        // Lists are read in x, which on an axis would pass for the real part.
        let variable = if variable == "x" { "z" } else { variable }.into();
        let (outline, (roots, sides)) = self.solving.run(|solver| {
            let outline = self.sectors.then(|| Outline::new(f)).transpose()?;
            let solver = solver.clusters(self.clusters);
            Ok(match self.region() {
                Some(region) => (outline, solver.solve_by_side(f, region)?),
                None => (outline, (solver.solve(f)?, Vec::new())),
            })
        })?;
        self.solving.report(roots.stages());
        let mark = |(index, root): (usize, &Root)| {
            Mark::new(
                root.disc(),
                root.multiplicity(),
                root.is_cluster(),
                sides.get(index).copied(),
            )
        };
        let marks: Vec<_> =
            roots.iter().enumerate().map(|root| Mark { kind, ..mark(root) }).collect();
        let caveat = match total(&marks) {
            count if count < f.degree() => Some(format!("partial answer with {count} roots")),
            _ => None,
        };
        let status = match roots.shortfall() {
            // Discs are drawn as wide as they are, so the picture lacks nothing.
            Some(Shortfall::UncertainCoefficients) if caveat.is_none() => Status::Complete,
            _ => report::status(&roots, true),
        };
        Ok(Found {
            marks,
            summary: format!("degree {}", f.degree()),
            caveat,
            outline,
            status,
            is_empty_batch: false,
            variable,
            rows: Vec::new(),
        })
    }

    fn solve_batch(&self, mut bytes: &[u8], mut gathered: Gathered) -> Result<Found, Failure> {
        let stream = BatchStream::new(self.input.reader(), BatchFormat::Json);
        let stream = self.id_column.iter().fold(stream, BatchStream::id_column);
        let solver = self.solving.start()?.clusters(self.clusters);
        // A fault in the options is one error, not one for each line.
        solver.solve(&Polynomial::from_ascending([1])?)?;
        let variable = self.variable_of_last_row(bytes, &solver);
        let tally = progress::show(progress::LINES, |meter| {
            stream.solve(&solver, &mut bytes, &mut gathered, &mut |lines| meter.reach(lines))
        });
        let tally = tally.map_err(|error| Failure::about(self.input.name(), error))?;
        gathered.flush().map_err(Failure::new)?;
        self.solving.report(&tally.stages);
        let mut found = gathered.finish(tally.complete + tally.partial, tally.partial);
        found.variable = variable.unwrap_or(found.variable);
        if let Some((_, line)) = tally.stopped {
            found.caveat = Some(format!("stopped at line {line}"));
        }
        Ok(Found { is_empty_batch: is_empty(&tally), status: conclude(tally)?, ..found })
    }

    /// The variable of a batch of expressions, unless it is x. The first line may be a title, so the last is read.
    fn variable_of_last_row(&self, bytes: &[u8], solver: &Solver) -> Option<String> {
        let row = bytes.trim_ascii_end().rsplit(|&byte| byte == b'\n').next()?;
        let row = Some(row).filter(|row| row.len() <= LONGEST_NAMING_ROW)?;
        let read = solver.interruptible(|| self.input.reader().read_rational(row));
        Some(read.ok()?.ok()?.value.variable().to_owned()).filter(|name| name != "x")
    }
}

/// The roots of many answers. Those of a batch are written to it as lines of JSON.
struct Gathered<'a> {
    region: Option<&'a Region>,
    marks: Vec<Mark>,
    /// `None` unless the answers form a sweep.
    rows: Option<Vec<Row>>,
    pending: Vec<u8>,
    /// How many answers came before the pending ones.
    earlier: usize,
}

impl<'a> Gathered<'a> {
    /// The colours of a sweep show its rows, so its roots get no sides.
    fn new(region: Option<&'a Region>, is_sweep: bool) -> Self {
        let (region, rows) = (region.filter(|_| !is_sweep), is_sweep.then(Vec::new));
        Self { region, marks: Vec::new(), rows, pending: Vec::new(), earlier: 0 }
    }

    fn add(&mut self, root: &SavedRoot) {
        if let Some(rows) = &mut self.rows {
            let (number, place) = (self.earlier + root.answer, self.marks.len());
            match rows.last_mut() {
                Some(row) if row.number == number => row.marks.end = place + 1,
                _ => {
                    let id = root.id.as_deref().and_then(|id| id.parse().ok());
                    let id = id.filter(|id: &f64| id.abs() < f64::MAX / 2.0);
                    rows.push(Row { number, id, marks: place..place + 1 });
                }
            }
        }
        self.mark(&root.disc, root.multiplicity, root.is_cluster, root.is_real);
    }

    fn mark(&mut self, disc: &Disc, multiplicity: usize, is_cluster: bool, is_real: bool) {
        let side = self.region.map(|region| match is_real {
            true => region.side_of_real(disc),
            false => region.side(disc),
        });
        self.marks.push(Mark::new(disc, multiplicity, is_cluster, side));
    }

    fn finish(self, answers: usize, partial: usize) -> Found {
        let roots = total(&self.marks);
        let (summary, caveat) = match answers {
            1 => (format!("{roots} roots"), "partial answer".into()),
            _ => (
                format!("{roots} roots of {answers} polynomials"),
                format!("{partial} of {answers} answers are partial"),
            ),
        };
        let caveat = (partial > 0).then_some(caveat);
        let status = if partial > 0 { Status::Partial } else { Status::Complete };
        Found {
            marks: self.marks,
            summary,
            caveat,
            outline: None,
            status,
            is_empty_batch: false,
            variable: "z".into(),
            rows: self.rows.unwrap_or_default(),
        }
    }
}

impl Write for Gathered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= PENDING_BYTES && bytes.ends_with(b"\n") {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let lines = std::mem::take(&mut self.pending);
        let read =
            SavedAnswers::read(&lines, &mut |root| self.add(&root)).map_err(io::Error::other)?;
        self.earlier += read.map_or(0, |answers| answers.count);
        Ok(())
    }
}
