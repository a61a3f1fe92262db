//! Judges whether a column without a role could have changed the answer.

use super::frame::Frame;
use super::groups::is_answer;
use super::numbers::{is_number, without_pieces};
use crate::input::headings::{CAPACITY, COST, GROUP, ID, SIZE, Sense, has_word, key, unit_of};
use crate::input::sheet::Record;
use crate::input::text::is_placeholder;
use crate::input::warning::Warning;
use crate::model::error::{listed, quoted};

/// This many different values of a column are remembered. A cut list has fewer materials.
const VALUES: usize = 12;

/// This many columns get a warning each. The reading lists them all.
const MOST_WARNINGS: usize = 10;

/// From this many rows, 1, 2, 3, … numbers the rows under any heading, and values that all differ are names.
const FEWEST_TO_TELL: u64 = 5;

/// Words for what says nothing about how items fit.
#[rustfmt::skip]
const REMARKS: [&str; 36] = [
    "note", "comment", "remark", "description", "desc", "bemerkung", "kommentar", "notiz", "beschreibung", "remarque",
    "commentaire", "nota", "comentario", "descripcion", "observacione", "owner", "customer", "date", "year", "created",
    "updated", "timestamp", "age", "phone", "zip", "url", "version", "id", "uid", "sku", "code", "ref", "priority",
    "profit", "restart", "port",
];

/// Words that head the numbers of rows.
const POSITIONS: [&str; 12] =
    ["no", "nr", "n", "pos", "position", "index", "idx", "row", "line", "unnamed", "item", "number"];

/// Words for what items must have in common to share a bin.
#[rustfmt::skip]
const DIVIDERS: [&str; 23] = [
    "material", "materiau", "matiere", "werkstoff", "profile", "profil", "perfil", "section", "querschnitt", "species",
    "grade", "thickness", "diameter", "gauge", "zone", "region", "pool", "nodepool", "cluster", "arch", "architecture",
    "destination", "datacenter",
];

/// Words over a yes or a no that says whether a row counts, or whether its copies stay apart.
#[rustfmt::skip]
const SWITCHES: [&str; 16] = [
    "include", "included", "exclude", "excluded", "enabled", "disabled", "active", "skip", "done", "cancelled", "deleted",
    "spread", "apart", "separate", "exclusive", "dedicated",
];

/// The flag for the rule that a heading or a title speaks of.
pub(super) fn rule_flag(name: &str) -> Option<&'static str> {
    let is_limit = has_word(name, &["limit", "max", "maximum", "most"])
        || (has_word(name, &["per", "pro", "par", "por"])
            && has_word(name, &["bin", "node", "host", "server", "machine"]));
    match () {
        () if has_word(
            name,
            &["kerf", "blade", "saw", "schnittbreite", "schnittfuge", "sageblatt", "scie", "sierra"],
        ) =>
        {
            Some("--kerf")
        }
        () if !is_limit || is_resource(name) => None,
        () if has_word(name, &["item", "piece", "pod", "stackability"]) => Some("--items-per-bin"),
        () => Some("--limit"),
    }
}

/// Whether a heading names what items must have in common to share a bin.
pub(super) fn divides(heading: &str) -> bool {
    has_word(heading, &DIVIDERS)
}

fn is_resource(heading: &str) -> bool {
    Sense::of(heading) != Sense::Other
        || SIZE.rank(&key(heading)).is_some()
        || unit_of(heading).is_some()
        || has_word(
            heading,
            &["weight", "volume", "gpu", "iops", "bandwidth", "power", "watt", "area", "depth", "gb", "gi"],
        )
}

/// Whether a column is headed by a plural, such as `rolls`, and holds whole numbers that are not all 1.
pub(super) fn counts_things<'a>(heading: &str, mut cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let key = key(heading);
    let is_plural = key.len() > 3 && key.ends_with('s') && !["ss", "us", "is"].iter().any(|end| key.ends_with(end));
    let is_figure = has_word(heading, &REMARKS)
        || has_word(heading, &["day", "week", "month", "point", "value", "cost", "price", "dollar", "euro"]);
    is_plural
        && !is_figure
        && !is_resource(heading)
        && rule_flag(heading).is_none()
        && cells.clone().all(|cell| cell.parse::<u64>().is_ok())
        && cells.any(|cell| cell != "1")
}

