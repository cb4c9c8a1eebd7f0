//! The two kinds of picture file, behind the few shapes that a plot is made of.

use std::f64::consts::TAU;
use std::fmt::{Display, Write};
use std::io::Write as _;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::Error;
use crate::cli::exit::Failure;
use crate::cli::limits;

const FONT: &str = "sans-serif";

/// The height of a line of DejaVu Sans over its size in SVG.
const LINE_PER_EM: f64 = 1.164;

/// Bitmaps are drawn up to three times as fine, in at most this many pixels, and then averaged.
const MOST_FINE_PIXELS: u32 = 24_000_000;

/// From the top left corner, to the right and down.
pub type Pixel = (f64, f64);
pub type Colour = RGBColor;

#[derive(Clone, Copy)]
pub enum Paint {
    /// With this opacity.
    Fill(Colour, f64),
    /// With this width.
    Stroke(Colour, f64),
}

/// Which point of a text is placed. Its height is always centred.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, of a text that runs upwards.
    Upwards,
}

pub trait Surface {
    fn circle(&mut self, centre: Pixel, radius: f64, paint: Paint);
    fn path(&mut self, points: &[Pixel], paint: Paint);
    /// Rectangles by two opposite corners.
    fn rectangles(&mut self, corners: &[[Pixel; 2]], colour: Colour);
    fn text(&mut self, text: &str, at: Pixel, anchor: Anchor, height: f64, colour: Colour);
}

/// Draws with `draw` on a white picture of the given size, and gives the bytes of the file.
pub type Render = fn((u32, u32), &dyn Fn(&mut dyn Surface)) -> Result<Vec<u8>, Failure>;

pub fn load_font() -> Result<(), Failure> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| cannot_draw("the font is damaged"))
}

pub fn text_width(text: &str, height: f64) -> f64 {
    const MEASURED: f64 = 100.0;
    let width = (FONT, MEASURED).into_font().box_size(text).map_or(0, |size| size.0);
    f64::from(width) * height / MEASURED
}

fn cannot_draw(cause: impl Display) -> Failure {
    Failure::about("cannot draw the picture", cause)
}

struct Svg(String);

pub fn svg(
    (width, height): (u32, u32),
    draw: &dyn Fn(&mut dyn Surface),
) -> Result<Vec<u8>, Failure> {
    let mut svg = Svg(format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         xmlns=\"http://www.w3.org/2000/svg\" font-family=\"DejaVu Sans, sans-serif\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n"
    ));
    draw(&mut svg);
    Ok((svg.0 + "</svg>\n").into_bytes())
}

fn hex(RGBColor(red, green, blue): Colour) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn short(x: f64) -> f64 {
    (x * 100.0).round() / 100.0
}

