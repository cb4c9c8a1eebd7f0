//! `ballroots plot`.

mod curves;
mod density;
mod frame;
mod marks;
mod scale;
mod scene;
mod sectors;
mod source;
mod surface;
mod sweep;
mod view;

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use crate::Region;
use clap::{Args, ValueHint};

use crate::cli::exit::{Failure, Outcome, Status};
use crate::cli::options::{Input, REGION_HELP, Solving};
use crate::cli::sink::Sink;
use scene::Scene;
use source::Found;
use surface::Render;
use sweep::Sweep;
use view::{Axes, View};

const EXAMPLES: &str = "\
Examples:
  ballroots plot -p \"iterate(x*p^2 + 1, 1, 9)\" -o mandelbrot.png
  ballroots plot -p \"s^3 + 3s^2 + 2s + (5+/-0.5)\" --in left --title Poles -o poles.svg
  ballroots plot many.txt --batch --view -2,2,-2,2 --size 1200x1200 -o all.png
  ballroots plot gains.csv --batch --sweep --id-column gain --variable s -o locus.png
  ballroots plot roots.json -o saved.svg
  ballroots generate flat 300 | ballroots plot - --sectors -o flat.svg";

/// The pixels that a side of a picture may have.
const SIDES: RangeInclusive<u32> = 100..=8192;

/// Draw the roots of a polynomial or a batch, the zeros and poles of a rational function, eigenvalues, or a saved JSON or CSV answer
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Plot {
    /// The picture: FILE.svg or FILE.png
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    #[arg(long = "in", value_name = "REGION", value_parser = named_region)]
    #[arg(help = format!("{REGION_HELP}; it is outlined, and all roots are coloured by their side"))]
    region: Option<(String, Region)>,

    /// The ranges of the two axes [default: around the roots and the region]
    #[arg(long, value_name = "X0,X1,Y0,Y1", allow_hyphen_values = true, value_parser = view::ranges)]
    view: Option<[Range<f64>; 2]>,

    /// The width and height in pixels; text and marks grow with them [default: 720x780]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<(u32, u32)>,

    /// The heading, in place of the name of the input and its degree; it may be empty
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,

    /// Read one polynomial a line, and draw the roots of all
    #[arg(long, conflicts_with = "sectors")]
    batch: bool,

    /// Join the roots of each row to the nearest of the next, coloured by the rows' ids or numbers
    #[arg(long, conflicts_with = "sectors")]
    sweep: bool,

    /// The column of a batch that holds ids, not coefficients; numbers count from 1 [default: one named id or name]
    #[arg(long, value_name = "NAME_OR_NUMBER")]
    id_column: Option<String>,

    /// What the axes call the variable [default: its name in the input, or z]
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,

    /// Also draw the Newton polygon, and the rings and sectors that follow from it
    #[arg(long)]
    sectors: bool,

    /// The coordinates
    #[arg(long, value_enum, default_value = "auto")]
    axes: Axes,

    /// Let roots that agree to the digits asked for share a disc, which is marked as a cluster
    #[arg(long)]
    clusters: bool,

    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    solving: Solving,
}

impl Plot {
    pub fn run(&self) -> Outcome {
        let render: Render = match self.output.extension().map(|name| name.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => surface::svg,
            Some(extension) if extension == "png" => {
                // A picture that cannot fit is refused before the roots are searched for.
                self.size.map(surface::fineness).transpose()?;
                surface::png
            }
            _ => {
                return Err(Failure::about(
                    self.output.display(),
                    "the name of a picture ends in .svg or .png",
                ));
            }
        };
        let sink = Sink::new(Some(&self.output), self.input.path())?;
        let found = self.find()?;
        let (status, is_empty_batch) = (found.status, found.is_empty_batch);
        surface::load_font()?;
        let scene = self.scene(found)?;
        let (size, unit) = match self.size {
            Some(size) => (size, scene.unit_for(size)),
            None => (scene.natural_size(), 1.0),
        };
        let picture = render(size, &|surface| scene.draw(surface, size, unit))?;
        let is_void = is_empty_batch || (scene.marks.is_empty() && status != Status::Complete);
        sink.write(is_void, |out| out.write_all(&picture))?;
        Ok(status)
    }

    fn region(&self) -> Option<&Region> {
        self.region.as_ref().map(|named| &named.1)
    }

    fn scene(
        &self,
        Found { marks, summary, caveat, outline, variable, rows, .. }: Found,
    ) -> Result<Scene, Failure> {
        let region = self.region.as_ref().map(|(name, region)| (plain(name, 40), region.borders()));
        let id_name = self.id_column.as_deref().filter(|name| name.parse::<usize>().is_err());
        let id_name = plain(id_name.unwrap_or("id"), 40);
        let sweep = self.sweep.then(|| Sweep::new(rows, &marks, id_name)).transpose()?;
        // A curve that passes the origin has moduli of all sizes, and still belongs in the plane.
        let axes = if self.sweep && self.axes == Axes::Auto { Axes::Plane } else { self.axes };
        let view = match &self.view {
            Some(ranges) => View::given(ranges.clone(), axes),
            None => View::around(&marks, region.as_ref().map_or(&[], |r| &r.1), axes),
        };
        let rings = outline.as_ref().map(|outline| {
            let sectors: usize = outline.rings.iter().map(|ring| ring.sectors).sum();
            format!("{} rings with {sectors} sectors", outline.rings.len())
        });
        let (title, summary) = match &self.title {
            Some(title) => (plain(title, 300), None),
            None => (
                format!("{} of {}", marks::subject(&marks), plain(&self.input.name(), 44)),
                Some(summary),
            ),
        };
        let notes = [summary, caveat, rings].into_iter().flatten().collect();
        let variable = plain(self.variable.as_ref().unwrap_or(&variable), 20);
        Ok(Scene { title, notes, view, marks, region, outline, sweep, variable })
    }
}

/// `text` cut to its `longest`, and without the characters that XML cannot hold.
fn plain(text: &str, longest: usize) -> String {
    let plain =
        |c: char| if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') { ' ' } else { c };
    text.chars().take(longest).map(plain).chain(text.chars().nth(longest).map(|_| '…')).collect()
}

fn named_region(text: &str) -> Result<(String, Region), crate::Error> {
    Ok((text.into(), text.parse()?))
}

fn size(text: &str) -> Result<(u32, u32), String> {
    let side = |side: &str| side.trim().parse().ok().filter(|side| SIDES.contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(w, h)| side(w).zip(side(h)));
    sides.ok_or_else(|| {
        format!("expected WxH, such as 900x600, each from {} to {}", SIDES.start(), SIDES.end())
    })
}
