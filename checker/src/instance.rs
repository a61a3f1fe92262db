//! Reads an instance, and scales its sizes to whole numbers.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::error::{Cause, Error, Result};
use crate::fraction::Fraction;
use crate::json::Reader;
use crate::names::Names;
use crate::natural::Natural;

const MAX_ITEMS: usize = 20_000_000;
const MAX_NUMBER_LENGTH: usize = 1000;
const MAX_DENOMINATOR_BITS: u64 = 65_536;
const MAX_TOTAL_BITS: u64 = 1 << 32;

/// An instance whose sizes are multiplied by their common denominator.
pub(crate) struct Instance {
    /// The scaled capacity, above 0.
    pub capacity: Natural,
    /// The common denominator.
    pub scale: Natural,
    /// The items, by number.
    pub items: Vec<Item>,
}

/// One item.
pub(crate) struct Item {
    /// The scaled size, at most the capacity.
    pub size: Natural,
    /// The lowest-numbered item of its group.
    pub group: usize,
}

impl Instance {
    /// A scaled size in the instance's own units.
    pub fn unscaled(&self, size: &Natural) -> Fraction {
        Fraction { top: size.clone(), bottom: self.scale.clone() }
    }

    /// The total size of some items, which must exist.
    pub fn size_of<'a>(&self, items: impl IntoIterator<Item = &'a usize>) -> Natural {
        items.into_iter().map(|&item| &self.items[item].size).sum()
    }

    pub fn total_size(&self) -> Natural {
        self.items.iter().map(|item| &item.size).sum()
    }

    /// How many items of each group pass `test`.
    pub fn group_counts(&self, test: impl Fn(&Item) -> bool) -> Vec<usize> {
        tally(self.items.len(), self.items.iter().filter(|item| test(item)).map(|item| item.group))
    }

    pub fn largest_group(&self) -> usize {
        self.group_counts(|_| true).into_iter().max().unwrap_or(0)
    }
}

/// How often each number below `range` occurs among `values`.
pub(crate) fn tally(range: usize, values: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut counts = vec![0_usize; range];
    for value in values {
        counts[value] = counts[value].saturating_add(1);
    }
    counts
}

/// A row as it is written.
#[derive(Default)]
struct Fields<'a> {
    /// The size, in lowest terms.
    size: Fraction,
    /// The count, if there is one.
    count: Option<usize>,
    /// The name of the group, empty for none.
    group: Cow<'a, str>,
}

/// A row that waits for the common denominator.
struct Row {
    /// The numerator of its size.
    top: Natural,
    /// The index of its denominator.
    bottom: usize,
    /// The number of its items.
    count: usize,
    /// Whether it has an entry among the names of groups.
    grouped: bool,
    /// Where it starts in the file.
    offset: usize,
}

/// All that has been read so far.
#[derive(Default)]
struct Draft {
    /// The capacity, in lowest terms.
    capacity: Fraction,
    /// The rows.
    rows: Vec<Row>,
    /// The number of items in them.
    items: usize,
    /// The bits of their numerators, each of which is at most the scaled capacity.
    bits: u64,
    /// The group of each row that has both a group and items.
    groups: Names,
    /// The index of each distinct denominator.
    bottoms: BTreeMap<Natural, usize>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Instance> {
    let mut reader = Reader::new(bytes, Cause::BadInstance)?;
    let draft = reader.object(&["capacity", "items"], &[], |reader, key, draft: &mut Draft| {
        if key == "items" {
            return reader.array(|reader| draft.read_row(reader));
        }
        draft.capacity = number(reader)?;
        if draft.capacity.top.is_zero() {
            return Err(reader.fault("the capacity must be above 0"));
        }
        Ok(())
    })?;
    reader.end()?;
    draft.scaled(&reader)
}

fn number(reader: &mut Reader) -> Result<Fraction> {
    let text = reader.scalar()?;
    Ok(reader.number(&text, MAX_NUMBER_LENGTH)?.reduced())
}

fn fields<'a>(reader: &mut Reader<'a>) -> Result<Fields<'a>> {
    if reader.peek() != Some(b'{') {
        return Ok(Fields { size: number(reader)?, ..Fields::default() });
    }
    reader.object(&["size"], &["group", "id", "count"], |reader, key, row: &mut Fields| {
        match key {
            "size" => row.size = number(reader)?,
            _ if reader.accept("null") => {}
            "group" => row.group = reader.scalar()?,
            "id" => drop(reader.scalar()?),
            _ => match number(reader)? {
                count if count.bottom == Natural::ONE => row.count = Some(count.top.clamped()),
                count => return Err(reader.fault(format_args!("count {count} is not whole"))),
            },
        }
        Ok(())
    })
}

