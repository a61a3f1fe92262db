//! A bin capacity and the items to pack.

mod builder;
mod json;
pub(crate) mod names;
mod scaling;

use std::fmt;
use std::ops::Range;

use crate::model::error::Error;
use crate::model::problem::Scaled;
use crate::model::size::Size;
pub(crate) use builder::{Builder, MAX_ITEMS};
use names::Names;

/// A row of an instance: one item, or several copies of it.
///
/// ```
/// let replicas = cliquepack::Item::new(24).id("db").group("db").count(3);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// The size of each copy.
    size: Size,
    /// The user's name for it; empty if it has none.
    id: String,
    /// The name of its group; empty if it has none.
    group: String,
    /// The number of copies.
    count: usize,
}

impl Item {
    /// One item of this size, without an id or a group.
    pub fn new(size: impl Into<Size>) -> Self {
        Self { size: size.into(), id: String::new(), group: String::new(), count: 1 }
    }

    /// Names the item. Ids need not be distinct, and an empty one is none.
    #[must_use]
    pub fn id(self, id: impl Into<String>) -> Self {
        let id = id.into();
        Self { id, ..self }
    }

    /// Puts every copy in a group, no two of whose items may share a bin. An empty name is none.
    #[must_use]
    pub fn group(self, group: impl Into<String>) -> Self {
        let group = group.into();
        Self { group, ..self }
    }

    /// Sets the number of copies, which may be 0.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }
}

/// A bin capacity and items that each fit it. Items are numbered from 0 in row order, copies in a run.
///
/// ```
/// use cliquepack::{Instance, Item, Size};
///
/// let instance = Instance::new(64, [Item::new(24).group("db").count(3), Item::new(8).id("cron")])?;
/// assert_eq!(instance.len(), 4);
/// assert_eq!(instance.group(2), Some("db"));
/// assert_eq!((instance.id(3), instance.size(3)), (Some("cron"), Some(Size::from(8))));
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone)]
pub struct Instance {
    /// The size of a bin.
    capacity: Size,
    /// The items as the user gave them.
    rows: Rows,
    /// The items as the algorithms see them.
    scaled: Scaled,
}

/// The rows of an instance by column, so that a row costs no allocation.
#[derive(Clone, Default, PartialEq, Eq)]
struct Rows {
    /// The size in each row.
    sizes: Vec<Size>,
    /// The number of items up to and including each row.
    ends: Vec<u32>,
    /// The id of each row.
    ids: Names,
    /// The index of each row's group in `group_names`, or [`NO_GROUP`].
    groups: Vec<u32>,
    /// The distinct names of groups.
    group_names: Names,
}

const NO_GROUP: u32 = u32::MAX;

/// A view of one row.
pub(crate) struct Row<'a> {
    /// The size of each copy.
    pub size: &'a Size,
    /// The user's name for it.
    pub id: Option<&'a str>,
    /// The name of its group.
    pub group: Option<&'a str>,
    /// The numbers of its copies.
    pub items: Range<usize>,
}

impl Rows {
    fn len(&self) -> usize {
        self.ends.len()
    }

    fn item_count(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    fn items(&self, row: usize) -> Range<usize> {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[row] as usize
    }

    fn get(&self, row: usize) -> Row<'_> {
        let group = Some(self.groups[row]).filter(|&group| group != NO_GROUP);
        Row {
            size: &self.sizes[row],
            id: Some(self.ids.get(row)).filter(|id| !id.is_empty()),
            group: group.map(|group| self.group_names.get(group as usize)),
            items: self.items(row),
        }
    }
}

impl Instance {
    /// The longest file that [`Instance::read`] accepts: 4 GiB.
    pub const MAX_FILE_BYTES: u64 = 1 << 32;

    /// An instance with these rows.
    ///
    /// # Errors
    ///
    /// If the capacity is 0, an item is larger than it, or a limit of `docs/instance.md` is passed.
    pub fn new(capacity: impl Into<Size>, rows: impl IntoIterator<Item = Item>) -> Result<Self, Error> {
        let mut builder = Builder::new(capacity.into())?;
        for row in rows {
            builder.push(row.size, row.count, &row.id, &row.group)?;
        }
        Ok(builder.finish())
    }

    /// The size of a bin.
    pub fn capacity(&self) -> Size {
        self.capacity.clone()
    }

    /// The number of items, with every copy counted.
    pub fn len(&self) -> usize {
        self.rows.item_count()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An item's size, if there is such an item.
    pub fn size(&self, item: usize) -> Option<Size> {
        self.row_of(item).map(|row| row.size.clone())
    }

    /// An item's id, if it has one.
    pub fn id(&self, item: usize) -> Option<&str> {
        self.row_of(item)?.id
    }

    /// The name of an item's group, if it has one.
    pub fn group(&self, item: usize) -> Option<&str> {
        self.row_of(item)?.group
    }

    /// The items on a common denominator.
    pub(crate) fn scaled(&self) -> &Scaled {
        &self.scaled
    }

    /// All rows, in order.
    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator {
        (0..self.rows.len()).map(|row| self.rows.get(row))
    }

    /// The row that an item is a copy of.
    pub(crate) fn row_of(&self, item: usize) -> Option<Row<'_>> {
        if item >= self.len() {
            return None;
        }
        let row = if item < self.rows.len() && self.rows.items(item).contains(&item) {
            item
        } else {
            self.rows.ends.partition_point(|&end| end as usize <= item)
        };
        Some(self.rows.get(row))
    }

    /// An item as messages name it: `db`, `db (copy 2)` or, without an id, `item 7`.
    pub(crate) fn name(&self, item: usize) -> String {
        match self.row_of(item).and_then(|row| Some((row.id?, row.items))) {
            Some((id, items)) if items.len() == 1 => id.to_owned(),
            Some((id, items)) => format!("{id} (copy {})", item - items.start + 1),
            None => format!("item {item}"),
        }
    }
}

/// Instances are equal when their capacities and their rows are.
impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.capacity == other.capacity && self.rows == other.rows
    }
}

impl Eq for Instance {}

/// Shows the JSON form, so that a failing test or fuzz case can be saved and run again.
impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Instance({})", self.to_json().trim_end())
    }
}
