//! Finds a table's header and gives its columns their roles.

use crate::input::ReadOptions;
use crate::input::headings::{CAPACITY, COUNT, GROUP, ID, Role, SIZE, key, squeeze};
use crate::input::sheet::{Record, Sheet};
use crate::model::error::{Error, quoted};
use crate::model::size::Size;

/// Where a table keeps what.
pub(super) struct Layout {
    /// The rows above the header.
    pub titles: Vec<Record>,
    /// The row of headings, if there is one.
    pub header: Option<Record>,
    /// The number of columns.
    pub width: usize,
    /// The column of sizes.
    pub size: usize,
    /// The column of counts.
    pub count: Option<usize>,
    /// The column of groups.
    pub group: Option<usize>,
    /// The column of ids.
    pub id: Option<usize>,
    /// A column that repeats the capacity.
    pub capacity: Option<usize>,
}

impl Layout {
    pub fn find(sheet: &Sheet, options: &ReadOptions) -> Result<Self, Error> {
        let mut titles = sheet.head();
        let Some(first) = titles.first().cloned() else {
            return Err(Error::input("the table is empty"));
        };
        let index = match header_index(&titles, options) {
            Some(index) => Some(index),
            None if has_no_header(&first, options) => None,
            None => Some(likeliest_header(&titles)),
        };
        let header = index.map(|index| titles[index].clone());
        titles.truncate(index.unwrap_or(0));
        let top = header.as_ref().unwrap_or(&first);
        let headings: Vec<&str> = match &header {
            Some(header) => header.cells().collect(),
            None => vec![""; first.len()],
        };
        let layout = Self::assign(&headings, options).map_err(|error| error.at(sheet.line(top)))?;
        let filled = top.filled().count();
        let is_item = |row: &&Record| {
            row.filled().count() >= filled
                && begins_like_number(row.cell(layout.size))
                && super::stated_capacity(row).is_none()
                && !row.cell(0).starts_with('#')
        };
        if let Some(row) = titles.iter().find(is_item) {
            let message = "this row looks like an item, but is above the header; move or delete it";
            return Err(Error::input(message).at(sheet.line(row)));
        }
        Ok(Self { titles, header, ..layout })
    }

    /// The index of the first row below the header.
    pub fn first_row(&self) -> usize {
        self.titles.len() + usize::from(self.header.is_some())
    }

    fn assign(headings: &[&str], options: &ReadOptions) -> Result<Self, Error> {
        let mut columns =
            Columns { headings, keys: headings.iter().map(|heading| key(heading)).collect(), taken: Vec::new() };
        // Columns that the user names are taken first, so that no other role claims them by heading.
        let size = columns.named(&SIZE, &options.size_column)?;
        let count = columns.named(&COUNT, &options.count_column)?;
        let group = columns.named(&GROUP, &options.group_column)?;
        let id = columns.named(&ID, &options.id_column)?;
        let size = size.map_or_else(|| columns.only(&SIZE), Ok)?;
        let size = size.or((headings == [""]).then_some(0));
        let size = size.ok_or_else(|| columns.no_size())?;
        let mut layout = Self {
            titles: Vec::new(),
            header: None,
            width: headings.len(),
            size,
            count: count.map_or_else(|| columns.only(&COUNT), Ok)?,
            group: group.map_or_else(|| columns.only(&GROUP), Ok)?,
            id: None,
            capacity: None,
        };
        layout.id = id.map_or_else(|| columns.ids(), Ok)?;
        if options.capacity.is_none() {
            layout.capacity = columns.only(&CAPACITY)?;
        }
        for (role, named, found) in [(&COUNT, count, layout.count), (&GROUP, group, layout.group)] {
            if named.is_none() && found.is_none() {
                columns.rule_out(role)?;
            }
        }
        Ok(layout)
    }
}

/// How many roles a row names, if one of them is the size.
pub(super) fn rate(row: &Record, options: &ReadOptions) -> usize {
    let position = options.size_column.as_deref().and_then(position);
    let has = |role: &Role| row.filled().any(|cell| role.rank(&key(cell)).is_some());
    let has_size = match (&options.size_column, position) {
        (Some(name), None) => row.filled().any(|cell| is_named(cell, name)),
        // `weight,5` is an item, and `Size,64` a remark.
        _ if row.filled().filter(|cell| begins_like_number(cell)).count() * 2 >= row.filled().count() => false,
        (_, Some(column)) => !begins_like_number(row.cell(column)) && [&SIZE, &ID, &GROUP, &COUNT].into_iter().any(has),
        (None, None) => has(&SIZE),
    };
    if !has_size || (row.cell(0).starts_with("# ") && row.len() > 1 && row.filled().count() == 1) {
        return 0;
    }
    1 + [&ID, &GROUP, &COUNT].into_iter().filter(|role| has(role)).count()
}

/// The first row that names a size, unless it is a title and a better one follows before anything that
/// could be an item under it.
fn header_index(head: &[Record], options: &ReadOptions) -> Option<usize> {
    let first = head.iter().position(|row| rate(row, options) > 0)?;
    let is_no_item = |&index: &usize| !head[index].cells().take(head[first].len()).any(begins_like_number);
    let rivals = (first + 1..head.len()).take_while(is_no_item);
    let merit = |index: usize| rate(&head[index], options);
    Some(rivals.fold(first, |best, rival| if merit(rival) > merit(best) { rival } else { best }))
}