const TOO_MANY_BITS: &str = "the sizes take more than 2^32 bits over their common denominator";

impl Draft {
    fn read_row(&mut self, reader: &mut Reader) -> Result {
        reader.peek();
        let offset = reader.offset();
        let Fields { size, count, group } = fields(reader)?;
        let (first, count) = (self.items, count.unwrap_or(1));
        self.items = first.saturating_add(count);
        if self.items > MAX_ITEMS || self.rows.len() == MAX_ITEMS {
            return Err(reader.fault(format_args!("more than {MAX_ITEMS} items or rows")));
        }
        self.bits = self.bits.saturating_add(size.top.bits());
        if self.bits > MAX_TOTAL_BITS {
            return Err(reader.fault(TOO_MANY_BITS));
        }
        let grouped = count > 0 && !group.is_empty();
        if grouped {
            self.groups.push(&group, first);
        }
        let unused = self.bottoms.len();
        let bottom = *self.bottoms.entry(size.bottom).or_insert(unused);
        self.rows.push(Row { top: size.top, bottom, count, grouped, offset });
        Ok(())
    }

    /// The limits are tested as it grows, so that a refusal does not wait for the remaining rows.
    fn common_denominator(&self) -> Result<Natural> {
        let mut scale = self.capacity.bottom.clone();
        self.within_limits(&scale)?;
        for bottom in self.bottoms.keys() {
            let missing = bottom.over(&scale.gcd(bottom));
            if missing != Natural::ONE {
                scale = scale.times(&missing);
                self.within_limits(&scale)?;
            }
        }
        Ok(scale)
    }

    fn within_limits(&self, scale: &Natural) -> Result {
        if scale.bits() > MAX_DENOMINATOR_BITS {
            return Err(Error::new(Cause::BadInstance, "the common denominator has more than 65536 bits"));
        }
        let numbers = Natural::from(self.items.max(self.rows.len()));
        if numbers.times(&Natural::Word(self.capacity.floor_of(scale).bits())) > Natural::Word(MAX_TOTAL_BITS) {
            return Err(Error::new(Cause::BadInstance, TOO_MANY_BITS));
        }
        Ok(())
    }

    fn scaled(self, reader: &Reader) -> Result<Instance> {
        let scale = self.common_denominator()?;
        let capacity = self.capacity.floor_of(&scale);
        let mut groups = self.groups.first_items().into_iter();
        // The factor of a denominator waits for its first row. Only a row that fits shows that the
        // factor is at most the capacity, and so within the limit on bits.
        let mut factors = vec![(Natural::ZERO, None); self.bottoms.len()];
        for (bottom, index) in self.bottoms {
            factors[index].0 = bottom;
        }
        let mut instance = Instance { capacity, scale, items: Vec::with_capacity(self.items) };
        for row in self.rows {
            let (bottom, factor) = &mut factors[row.bottom];
            let size = row.top.times(factor.get_or_insert_with(|| instance.scale.over(bottom)));
            if size > instance.capacity {
                let (size, capacity) = (instance.unscaled(&size), &self.capacity);
                let cause = format_args!("size {size} is above the capacity {capacity}");
                return Err(reader.fault_at(row.offset, cause));
            }
            let group = if row.grouped { groups.next() } else { None };
            let numbers = (instance.items.len()..).take(row.count);
            let item = |number| Item { size: size.clone(), group: group.unwrap_or(number) };
            instance.items.extend(numbers.map(item));
        }
        Ok(instance)
    }
}

#[cfg(test)]
mod tests {
    use super::{Cause, Draft, MAX_TOTAL_BITS, Reader};

    #[test]
    fn long_numerators_are_refused_as_they_are_read() {
        let refused = |row: &[u8]| {
            let mut draft = Draft { bits: MAX_TOTAL_BITS.saturating_sub(2), ..Draft::default() };
            Reader::new(row, Cause::BadInstance).and_then(|mut reader| draft.read_row(&mut reader)).is_err()
        };
        assert_eq!([b"3", b"4", b"8"].map(|row| refused(row)), [false, true, true]);
    }
}
