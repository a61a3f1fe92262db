//! Draws bins as bars, with their items coloured by group.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::page::{Page, bars};
use super::selection::{Kind, Likeness, Selection, contents, select};
use super::text::{GRID, Number, Percent, amount, counted, name};
use crate::audit::ViolationKind;
use crate::model::amount::Amount;
use crate::model::problem::{GroupId, ItemId, Problem};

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
    /// The most bars that the page has room for.
    room: usize,
    /// The bins that are drawn.
    selection: Selection,
    /// The named groups in those bins, the largest first. A group's place here is its colour.
    groups: Vec<GroupId>,
    /// Whether those bins have an item without a group.
    has_ungrouped: bool,
}

impl<'a, S: Amount> Drawing<'a, S> {
    pub fn new(page: &'a Page<'a>, problem: &'a Problem<S>) -> Self {
        let all = page.violations.iter();
        let of_items = all
            .clone()
            .filter(|violation| matches!(violation.kind(), ViolationKind::Conflict | ViolationKind::Repeated));
        let faulty_items = of_items.flat_map(|violation| violation.items()).copied().collect();
        let faulty_bins: FxHashSet<_> = all.flat_map(|violation| violation.bins()).copied().collect();

        let Page { instance, packing, .. } = *page;
        let fullest = packing.bins().iter().map(Vec::len).max().unwrap_or(1);
        let room = (PAGE_PIECES / fullest.clamp(1, BAR_PIECES)).min(MOST_BARS);
        let selection = select(instance, problem, packing, |bin| faulty_bins.contains(&bin), room);
        let drawn = selection.kinds.iter().flat_map(|kind| contents(problem, &packing.bins()[kind.bin]));
        let (grouped, ungrouped): (Vec<_>, Vec<_>) = drawn.partition(|&item| instance.group(item as usize).is_some());
        let mut groups = Vec::from_iter(grouped.into_iter().map(|item| problem.group(item)));
        groups.sort_unstable_by_key(|&group| seniority(problem, group));
        groups.dedup();
        Self { page, problem, faulty_bins, faulty_items, room, selection, groups, has_ungrouped: !ungrouped.is_empty() }
    }

    fn colour(&self, group: GroupId) -> Colour {
        Colour(self.groups.partition_point(|&other| seniority(self.problem, other) < seniority(self.problem, group)))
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

    fn caption(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let selection = &self.selection;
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
    fn legend(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let groups = &self.groups;
        if groups.is_empty() {
            return Ok(());
        }
        write!(f, "<p class=\"legend\">")?;
        for &group in groups.iter().take(LEGEND_GROUPS) {
            let label = self.page.instance.group(self.problem.first_items[group as usize] as usize);
            write!(f, "<span><i style=\"{}\"></i>{}</span> ", self.colour(group), name(label.unwrap_or("")))?;
        }
        if self.has_ungrouped {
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
            write!(f, ";{}", self.colour(self.problem.group(run[0])))?;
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
        if self.page.bins == 0 {
            return Ok(());
        }
        if self.page.bins > self.room {
            self.histogram(f)?;
        }
        writeln!(f, "<section class=\"wide\"><h2>Bins</h2>")?;
        self.caption(f)?;
        self.legend(f)?;
        writeln!(f, "<div class=\"grid\">")?;
        self.selection.kinds.iter().try_for_each(|kind| self.bar(f, kind))?;
        writeln!(f, "</div></section>")
    }
}

/// Orders groups by falling size.
fn seniority<S: Amount>(problem: &Problem<S>, group: GroupId) -> impl Ord {
    (Reverse(problem.group_sizes[group as usize]), group)
}

/// The style of a group's items. Steps of the golden angle keep neighbouring groups apart, and those
/// that come close in hue, 5, 8 or 13 steps on, differ in lightness.
struct Colour(usize);

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let place = self.0 as u64;
        let (hue, lightness) = ((210 + place * 275 / 2) % 360, 84 - place % 3 * 7);
        write!(f, "background:hsl({hue} 58% {lightness}%)")
    }
}