/// The first of the fullest rows, to blame when no row names a size.
fn likeliest_header(head: &[Record]) -> usize {
    let is_text = |row: &&Record| !row.filled().any(Size::is_spelt_by);
    let widths = head.iter().take_while(is_text).map(|row| row.filled().count());
    let widths: Vec<_> = widths.collect();
    let widest = widths.iter().max();
    widths.iter().position(|width| Some(width) == widest).unwrap_or(0)
}

fn has_no_header(first: &Record, options: &ReadOptions) -> bool {
    match options.size_column.as_deref().and_then(position) {
        Some(column) => first.cell(column).is_empty() || begins_like_number(first.cell(column)),
        None => first.filled().any(begins_like_number),
    }
}

fn begins_like_number(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '.', ',']);
    digits.starts_with(|first: char| first.is_ascii_digit())
}

/// The column that a flag gives by its position. Larger numbers are headings, such as years.
fn position(name: &str) -> Option<usize> {
    let position = name.trim().parse::<usize>().ok();
    position.filter(|at| (1..1000).contains(at)).map(|at| at - 1)
}

fn is_named(heading: &str, name: &str) -> bool {
    heading == name.trim() || (!squeeze(name).is_empty() && squeeze(heading) == squeeze(name))
}

/// A header whose columns are being given roles.
struct Columns<'a> {
    /// The headings as written; all empty if the table has none.
    headings: &'a [&'a str],
    /// Their keys.
    keys: Vec<String>,
    /// The columns that have a role.
    taken: Vec<usize>,
}

impl Columns<'_> {
    /// What a flag says of a role: nothing, that it has no column, or which.
    fn named(&mut self, role: &Role, name: &Option<String>) -> Result<Option<Option<usize>>, Error> {
        let Some(name) = name else { return Ok(None) };
        let all = 0..self.headings.len();
        let those = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            all.clone().filter(|&column| test(self.headings[column])).collect()
        };
        let readings = [
            position(name).filter(|column| all.contains(column)).into_iter().collect(),
            those(&|heading| !heading.is_empty() && heading == name.trim()),
            those(&|heading| !heading.is_empty() && is_named(heading, name)),
        ];
        match readings.iter().find(|columns| !columns.is_empty()) {
            Some(columns) => self.take(role, columns).map(Some),
            None if name.is_empty() || name.eq_ignore_ascii_case("none") => Ok(Some(None)),
            None => Err(Error::input(format!("--{}-column names {}, but {}", role.name, quoted(name), self.listing()))),
        }
    }

    fn free(&self) -> impl Iterator<Item = (usize, &String)> {
        let columns = self.keys.iter().enumerate();
        columns.filter(|column| !self.taken.contains(&column.0))
    }

    /// The one column whose heading has this role.
    fn only(&mut self, role: &Role) -> Result<Option<usize>, Error> {
        let columns = role.best(self.free());
        self.take(role, &columns)
    }

    fn take(&mut self, role: &Role, columns: &[usize]) -> Result<Option<usize>, Error> {
        if let [first, second, ..] = *columns {
            let flag = match role.name {
                "capacity" => "--capacity".to_owned(),
                name => format!("--{name}-column, by its heading or position"),
            };
            return Err(Error::input(format!(
                "columns {} ({}) and {} ({}) could each be the {}; choose with {flag}",
                first + 1,
                quoted(self.headings[first]),
                second + 1,
                quoted(self.headings[second]),
                role.name
            )));
        }
        self.taken.extend(columns);
        Ok(columns.first().copied())
    }

    /// Ids change no result, so the first of several headings will do, and failing that a service's name.
    fn ids(&mut self) -> Result<Option<usize>, Error> {
        let mut columns = ID.best(self.free());
        if columns.is_empty() {
            let is_service = |&column: &usize| GROUP.rank(&self.keys[column]) == Some(1);
            columns.extend((0..self.keys.len()).find(is_service));
        }
        let first = columns.first().map(|&column| &self.keys[column]);
        columns.retain(|&column| Some(&self.keys[column]) == first);
        self.take(&ID, &columns)
    }

    /// Refuses to pass over a column that may hold counts or groups, since the result would be wrong.
    fn rule_out(&self, role: &Role) -> Result<(), Error> {
        let mut headings = self.free().map(|column| self.headings[column.0]);
        let Some(heading) = headings.find(|heading| role.suspects(heading)) else {
            return Ok(());
        };
        Err(Error::input(format!(
            "the column {heading} may hold the {name}; pass --{name}-column {heading} if it does, \
             and --{name}-column none if not",
            heading = quoted(heading),
            name = role.name
        )))
    }

    fn no_size(&self) -> Error {
        Error::input(format!(
            "no column is known to hold the size: {}; head one `size`, or name it with --size-column \
             by its heading or its position from 1",
            self.listing()
        ))
    }

    fn listing(&self) -> String {
        let named = self.headings.iter().filter(|heading| !heading.is_empty());
        let named: Vec<_> = named.take(20).map(|heading| quoted(heading)).collect();
        if named.is_empty() {
            return format!("the table has {} columns and no header", self.headings.len());
        }
        format!("the headings are {}", named.join(", "))
    }
}
