//! `ballroots gauss`.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueHint};

use crate::cli::exit::{Failure, Outcome, Status, note};
use crate::cli::options::{Output, Solving, domain, numbers_in, one_of};
use crate::cli::{limits, progress, rendering};
use crate::quadrature::{self, Ends, Weight};
use crate::{Number, Recurrence};

const EXAMPLES: &str = "\
Examples:
  ballroots gauss legendre 1000 --digits 30 --format json
  ballroots gauss jacobi 500 --alpha 1/2 --beta -1/3 --domain 0,1
  ballroots gauss legendre 5 --variant lobatto
  ballroots gauss moments 10 --from moments.txt --digits 50

The weight functions are those of scipy:
  legendre     1 on [-1, 1]
  jacobi       (1 - x)^alpha (1 + x)^beta on [-1, 1]
  gegenbauer   (1 - x^2)^(alpha - 1/2) on [-1, 1]
  chebyshev    1 / sqrt(1 - x^2) on [-1, 1]
  chebyshev-u  sqrt(1 - x^2) on [-1, 1]
  laguerre     x^alpha exp(-x) from 0 on
  hermite      exp(-x^2) on the real line
  moments      the file has the exact integrals of 1, x, x^2, ..., one a line; n nodes take 2n
  recurrence   line k of the file has a, b, c of p[k+1] = (a x + b) p[k] - c p[k-1]; n nodes take n

Exit status: 0 complete, 1 partial, 2 bad input or usage.";

const FROM_A_FILE: [&str; 2] = ["moments", "recurrence"];

/// Give the nodes and weights of a Gauss rule, each in a disc that is proven to hold it
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("method", |method| method.hide(true)))]
pub struct Gauss {
    /// The weight function
    #[arg(value_parser = PossibleValuesParser::new(Weight::NAMES.iter().chain(&FROM_A_FILE)))]
    family: String,

    /// The number of nodes, fixed ends included
    #[arg(value_name = "N")]
    count: usize,

    /// The parameter of gegenbauer and laguerre, and the first of jacobi, such as 0.5, -1/3 or pi
    #[arg(long, value_name = "A", allow_hyphen_values = true, conflicts_with = "from")]
    alpha: Option<Number>,

    /// The second parameter of jacobi
    #[arg(long, value_name = "B", allow_hyphen_values = true, conflicts_with = "from")]
    beta: Option<Number>,

    /// Take this interval for [-1, 1], with the weight function (B - x)^alpha (x - A)^beta; for moments
    /// and a recurrence, the ends that --variant fixes
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = domain)]
    domain: Option<[Number; 2]>,

    /// Which ends are nodes: radau has the left, radau-right the right, and lobatto both
    #[arg(long, value_parser = one_of(Ends::NAMED), default_value = "gauss")]
    variant: Ends,

    /// The file of moments or of a recurrence; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    from: Option<PathBuf>,

    /// The integral of the weight function of a recurrence [default: 1]
    #[arg(long, value_name = "M", requires = "from")]
    mass: Option<Number>,

    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    output: Output,
}

impl Gauss {
    pub fn run(&self) -> Outcome {
        let sink = self.output.sink_beside(self.from.as_deref().filter(|path| *path != "-"))?;
        let mut wanted =
            quadrature::Gauss::new(self.weight()?, self.count)?.fixing(self.variant)?;
        if let Some(domain) = &self.domain {
            wanted = wanted.on(domain.clone())?;
        }
        let solver = self.solving.start()?;
        let mut rule = progress::show("nodes", |meter| meter.attach(solver).gauss(&wanted))?;
        let is_void = rule.nodes().is_empty();
        sink.write(is_void, |out| rendering::write(&mut rule, &self.solving, &self.output, out))?;
        self.solving.report(rule.stages());
        let Some(reason) = rule.shortfall() else { return Ok(Status::Complete) };
        let what =
            if is_void { "no answer" } else { "partial answer, with discs wider than asked" };
        note(format_args!("{what}: {reason}"));
        Ok(Status::Partial)
    }

    fn weight(&self) -> Result<Weight, Failure> {
        match (self.family.as_str(), &self.from, &self.mass) {
            ("moments", Some(path), None) => {
                let moments = numbers_in(path, 1)?;
                let needed = moments.iter().take(self.count.max(1).saturating_mul(2));
                Ok(limits::in_memory(|| Weight::from_moments(needed))?)
            }
            ("recurrence", Some(path), mass) => self.recurrence(path, mass.as_ref()),
            ("moments", Some(_), Some(_)) => Err(Failure::new("the first moment is the mass")),
            ("moments" | "recurrence", None, _) => Err(Failure::new("name the file with --from")),
            (_, Some(_), _) => Err(Failure::new("only moments and recurrence take --from")),
            (name, ..) => Ok(Weight::named(name, self.alpha.clone(), self.beta.clone())?),
        }
    }

    fn recurrence(&self, path: &Path, mass: Option<&Number>) -> Result<Weight, Failure> {
        let numbers = numbers_in(path, 3)?;
        let steps = Recurrence::new(numbers.as_chunks::<3>().0.iter().take(self.count).cloned())?;
        Ok(Weight::from_recurrence(steps, mass.unwrap_or(&Number::ONE))?)
    }
}