impl Paint {
    fn attributes(self) -> String {
        match self {
            Self::Fill(colour, 1.0) => format!(r#"fill="{}""#, hex(colour)),
            Self::Fill(colour, opacity) => {
                format!(r#"fill="{}" fill-opacity="{opacity}""#, hex(colour))
            }
            Self::Stroke(colour, width) => {
                format!(r#"fill="none" stroke="{}" stroke-width="{}""#, hex(colour), short(width))
            }
        }
    }
}

impl Surface for Svg {
    fn circle(&mut self, (x, y): Pixel, radius: f64, paint: Paint) {
        let ([x, y, radius], paint) = ([x, y, radius].map(short), paint.attributes());
        let _ = writeln!(self.0, r#"<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>"#);
    }

    fn path(&mut self, points: &[Pixel], paint: Paint) {
        let mut points: Vec<_> =
            points.iter().map(|&(x, y)| format!("{},{}", short(x), short(y))).collect();
        points.dedup();
        let _ =
            writeln!(self.0, r#"<polyline points="{}" {}/>"#, points.join(" "), paint.attributes());
    }

    fn rectangles(&mut self, corners: &[[Pixel; 2]], colour: Colour) {
        // XML parsers refuse very long attributes.
        for some in corners.chunks(4096) {
            self.0.push_str(r#"<path shape-rendering="crispEdges" d=""#);
            for &[(left, top), (right, bottom)] in some {
                let [x, y, width, height] = [left, top, right - left, bottom - top].map(short);
                let _ = write!(self.0, "M{x} {y}h{width}v{height}H{x}z");
            }
            let _ = writeln!(self.0, r#"" fill="{}"/>"#, hex(colour));
        }
    }

    fn text(&mut self, text: &str, (x, y): Pixel, anchor: Anchor, height: f64, colour: Colour) {
        let [x, y, size] = [x, y, height / LINE_PER_EM].map(short);
        let (anchor, turn) = match anchor {
            Anchor::Start => ("start", String::new()),
            Anchor::Middle => ("middle", String::new()),
            Anchor::End => ("end", String::new()),
            Anchor::Upwards => ("middle", format!(r#" transform="rotate(-90 {x} {y})""#)),
        };
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let _ = writeln!(
            self.0,
            r#"<text x="{x}" y="{}" font-size="{size}" text-anchor="{anchor}" fill="{}"{turn}>{text}</text>"#,
            short(y + 0.35 * size),
            hex(colour)
        );
    }
}

struct Bitmap<'a> {
    area: DrawingArea<BitMapBackend<'a>, Shift>,
    /// How many of its pixels make the side of one of the picture's.
    fineness: f64,
    failure: Option<Failure>,
}

/// How many times as fine a bitmap of this size is drawn, within the memory that is left.
pub fn fineness((width, height): (u32, u32)) -> Result<u32, Failure> {
    // Three bytes for each fine pixel, and one for each of the picture's for the file.
    let bytes = |fineness: u32| u64::from(width * height) * u64::from(3 * fineness * fineness + 1);
    let finest = (MOST_FINE_PIXELS / (width * height)).isqrt().clamp(1, 3);
    let allowed = limits::memory_left().unwrap_or(u64::MAX);
    (1..=finest).rfind(|&fineness| bytes(fineness) <= allowed).ok_or_else(|| {
        let subject = format!("a .png of {width}x{height} pixels");
        Failure::about(subject, Error::Memory { needed: bytes(1), allowed })
    })
}

pub fn png(
    (width, height): (u32, u32),
    draw: &dyn Fn(&mut dyn Surface),
) -> Result<Vec<u8>, Failure> {
    let fineness = fineness((width, height))?;
    let fine_size = (fineness * width, fineness * height);
    let mut fine = vec![u8::MAX; 3 * (fine_size.0 * fine_size.1) as usize];
    let area = BitMapBackend::with_buffer(&mut fine, fine_size).into_drawing_area();
    let mut bitmap = Bitmap { area, fineness: fineness.into(), failure: None };
    draw(&mut bitmap);
    bitmap.failure.take().map_or(Ok(()), Err)?;
    drop(bitmap);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header().map_err(cannot_draw)?;
    let mut stream = writer.stream_writer().map_err(cannot_draw)?;
    for rows in fine.chunks(3 * (fine_size.0 * fineness) as usize) {
        let row = averaged(rows, width as usize, fineness as usize);
        stream.write_all(&row).map_err(cannot_draw)?;
    }
    stream.finish().and_then(|()| writer.finish()).map_err(cannot_draw)?;
    Ok(file)
}

/// The means over the `width` squares of `side` by `side` pixels that make up these `rows`.
fn averaged(rows: &[u8], width: usize, side: usize) -> Vec<u8> {
    let mut sums = vec![[0; 3]; width];
    for (index, square_row) in rows.chunks(3 * side).enumerate() {
        let sum = &mut sums[index % width];
        for &[red, green, blue] in square_row.as_chunks().0 {
            *sum = [sum[0] + red as usize, sum[1] + green as usize, sum[2] + blue as usize];
        }
    }
    sums.as_flattened().iter().map(|sum| (sum / (side * side)) as u8).collect()
}

impl Bitmap<'_> {
    fn fine(&self, (x, y): Pixel) -> (i32, i32) {
        ((x * self.fineness).round() as i32, (y * self.fineness).round() as i32)
    }

    fn keep<E: Display>(&mut self, outcome: Result<(), E>) {
        self.failure = self.failure.take().or_else(|| outcome.err().map(cannot_draw));
    }
}

impl Surface for Bitmap<'_> {
    fn circle(&mut self, (x, y): Pixel, radius: f64, paint: Paint) {
        let steps = (8.0 * radius.sqrt()).max(12.0).ceil();
        let corner = |step: u32| {
            let (sin, cos) = (TAU * f64::from(step) / steps).sin_cos();
            (x + radius * cos, y + radius * sin)
        };
        self.path(&(0..=steps as u32).map(corner).collect::<Vec<_>>(), paint);
    }

    fn path(&mut self, points: &[Pixel], paint: Paint) {
        match paint {
            Paint::Fill(colour, opacity) => {
                let corners: Vec<_> = points.iter().map(|&point| self.fine(point)).collect();
                self.keep(self.area.draw(&Polygon::new(corners, colour.mix(opacity))));
            }
            // The wide lines of plotters have spikes at short segments, so each is a rectangle here.
            Paint::Stroke(colour, width) => {
                for &[a, b] in points.array_windows().filter(|[a, b]| a != b) {
                    // A filled polygon takes in the pixels of its rim.
                    let half = (width - 1.0 / self.fineness).max(0.0) / 2.0;
                    let share = half / (b.0 - a.0).hypot(b.1 - a.1);
                    let (x, y) = ((a.1 - b.1) * share, (b.0 - a.0) * share);
                    let beside = |p: Pixel, side: f64| (p.0 + side * x, p.1 + side * y);
                    let corners =
                        [beside(a, 1.0), beside(b, 1.0), beside(b, -1.0), beside(a, -1.0)];
                    self.path(&corners, Paint::Fill(colour, 1.0));
                }
            }
        }
    }

    fn rectangles(&mut self, corners: &[[Pixel; 2]], colour: Colour) {
        for &[start, end] in corners {
            let corners = [self.fine(start), self.fine(end)];
            self.keep(self.area.draw(&Rectangle::new(corners, colour.filled())));
        }
    }

    fn text(&mut self, text: &str, (x, y): Pixel, anchor: Anchor, height: f64, colour: Colour) {
        let (font, width) = ((FONT, height * self.fineness).into_font(), text_width(text, height));
        // The font's own anchors follow the ink, which would move each label by its letters.
        let rise = 0.2 * height;
        let (font, start) = match anchor {
            Anchor::Start => (font, (x, y - rise)),
            Anchor::Middle => (font, (x - width / 2.0, y - rise)),
            Anchor::End => (font, (x - width, y - rise)),
            Anchor::Upwards => {
                (font.transform(FontTransform::Rotate270), (x - rise, y + width / 2.0))
            }
        };
        let style = font.color(&colour).pos(Pos::new(HPos::Left, VPos::Top));
        self.keep(self.area.draw_text(text, &style, self.fine(start)));
    }
}
