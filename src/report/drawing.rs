//! Draws bins as bars, with their items coloured by group.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::page::{Page, bars};
use super::selection::{Kind, Likeness, Selection, contents, select};
use super::text::{GRID, Number, Percent, amount, counted, name};
use crate::ViolationKind;
use crate::amount::Amount;
use crate::problem::{GroupId, ItemId, Problem};

/// The most pieces in a bar, and in all bars; with the length of names they bound the page's size.
const BAR_PIECES: usize = 30;
const PAGE_PIECES: usize = 2400;

/// The most bars.
const MOST_BARS: usize = 200;

/// The most groups in the legend.
const LEGEND_GROUPS: usize = 24;

/// Pieces of fewer parts of [`GRID`] are too thin to see, and to label.
const VISIBLE: u64 = 40;
const LEGIBLE: u64 = 300;

/// The part of a page that shows the bins.
pub(super) struct Drawing<'a, S> {
    /// What is shown.
    page: &'a Page<'a>,
    /// The sizes and groups.
    problem: &'a Problem<S>,
    /// The bins that a violation names.
    faulty_bins: FxHashSet<usize>,
    /// The items that are in conflict or repeated.
    faulty_items: FxHashSet<usize>,
}

impl<'a, S: Amount> Drawing<'a, S> {
    pub fn new(page: &'a Page<'a>, problem: &'a Problem<S>) -> Self {
        let all = page.violations.iter();
        let of_items = all
            .clone()
            .filter(|violation| matches!(violation.kind(), ViolationKind::Conflict | ViolationKind::Repeated));
        Self {
            page,
            problem,
            faulty_bins: all.flat_map(|violation| violation.bins()).copied().collect(),
            faulty_items: of_items.flat_map(|violation| violation.items()).copied().collect(),
        }
    }

    /// A load as a share of the capacity, rounded so that only a bin that is exactly full shows 100%.
    fn fill(&self, load: &S) -> Percent {
        let capacity = &self.problem.capacity;
        Percent(if load > capacity { load.grid_ceil(capacity, GRID) } else { load.grid_floor(capacity, GRID) })
    }

    /// How many bins are how full.
    fn histogram(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut rows = [
            (GRID + 1, "overfull"),
            (GRID, "exactly full"),
            (9900, "99% or more"),
            (9000, "90% to 99%"),
            (7500, "75% to 90%"),
            (5000, "50% to 75%"),
            (0, "under 50%"),
        ]
        .map(|(least, label)| (least, label, 0));
        for bin in self.page.packing.bins().iter().filter(|bin| !bin.is_empty()) {
            let fill = self.fill(&self.problem.load(&contents(self.problem, bin)));
            if let Some(row) = rows.iter_mut().find(|row| fill.0 >= row.0) {
                row.2 += 1;
            }
        }
        let rows = rows.iter().filter(|row| row.2 > 0).map(|row| (row.1, row.2));
        bars(f, "How full the bins are", &rows.collect::<Vec<_>>())
    }

    fn caption(&self, f: &mut Formatter<'_>, selection: &Selection) -> fmt::Result {
        let covered: usize = selection.kinds.iter().map(|kind| kind.count).sum();
        write!(f, "<p class=\"note\">Each bar is a bin. Point at an item for its name and size.")?;
        if covered > selection.kinds.len() {
            let shared = match selection.likeness {
                Likeness::Ids => "the same items",
                Likeness::Groups => "the same sizes and groups",
                Likeness::Sizes => "the same sizes",
            };
            write!(f, " Bins with {shared} are merged, and the first of them is drawn.")?;
        }
        if covered < self.page.bins {
            let (covered, all) = (Number(covered), Number(self.page.bins));
            write!(
                f,
                " These bars stand for {covered} of the {all} bins; <code>--assignment</code> lists every item."
            )?;
        }
        writeln!(f, "</p>")
    }

    /// The largest groups of the bins that are drawn, and their colours.
    fn legend(&self, f: &mut Formatter<'_>, selection: &Selection) -> fmt::Result {
        let Problem { first_items, group_sizes, .. } = self.problem;
        let name_of = |group: usize| self.page.instance.group(first_items[group] as usize);
        let bins = selection.kinds.iter().map(|kind| &self.page.packing.bins()[kind.bin]);
        let items = bins.flat_map(|bin| contents(self.problem, bin));
        let drawn: BTreeSet<_> = items.map(|item| self.problem.group(item) as usize).collect();
        let mut groups: Vec<_> = drawn.iter().copied().filter(|&group| name_of(group).is_some()).collect();
        if groups.is_empty() {
            return Ok(());
        }
        groups.sort_by_key(|&group| Reverse(group_sizes[group]));
        write!(f, "<p class=\"legend\">")?;
        for &group in groups.iter().take(LEGEND_GROUPS) {
            let (colour, label) = (Colour(group as GroupId), name(name_of(group).unwrap_or("")));
            write!(f, "<span><i style=\"{colour}\"></i>{label}</span> ")?;
        }
        if groups.len() < drawn.len() {
            write!(f, "<span><i></i>no group</span> ")?;
        }
        if groups.len() > LEGEND_GROUPS {
            write!(f, "<span>and {}</span>", counted(groups.len() - LEGEND_GROUPS, "more group"))?;
        }
        writeln!(f, "</p>")
    }

