//! What a table's headings mean.

/// A heading reduced to its lower-case letters and digits, without a remark in brackets.
pub(super) fn key(heading: &str) -> String {
    let name = match heading.find(['(', '[']) {
        Some(bracket @ 1..) => &heading[..bracket],
        _ => heading,
    };
    squeeze(name)
}

/// The lower-case letters and digits of a text.
pub(super) fn squeeze(text: &str) -> String {
    let kept = text.chars().filter(|c| c.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

/// What a column can hold, and the headings that say so.
pub(super) struct Role {
    /// The role in messages and in flags.
    pub name: &'static str,
    /// Headings by falling rank. A column of lower rank is an extra one beside any of higher rank.
    ranks: &'static [&'static [&'static str]],
    /// Words that may come before a heading.
    prefixes: &'static [&'static str],
    /// Words that may come after it.
    suffixes: &'static [&'static str],
    /// Words that make any heading a suspect, which the user must confirm or rule out.
    hints: &'static [&'static str],
}

#[rustfmt::skip]
pub(super) const SIZE: Role = Role {
    name: "size",
    ranks: &[
        &["size", "weight", "length"],
        &["volume", "width", "mass", "load", "duration", "cpu", "vcpu", "core", "memory", "mem", "ram", "disk"],
    ],
    prefixes: &["item", "piece", "unit", "file", "cut"],
    suffixes: &[
        "s", "each", "request", "bytes", "kb", "mb", "gb", "tb", "kib", "mib", "gib", "tib", "ki", "mi", "gi",
        "ti", "g", "kg", "lb", "lbs", "mm", "cm", "m",
    ],
    hints: &[],
};

#[rustfmt::skip]
pub(super) const COUNT: Role = Role {
    name: "count",
    ranks: &[&[
        "count", "quantity", "quantities", "qty", "copies", "demand", "replicas", "replicacount", "instances",
        "instancecount", "multiplicity", "pieces", "pcs",
    ]],
    prefixes: &["item", "numberof", "noof", "num", "n"],
    suffixes: &["s"],
    hints: &[
        "quantit", "qty", "copies", "replica", "amount", "numberof", "anzahl", "menge", "stück", "aantal",
        "cantidad", "quantidade",
    ],
};

#[rustfmt::skip]
pub(super) const GROUP: Role = Role {
    name: "group",
    ranks: &[&["group", "antiaffinity"], &["service", "app", "application", "deployment"]],
    prefixes: &["item", "conflict", "antiaffinity"],
    suffixes: &["s", "id", "name", "key", "label"],
    hints: &["group", "grp", "grupp", "grupo", "groep", "affinity", "conflict"],
};

#[rustfmt::skip]
pub(super) const ID: Role = Role {
    name: "id",
    ranks: &[
        &["id", "identifier"],
        &["name"],
        &["item", "label", "sku", "part", "product", "job", "task", "process", "pod", "vm", "file"],
    ],
    prefixes: &["item"],
    suffixes: &["s", "id", "name"],
    hints: &[],
};

pub(super) const CAPACITY: Role = Role {
    name: "capacity",
    ranks: &[&["capacity", "binsize"]],
    prefixes: &["bin", "server", "host", "machine", "node"],
    suffixes: &[],
    hints: &[],
};

#[rustfmt::skip]
pub(super) const BIN: Role = Role {
    name: "bin",
    ranks: &[&["bin"], &["server", "host", "machine", "node", "box", "container", "bucket", "assignment"]],
    prefixes: &["assigned", "assignedto", "target"],
    suffixes: &["s", "id", "name", "index", "number", "no", "label"],
    hints: &[],
};

/// A packing's column of item numbers.
pub(super) const ITEM_NUMBER: Role = Role {
    name: "item",
    ranks: &[&["item", "itemnumber", "itemindex", "itemno"], &["index"]],
    prefixes: &[],
    suffixes: &[],
    hints: &[],
};

impl Role {
    /// The rank of a heading's key in this role; 0 is the highest.
    pub fn rank(&self, key: &str) -> Option<usize> {
        let is_in = |words: &[&str], word: &str| word.is_empty() || words.contains(&word);
        let matches = |stem: &&str| {
            let mut places = (0..key.len()).filter(|&at| key.as_bytes()[at..].starts_with(stem.as_bytes()));
            places.any(|at| is_in(self.prefixes, &key[..at]) && is_in(self.suffixes, &key[at + stem.len()..]))
        };
        self.ranks.iter().position(|stems| stems.iter().any(matches))
    }

    /// Those of the columns, given with their keys, that have the highest rank among them.
    pub fn best<'k>(&self, columns: impl Iterator<Item = (usize, &'k String)>) -> Vec<usize> {
        let ranked = columns.filter_map(|(column, key)| Some((self.rank(key)?, column)));
        let ranked: Vec<_> = ranked.collect();
        let top = ranked.iter().map(|entry| entry.0).min();
        let best = ranked.iter().filter(|entry| Some(entry.0) == top);
        best.map(|entry| entry.1).collect()
    }

    /// Whether a heading that is not of this role may be meant as one: `grup`, `rack group`.
    pub fn suspects(&self, heading: &str) -> bool {
        let key = key(heading);
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        self.hints.iter().any(|hint| key.contains(hint))
            || words.any(|word| word.eq_ignore_ascii_case(self.name))
            || is_slip(key.as_bytes(), self.name.as_bytes())
    }
}

/// Whether a word was typed with one letter left out or doubled, or with two swapped.
fn is_slip(typed: &[u8], word: &[u8]) -> bool {
    let same = typed.iter().zip(word).take_while(|pair| pair.0 == pair.1).count();
    match (&typed[same..], &word[same..]) {
        ([a, b, left @ ..], [c, d, right @ ..]) if (a, b) == (d, c) && left == right => true,
        (left, [_, right @ ..]) if left == right => true,
        ([extra, left @ ..], right) => left == right && typed[..same].last() == Some(extra),
        _ => false,
    }
}
