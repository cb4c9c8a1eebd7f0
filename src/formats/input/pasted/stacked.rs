//! Quotients printed above and below a bar, as MATLAB shows a transfer function:
//!
//! ```text
//!       s + 3
//!   -------------
//!   s^2 + 3 s + 2
//! ```

use super::console::{is_label, shown_lines};
use crate::formats::input::Source;
use crate::parser::has_variable;
use crate::runtime::error::Fault;

/// How the lines start that MATLAB puts below a model.
const REMARKS: [&str; 4] = ["Continuous-time", "Discrete-time", "Sample time", "Model Properties"];

impl Source<'_> {
    /// The quotient on one line, if the text is one.
    pub(in crate::formats::input) fn unstacked(&self) -> Option<String> {
        let mut lines = shown_lines(self.text).skip_while(|line| is_label(line));
        let [top, bar, bottom] = [lines.next()?, lines.next()?, lines.next()?];
        let is_whole = |part: &str| part.matches('(').count() == part.matches(')').count();
        (bar.bytes().all(|byte| byte == b'-')
            && [top, bottom].iter().all(|part| part.len() <= bar.len() && is_whole(part))
            && has_variable(bottom)
            && lines.all(|line| REMARKS.iter().any(|remark| line.starts_with(remark))))
        .then(|| format!("({top})/({bottom})"))
    }

    /// The real cause of a failure, if the text is a formula with drawn bars or root signs.
    pub(in crate::formats::input) fn drawn_formula(&self) -> Option<Fault> {
        let text = self.text.trim();
        let is_word = |run: &str| run.len() > 2 && run.is_ascii() && has_variable(run);
        let has_bar = ["─", "___", " --", "- -", "+ -"].iter().any(|bar| text.contains(bar));
        let is_indented = self.text.lines().find(|line| !line.trim().is_empty())?.starts_with(' ');
        (has_bar
            && is_indented
            && text.contains('\n')
            && has_variable(text)
            && !text.split(|c: char| !c.is_alphabetic()).any(is_word))
        .then(|| {
            self.malformed(text, "this formula is drawn over several lines: print it on one, as `str` or `lprint` does")
        })
    }
}