/// What has been seen of a column.
#[derive(Default)]
struct Column {
    /// Its position.
    index: usize,
    /// How many of its cells hold something.
    filled: u64,
    /// How many of those are numbers.
    numbers: u64,
    /// How many of those are whole.
    wholes: u64,
    /// The last whole number, and how often one was 1 more than the one before.
    run: (u64, u64),
    /// Its first different values, up to one more than [`VALUES`].
    values: Vec<String>,
}

/// What else is known of the table.
pub(super) struct Context {
    /// Whether it lists kinds of bin, not items.
    pub is_of_kinds: bool,
    /// Whether the sizes are lengths.
    pub is_cut_list: bool,
    /// Whether each row is counted once, without the user having said so.
    pub lacks_counts: bool,
    /// Whether the items have groups.
    pub has_groups: bool,
}

/// The columns without a role.
pub(super) struct Unused<'a> {
    /// The table.
    frame: &'a Frame<'a>,
    /// Those whose heading does not clear them.
    columns: Vec<Column>,
    /// How many rows have been seen.
    rows: u64,
}

impl<'a> Unused<'a> {
    pub fn new(frame: &'a Frame<'a>, columns: &[usize]) -> Self {
        let is_cleared = |heading: &str| {
            let is_telling = divides(heading) || is_resource(heading) || GROUP.suspects(heading);
            has_word(heading, &REMARKS) && !is_telling
        };
        let watched = columns.iter().filter(|&&column| !is_cleared(frame.heading(column)));
        Self { frame, columns: watched.map(|&index| Column { index, ..Column::default() }).collect(), rows: 0 }
    }

    #[inline]
    pub fn see(&mut self, row: &Record) {
        self.rows += 1;
        for column in &mut self.columns {
            column.see(row.cell(column.index));
        }
    }

    pub fn doubts(&self, context: &Context) -> Vec<Warning> {
        let doubt = |column: &Column| {
            let suspect = Suspect {
                column,
                heading: self.frame.heading(column.index),
                name: quoted(&self.frame.name(column.index)),
                rows: self.rows,
                context,
            };
            if 2 * column.numbers > column.filled { suspect.of_numbers() } else { suspect.of_text() }
        };
        let mut doubts = Vec::from_iter(self.columns.iter().filter_map(doubt));
        doubts.sort_by_key(|doubt| !doubt.is_about_counts());
        doubts.truncate(MOST_WARNINGS);
        doubts
    }
}

impl Column {
    fn see(&mut self, cell: &str) {
        if cell.is_empty() {
            return;
        }
        if self.values.len() <= VALUES && !self.values.iter().any(|value| value == cell) {
            self.values.push(cell.to_owned());
        }
        if !cell.starts_with(|first: char| first.is_numeric() || ".,x×".contains(first)) {
            self.filled += u64::from(cell.len() > "unassigned".len() || !is_placeholder(cell));
            return;
        }
        self.filled += 1;
        let whole = |cell: &str| cell.strip_suffix(".0").unwrap_or(cell).parse::<u64>().ok();
        match whole(cell).or_else(|| whole(without_pieces(cell))) {
            Some(whole) => {
                self.run = (whole, self.run.1 + u64::from(self.wholes > 0 && whole.checked_sub(1) == Some(self.run.0)));
                (self.numbers, self.wholes) = (self.numbers + 1, self.wholes + 1);
            }
            None => self.numbers += u64::from(is_number(cell)),
        }
    }
}

/// A column that is being judged.
struct Suspect<'a> {
    /// What it holds.
    column: &'a Column,
    /// Its heading.
    heading: &'a str,
    /// Its name for a flag, in quotes.
    name: String,
    /// The rows of the table.
    rows: u64,
    /// The rest of the table.
    context: &'a Context,
}

