//! `ballroots plot`.

mod draw;
mod view;

use std::f64::consts::LOG10_2;
use std::fmt::Display;
use std::path::PathBuf;

use ballroots::{Outline, Root, Roots};
use clap::{Args, ValueHint};
use plotters::prelude::{BitMapBackend, FontStyle, SVGBackend};

use crate::exit::{Failure, Outcome};
use crate::options::{Input, Solving};
use crate::report;
use crate::sink::Sink;
use draw::{FONT, Group, MOST_DOTS, Ring, Scene, Sectors};
use view::{Axes, Position, View};

const EXAMPLES: &str = "\
Examples:
  ballroots plot -p \"iterate(x*p^2 + 1, 1, 9)\" -o mandelbrot.png
  ballroots generate flat 300 | ballroots plot - --sectors -o flat.svg";

/// Draw the roots, with multiple roots and clusters marked
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Plot {
    /// The picture: FILE.svg or FILE.png
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: PathBuf,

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
        let render = match self.output.extension().map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "svg" => svg,
            Some(extension) if extension == "png" => png,
            _ => {
                return Err(Failure::about(
                    self.output.display(),
                    "the name of a picture ends in .svg or .png",
                ));
            }
        };
        let sink = Sink::new(Some(&self.output), self.input.path())?;
        let polynomial = self.input.polynomial(true)?;
        let (outline, roots) = self.solving.run(|solver| {
            let outline = self.sectors.then(|| Outline::new(&polynomial)).transpose()?;
            Ok((outline, solver.clusters(self.clusters).solve(&polynomial)?))
        })?;
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| cannot_draw("the font is damaged"))?;
        let picture = render(&self.scene(&roots, outline))?;
        sink.write(report::is_void(&roots), |out| out.write_all(&picture))?;
        self.solving.report(roots.stages());
        Ok(report::status(&roots, true))
    }

    fn scene(&self, roots: &Roots, outline: Option<Outline>) -> Scene {
        let position = |root: &Root| Position::from(&root.disc().centre);
        let positions: Vec<_> = roots.iter().map(position).collect();
        let view = View::new(&positions, self.axes);
        let groups = roots.iter().filter(|root| root.multiplicity() > 1);
        Scene {
            title: title(&self.input.name()),
            subtitle: subtitle(roots, &positions, &view, outline.as_ref()),
            groups: groups
                .map(|root| Group {
                    position: position(root),
                    count: root.multiplicity(),
                    is_cluster: root.is_cluster(),
                })
                .collect(),
            roots: positions,
            view,
            sectors: outline.map(sectors),
        }
    }
}

/// The name of the input, cut short and without the characters that XML cannot hold.
fn title(name: &str) -> String {
    const LONGEST: usize = 44;
    let plain =
        |c: char| if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') { ' ' } else { c };
    let shown: String = name.chars().take(LONGEST).map(plain).collect();
    format!("Roots of {shown}{}", if name.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

fn subtitle(
    roots: &Roots,
    positions: &[Position],
    view: &View,
    outline: Option<&Outline>,
) -> String {
    let mut parts = vec![format!("degree {}", roots.degree())];
    if !roots.is_complete() {
        parts.push(format!(
            "partial answer with {} roots",
            roots.iter().map(Root::multiplicity).sum::<usize>()
        ));
    }
    let hidden =
        roots.iter().zip(positions).filter(|(_, position)| !view.shows(view.project(**position)));
    if let count @ 1.. = hidden.map(|(root, _)| root.multiplicity()).sum::<usize>() {
        parts.push(format!("{count} outside the picture"));
    }
    parts.extend((roots.len() > MOST_DOTS).then(|| "darker where denser".into()));
    parts.extend(outline.map(|outline| {
        format!(
            "{} rings with {} sectors",
            outline.rings.len(),
            outline.rings.iter().map(|ring| ring.sectors).sum::<usize>()
        )
    }));
    parts.join(", ")
}

fn sectors(outline: Outline) -> Sectors {
    let ring = |ring: &ballroots::RingOutline| Ring {
        decades: ring.log2_radii.start * LOG10_2..ring.log2_radii.end * LOG10_2,
        sectors: ring.sectors,
    };
    Sectors {
        polygon: outline
            .polygon
            .iter()
            .map(|&(power, height)| (power as f64, height * LOG10_2))
            .collect(),
        rings: outline.rings.iter().map(ring).collect(),
    }
}

fn svg(scene: &Scene) -> Result<Vec<u8>, Failure> {
    let mut text = String::new();
    scene.draw(SVGBackend::with_string(&mut text, scene.size())).map_err(cannot_draw)?;
    Ok(text.into_bytes())
}

fn png(scene: &Scene) -> Result<Vec<u8>, Failure> {
    let (width, height) = scene.size();
    let mut pixels = vec![0; 3 * (width * height) as usize];
    scene.draw(BitMapBackend::with_buffer(&mut pixels, scene.size())).map_err(cannot_draw)?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header().map_err(cannot_draw)?;
    writer.write_image_data(&pixels).and_then(|()| writer.finish()).map_err(cannot_draw)?;
    Ok(file)
}

fn cannot_draw(cause: impl Display) -> Failure {
    Failure::about("cannot draw the picture", cause)
}