    fn bar(&self, f: &mut Formatter<'_>, kind: &Kind) -> fmt::Result {
        let (problem, packing) = (self.problem, self.page.packing);
        let items = contents(problem, &packing.bins()[kind.bin]);
        let load = problem.load(&items);
        let whole = (&load).max(&problem.capacity);
        let class = if self.faulty_bins.contains(&kind.bin) { " faulty" } else { "" };
        let label = packing.label(kind.bin);
        let noun = if label.parse::<u64>().is_ok() { "bin " } else { "" };
        write!(f, "<div class=\"bin{class}\"><span>{noun}{}", name(&label))?;
        if kind.count > 1 {
            write!(f, " <b>×{}</b>", Number(kind.count))?;
        }
        write!(f, "</span><div>")?;
        self.pieces(f, items, whole)?;
        if load > problem.capacity {
            let edge = Percent(problem.capacity.grid_floor(whole, GRID));
            write!(f, "<u style=\"left:{edge}\" title=\"over the capacity\"></u>")?;
        }
        write!(f, "</div><span>")?;
        // Reducing a load of thousands of digits is slow, and nobody would read it.
        if load.to_word().is_some() {
            let exact = amount(&problem.to_size(&load));
            if exact.len() <= 16 {
                f.write_str(&exact)?;
            }
        }
        writeln!(f, "</span><span>{}</span></div>", self.fill(&load))
    }

    /// A piece for each item, or for each run of like items in a crowded bin, then one for all that is left.
    fn pieces(&self, f: &mut Formatter<'_>, mut items: Vec<ItemId>, whole: &S) -> fmt::Result {
        let (problem, instance) = (self.problem, self.page.instance);
        let is_faulty = |item: ItemId| self.faulty_items.contains(&(item as usize));
        let is_plain = |item: ItemId| instance.group(item as usize).is_none() && !is_faulty(item);
        items.sort_by_key(|&item| (!is_faulty(item), Reverse(problem.size(item)), is_plain(item)));
        let is_crowded = items.len() > BAR_PIECES;
        let are_like =
            |&a: &ItemId, &b: &ItemId| is_crowded && problem.size(a) == problem.size(b) && is_plain(a) && is_plain(b);
        let (mut drawn, mut rest) = (0, Vec::new());
        for run in items.chunk_by(are_like) {
            let width = problem.load(run).grid_floor(whole, GRID);
            if drawn == BAR_PIECES || (is_crowded && width < VISIBLE && !is_faulty(run[0])) {
                rest.extend(run);
                continue;
            }
            drawn += 1;
            self.piece(f, run, width, is_faulty(run[0]))?;
        }
        if rest.is_empty() {
            return Ok(());
        }
        let width = Percent(problem.load(&rest).grid_floor(whole, GRID));
        let label = counted(rest.len(), if drawn == 0 { "small item" } else { "more item" });
        write!(f, "<i class=\"rest\" style=\"width:{width}\" title=\"{label}\">{label}</i>")
    }

    fn piece(&self, f: &mut Formatter<'_>, run: &[ItemId], width: u64, is_faulty: bool) -> fmt::Result {
        let (instance, item) = (self.page.instance, run[0] as usize);
        let Some(row) = instance.row_of(item) else {
            return Ok(());
        };
        let size = amount(row.size);
        let class = if is_faulty { " class=\"faulty\"" } else { "" };
        write!(f, "<i{class} style=\"width:{}", Percent(width))?;
        if row.group.is_some() {
            write!(f, ";{}", Colour(self.problem.group(run[0])))?;
        }
        let (title, label) = match (run.len(), row.id) {
            (1, Some(id)) => (instance.name(item), name(id).to_string()),
            (1, None) => (instance.name(item), size.clone()),
            (count, _) => (counted(count, "item"), format!("{} × {size}", Number(count))),
        };
        write!(f, "\" title=\"{}, size {size}", name(&title))?;
        if let Some(group) = row.group {
            write!(f, ", group {}", name(group))?;
        }
        write!(f, "\">{}</i>", if width >= LEGIBLE { &label } else { "" })
    }
}

impl<S: Amount> Display for Drawing<'_, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Page { instance, packing, bins, .. } = *self.page;
        if bins == 0 {
            return Ok(());
        }
        let fullest = packing.bins().iter().map(Vec::len).max().unwrap_or(1);
        let room = (PAGE_PIECES / fullest.min(BAR_PIECES)).min(MOST_BARS);
        let is_faulty = |bin| self.faulty_bins.contains(&bin);
        let selection = select(instance, self.problem, packing, is_faulty, room);
        if bins > room {
            self.histogram(f)?;
        }
        writeln!(f, "<section class=\"wide\"><h2>Bins</h2>")?;
        self.caption(f, &selection)?;
        self.legend(f, &selection)?;
        writeln!(f, "<div class=\"grid\">")?;
        selection.kinds.iter().try_for_each(|kind| self.bar(f, kind))?;
        writeln!(f, "</div></section>")
    }
}

/// The style of a group's items. Steps of the golden angle keep neighbouring groups apart, and those
/// that come close in hue, 5, 8 or 13 steps on, differ in lightness.
struct Colour(GroupId);

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let group = u64::from(self.0);
        let (hue, lightness) = ((210 + group * 275 / 2) % 360, 84 - group % 3 * 7);
        write!(f, "background:hsl({hue} 58% {lightness}%)")
    }
}