impl Suspect<'_> {
    fn of_numbers(&self) -> Option<Warning> {
        let Self { column, heading, name, context, .. } = self;
        let is_always = |number: f64| column.values.iter().all(|value| value.parse() == Ok(number));
        let is_constant = column.values.len() == 1;
        let is_numbering = column.run.1 + 1 == self.rows
            && (self.rows >= FEWEST_TO_TELL || key(heading).is_empty() || has_word(heading, &POSITIONS))
            && !is_resource(heading);
        let is_price = COST.rank(&key(heading)).is_some() || has_word(heading, &["price", "cost", "value"]);
        let is_cross_section =
            context.is_cut_list && has_word(heading, &["width", "height", "breite", "hohe", "largeur", "ancho"]);
        if is_always(0.0)
            || is_numbering
            || (is_price && !context.is_of_kinds)
            || (is_constant && CAPACITY.rank(&key(heading)).is_some())
        {
            return None;
        }
        let doubt = match rule_flag(heading) {
            _ if is_cross_section || divides(heading) => return self.of_materials(),
            _ if context.is_of_kinds => "holds numbers; if it is a resource, the cost or the count, head it as the items' column is, or `cost`, or `count`".into(),
            Some("--limit") if context.has_groups && is_always(1.0) => return None,
            Some("--limit") => format!("may hold the most items of a group in a bin; if so, pass --limit-column {name}"),
            Some(flag) => format!("may hold a rule; if so, give it with {flag}"),
            None if is_resource(heading) => {
                "may be another resource; if so, give each a capacity by its heading, as in --capacity cpu=16,memory=64Gi".into()
            }
            None if is_always(1.0) => return None,
            None if context.lacks_counts && column.wholes == column.numbers => {
                let message = format!(
                    "each row was counted once, but the column {name} may hold the count; pass --count-column {name} if it \
                     does, and --ignore-column {name} if not"
                );
                return Some(Warning::new(message).about_counts());
            }
            None => "holds numbers; if it is a resource, name it in --capacity, as in cpu=16,memory=64Gi".into(),
        };
        Some(self.warning(&doubt))
    }

    fn of_text(&self) -> Option<Warning> {
        let Self { column, heading, name, context, .. } = self;
        let has_repeats = column.values.len() <= VALUES && column.filled > column.values.len() as u64;
        let varies = column.values.len() > 1;
        let values = listed(column.values.iter().map(String::as_str));
        let doubt = match () {
            () if column.filled == 0 => return None,
            () if varies && has_word(heading, &["unit", "uom", "einheit", "unite", "unidad"]) => {
                format!("gives several units, {values}; write each after its size")
            }
            () if divides(heading) => return self.of_materials(),
            () if context.is_of_kinds => return None,
            () if has_word(heading, &SWITCHES) && column.values.iter().all(|value| is_answer(value)) => {
                format!(
                    "says {values} of each row; --where keeps only some rows, and --group-column keeps copies apart"
                )
            }
            () if GROUP.suspects(heading) => {
                "may hold groups too, but an item is in only one; choose with --group-column".into()
            }
            () if key(heading) == "pod" && has_repeats => {
                "names a pod in several rows, which were packed as items of their own; list whole pods".into()
            }
            () if context.is_cut_list
                && column.filled == self.rows
                && ID.rank(&key(heading)).is_none()
                && (has_repeats || self.rows < FEWEST_TO_TELL) =>
            {
                return self.of_materials();
            }
            () if !context.has_groups
                && has_word(heading, &["replicaset", "statefulset", "workload", "ha", "spread", "incompatible"]) =>
            {
                format!("may hold groups; if so, pass --group-column {name}")
            }
            () => return None,
        };
        Some(self.warning(&doubt))
    }

    fn of_materials(&self) -> Option<Warning> {
        let [first, _, ..] = &self.column.values[..] else { return None };
        let values = listed(self.column.values.iter().map(String::as_str));
        let example = quoted(&format!("{}={first}", self.heading));
        Some(self.warning(&format!("has the values {values}, which were mixed; if those cannot share a bin, take one at a time, as with --where {example}")))
    }

    fn warning(&self, doubt: &str) -> Warning {
        let name = &self.name;
        Warning::new(format!(
            "the column {name} was not used, but {doubt}; if it does not matter, pass --ignore-column {name}"
        ))
    }
}
