//! Writes roots as text, JSON or CSV.

use std::fmt;
use std::io::{self, Write};

use super::decimal::{DecimalDisc, Printer};
use crate::certify::{RealAlgebraic, Root};
use crate::runtime::parallel;
use crate::solve::Roots;

/// Roots that one task prints.
const TASK_ROOTS: usize = 512;

/// What stands before each field of a root in JSON.
const JSON_LABELS: [&str; 6] = [
    r#"{"re": ""#,
    r#"", "im": ""#,
    r#"", "radius": ""#,
    r#"", "multiplicity": "#,
    r#", "cluster": "#,
    r#", "real": "#,
];

/// How an answer is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutputFormat {
    /// For people: a line for each item, with only its correct digits.
    #[default]
    Text,
    /// One JSON object. The discs as printed are the claim.
    Json,
    /// The same object on a single line.
    JsonLine,
    /// A header, and a row for each item with the numbers of the JSON.
    Csv,
}

impl Roots {
    /// Writes the answer, with a newline at its end.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            OutputFormat::Text => write_items(self, out, |text, printer, index, root| {
                text_line(text, printer, root, self.is_narrow(root), self.exact(index))
            }),
            OutputFormat::Csv => {
                writeln!(out, "{}", csv_columns(self.shows_exact()))?;
                write_items(self, out, |text, printer, index, root| {
                    push_fields(text, printer, root, ["", ",", ",", ",", ",", ","], "");
                    if self.shows_exact() {
                        let (exact, [low, high]) =
                            exact_fields(self.exact(index)).unwrap_or_default();
                        text.extend([",", &exact.unwrap_or_default(), ",", &low, ",", &high]);
                    }
                    text.push('\n');
                })
            }
            OutputFormat::Json => self.write_json(out, "\n  "),
            OutputFormat::JsonLine => self.write_json(out, ""),
        }
    }

    fn write_json(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        let degree = if self.is_of_function() { "null".into() } else { self.degree().to_string() };
        write!(out, r#"{{"degree": {degree}, "#)?;
        if let Some(infinite) = self.infinite() {
            write!(out, r#""infinite": {infinite}, "#)?;
        }
        write_status(out, self.reason(), self.backend(), self.bits())?;
        out.write_all(br#""roots": ["#)?;
        write_items(self, out, |text, printer, index, root| {
            text.push_str(if index > 0 { "," } else { "" });
            text.push_str(indent);
            push_fields(text, printer, root, JSON_LABELS, "null");
            if let Some((exact, [low, high])) = exact_fields(self.exact(index)) {
                text.extend(exact.iter().flat_map(|exact| [r#", "exact": ""#, exact, r#"""#]));
                text.extend([r#", "interval": [""#, &low, r#"", ""#, &high, r#""]"#]);
            }
            text.push('}');
        })?;
        out.write_all(b"]}\n")
    }
}

/// The heading of the CSV, with or without exact values.
pub(super) fn csv_columns(is_exact: bool) -> &'static str {
    match is_exact {
        true => "re,im,radius,multiplicity,cluster,real,exact,low,high",
        false => "re,im,radius,multiplicity,cluster,real",
    }
}

/// The text of `value` if it is rational, and the ends of its interval.
fn exact_fields(value: Option<&RealAlgebraic>) -> Option<(Option<String>, [String; 2])> {
    let ends = value?.interval().map(|end| end.to_string());
    Some((value?.is_rational().then(|| ends[0].clone()), ends))
}

/// The JSON fields that say how a call went, each with a comma after it.
pub(super) fn write_status(
    out: &mut dyn Write,
    shortfall: Option<impl fmt::Display>,
    backend: &str,
    bits: u32,
) -> io::Result<()> {
    write!(out, r#""complete": {}, "#, shortfall.is_none())?;
    if let Some(shortfall) = shortfall {
        write!(out, r#""reason": "{shortfall}", "#)?;
    }
    // The name of a caller's backend may hold anything.
    let backend = backend.replace(|c: char| c == '"' || c == '\\' || c.is_control(), "_");
    write!(out, r#""backend": "{backend}", "bits": {bits}, "#)
}

/// Prints `items` on all threads, and writes them in order.
pub(crate) fn write_items<T: Sync>(
    items: &[T],
    out: &mut dyn Write,
    print: impl Fn(&mut String, &mut Printer, usize, &T) + Sync,
) -> io::Result<()> {
    let print_task = |task: usize| {
        let first = task * TASK_ROOTS;
        let items = &items[first..items.len().min(first + TASK_ROOTS)];
        let (mut text, mut printer) =
            (String::with_capacity(136 * items.len()), Printer::default());
        (first..).zip(items).for_each(|(index, item)| print(&mut text, &mut printer, index, item));
        text
    };
    let mut outcome = Ok(());
    parallel::stream(items.len().div_ceil(TASK_ROOTS), &print_task, &mut |text| {
        outcome = out.write_all(text.as_bytes());
        outcome.is_ok()
    });
    outcome
}

/// The six fields of a root, each after its label.
fn push_fields(
    text: &mut String,
    printer: &mut Printer,
    root: &Root,
    labels: [&str; 6],
    unknown: &str,
) {
    let DecimalDisc { re, im, radius } = printer.enclosing(root.disc());
    let truth = |flag: bool| if flag { "true" } else { "false" };
    let mut multiplicity = itoa::Buffer::new();
    let fields: [&str; 6] = [
        re,
        im,
        radius,
        multiplicity.format(root.multiplicity()),
        truth(root.is_cluster()),
        root.is_real().map_or(unknown, truth),
    ];
    for (label, field) in labels.into_iter().zip(fields) {
        text.push_str(label);
        text.push_str(field);
    }
}

fn text_line(
    text: &mut String,
    printer: &mut Printer,
    root: &Root,
    narrow: bool,
    exact: Option<&RealAlgebraic>,
) {
    let (number, shows_radius) =
        printer.for_text(root.disc(), narrow, root.is_real() == Some(true));
    push_complex(text, number, root.is_real() == Some(false));
    let count = match root.multiplicity() {
        1 => None,
        count if root.is_cluster() => Some(format!("cluster of {count}")),
        count => Some(format!("multiplicity {count}")),
    };
    let exact = exact.map(|x| if x.is_rational() { format!("exactly {x}") } else { x.to_string() });
    let notes: Vec<String> = exact
        .into_iter()
        .chain(count)
        .chain(shows_radius.then(|| format!("radius {}", number.radius)))
        .collect();
    if !notes.is_empty() {
        text.extend(["  (", &notes.join(", "), ")"]);
    }
    text.push('\n');
}

/// `re + im i`, without an imaginary part of 0 unless `always_imaginary`.
pub(crate) fn push_complex(text: &mut String, number: &DecimalDisc, always_imaginary: bool) {
    text.push_str(&number.re);
    if number.im != "0" || always_imaginary {
        let (sign, size) =
            number.im.strip_prefix('-').map_or((" + ", &number.im[..]), |size| (" - ", size));
        text.extend([sign, size, "i"]);
    }
}

impl Root {
    #[cfg(feature = "serde")]
    pub(super) fn to_json(&self) -> String {
        let mut text = String::new();
        push_fields(&mut text, &mut Printer::default(), self, JSON_LABELS, "null");
        text + "}"
    }

    /// The real part, the imaginary part and the radius in decimal, as JSON has them. That disc holds
    /// the same roots as this one.
    pub fn to_decimals(&self) -> [String; 3] {
        self.disc().to_decimals()
    }
}

impl fmt::Display for Root {
    /// The correct digits, or the radius if there are none, and the multiplicity if it is above 1.
    /// A precision is ignored.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        text_line(&mut text, &mut Printer::default(), self, true, None);
        pad_whole(f, text.trim_end())
    }
}

/// [`fmt::Formatter::pad`] would take a precision for a length, and cut the number into a false one.
pub(super) fn pad_whole(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    if f.precision().is_some() { f.write_str(text) } else { f.pad(text) }
}
