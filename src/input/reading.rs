//! The account of what was read from a file.

use std::fmt;

use serde::{Serialize, Serializer};

use super::warning::Warning;
use crate::model::error::quoted;
use crate::model::instance::Instance;

/// What was read from a file, and what was doubtful. [`Reading::of`] gives it along with the instance.
///
/// It prints as the opening lines of a summary, and serialises as the `read` object of `--json`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Reading {
    /// The number of rows.
    rows: usize,
    /// The number of items, with every copy counted.
    items: u64,
    /// The number of groups.
    groups: usize,
    /// What a bin holds, in words.
    capacity: String,
    /// Each role that a column has, and the column's heading.
    #[serde(serialize_with = "as_object")]
    pub(super) columns: Vec<(String, String)>,
    /// The headings of the columns without a role.
    pub(super) unused: Vec<String>,
    /// Choices that were made for the user, such as the sheet or the unit.
    pub(super) notes: Vec<String>,
    /// The doubts.
    #[serde(skip)]
    pub(super) warnings: Vec<Warning>,
}

impl Reading {
    /// The doubts about the reading. A clean file has none.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What was read, as labels and their texts: `("read", "2 rows, 7 items, 1 group; capacity 64")`.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let amounts = [(self.rows as u64, "row"), (self.items, "item"), (self.groups as u64, "group")];
        let amounts = amounts.map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
        let roles = self.columns.iter().map(|(role, heading)| format!("{role} from {}", quoted(heading)));
        let facts = [
            ("read", format!("{}; capacity {}", amounts.join(", "), self.capacity)),
            ("columns", Vec::from_iter(roles).join(", ")),
            ("not used", Vec::from_iter(self.unused.iter().map(|heading| quoted(heading))).join(", ")),
            ("note", self.notes.join("; ")),
        ];
        facts.into_iter().filter(|fact| !fact.1.is_empty()).collect()
    }

    /// Takes the totals from the instance itself.
    pub(crate) fn count(&mut self, instance: &Instance) {
        self.rows = instance.rows().len();
        self.items = instance.len() as u64;
        self.groups = instance.rows().filter_map(|row| row.group).collect::<rustc_hash::FxHashSet<_>>().len();
        self.capacity = instance.capacity().to_readable();
    }
}

/// One line for each fact, and for each warning that belongs beside the verdict.
impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cautions = self.warnings.iter().filter(|warning| warning.is_about_counts());
        let mut lines = self.facts().into_iter().chain(cautions.map(|warning| ("caution", warning.to_string())));
        lines.try_for_each(|(label, text)| writeln!(f, "{:13}{text}", format!("{label}:")))
    }
}

fn as_object<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}
