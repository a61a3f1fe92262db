//! Lays out the page: verdict, figures, violations, bound, ledger and bins.

use std::fmt::{self, Display, Formatter};

use super::drawing::Drawing;
use super::text::{Escaped, GRID, Number, Percent, amount, counted};
use crate::audit::Violation;
use crate::model::amount::Amount;
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::problem::with_problem;

/// The most violations that are listed.
const MOST_VIOLATIONS: usize = 100;

/// How the verdict is coloured.
pub(super) enum Tone {
    Proven,
    Open,
    Refuted,
}

/// What a page says, of a solution or of an audit. It displays as HTML.
pub(super) struct Page<'a> {
    /// The items.
    pub instance: &'a Instance,
    /// The bins to draw.
    pub packing: &'a Packing,
    /// The colour of the verdict.
    pub tone: Tone,
    /// The verdict.
    pub headline: String,
    /// What it rests on.
    pub findings: String,
    /// The number of bins that are not empty.
    pub bins: usize,
    /// No packing has fewer.
    pub lower: usize,
    /// Numbers of bins to compare.
    pub scale: Vec<(String, usize)>,
    /// Where the scheme's bins came from.
    pub ledger: Vec<(&'static str, usize)>,
    /// Why the packing is infeasible.
    pub violations: &'a [Violation],
}

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tone = match self.tone {
            Tone::Proven => "proven",
            Tone::Open => "open",
            Tone::Refuted => "refuted",
        };
        writeln!(
            f,
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{headline} · cliquepack</title>\n<style>\n{style}</style></head>\n\
             <body><main><header class=\"wide {tone}\"><h1>{headline}</h1><p>{findings}</p></header>",
            headline = self.headline,
            style = include_str!("page.css"),
            findings = Escaped(&self.findings, 2000),
        )?;
        self.figures(f)?;
        self.list_violations(f)?;
        bars(f, "Gap to the bound, in bins", &self.scale)?;
        bars(f, "The scheme’s ledger, in bins", &self.ledger)?;
        with_problem!(self.instance, |problem| Drawing::new(self, problem).fmt(f))?;
        writeln!(f, "</main></body></html>")
    }
}

impl Page<'_> {
    fn figures(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut figures = vec![
            ("bins", Number(self.bins).to_string()),
            ("lower bound", Number(self.lower).to_string()),
            ("items", Number(self.instance.len()).to_string()),
            ("capacity", amount(&self.instance.capacity())),
        ];
        if self.violations.is_empty() && self.bins > 0 {
            let gap = match self.bins.saturating_sub(self.lower) {
                0 => "0".to_owned(),
                gap => format!("{} <small>{}</small>", Number(gap), Percent::of(gap, self.lower)),
            };
            let fill = with_problem!(self.instance, |problem| { problem.total.grid_floor(&problem.capacity, GRID) });
            figures.insert(2, ("gap", gap));
            figures.push(("mean fill", Percent(fill / self.bins as u64).to_string()));
        }
        write!(f, "<dl class=\"wide\">")?;
        for (label, value) in figures {
            write!(f, "<div><dt>{label}</dt><dd>{value}</dd></div>")?;
        }
        writeln!(f, "</dl>")
    }

    fn list_violations(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.violations.is_empty() {
            return Ok(());
        }
        writeln!(f, "<section class=\"wide\"><h2>Violations</h2><ul>")?;
        for violation in self.violations.iter().take(MOST_VIOLATIONS) {
            let (kind, message) = (violation.kind(), violation.to_string());
            writeln!(f, "<li><b>{kind}</b><span>{}</span></li>", Escaped(&message, 400))?;
        }
        write!(f, "</ul>")?;
        if let more @ 1.. = self.violations.len().saturating_sub(MOST_VIOLATIONS) {
            let more = counted(more, "more violation");
            write!(f, "<p class=\"note\">And {more}, which <code>--json</code> lists.</p>")?;
        }
        writeln!(f, "</section>")
    }
}

/// A section with a bar for each count, unless there are none.
pub(super) fn bars(f: &mut Formatter<'_>, title: &str, rows: &[(impl AsRef<str>, usize)]) -> fmt::Result {
    let Some(most) = rows.iter().map(|row| row.1).max() else {
        return Ok(());
    };
    writeln!(f, "<section><h2>{title}</h2><table>")?;
    for (label, count) in rows {
        writeln!(
            f,
            "<tr><th>{}</th><td>{}</td><td><i style=\"width:{}\"></i></td></tr>",
            Escaped(label.as_ref(), 60),
            Number(*count),
            Percent::of(*count, most)
        )?;
    }
    writeln!(f, "</table></section>")
}
