//! Colours that tell neighbours apart.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

/// Light enough for dark text, and none is grey, which means no group. The most distinct come first.
const COLOURS: [u32; 16] = [
    0x7db7f5, 0xffa94d, 0x74d180, 0xf783ac, 0xffe14d, 0xb197fc, 0x3bd4d0, 0xff8070, 0xb5d334, 0xe88ff0, 0xc9a27a,
    0xb4f5dc, 0xffc9de, 0x5fb3a1, 0xfff3b0, 0x8f9fe0,
];

/// Colours this far apart, by [`Colour::distance`], were seen to be clearly different on bars of a few pixels.
const CLEAR: u32 = 9 * 55 * 55;

/// Red, green and blue. It displays as a CSS declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Colour(u32);

impl Colour {
    /// The square of a distance, with the usual weights for how the eye sees each channel.
    fn distance(self, other: Self) -> u32 {
        let channels = self.0.to_be_bytes().into_iter().zip(other.0.to_be_bytes());
        channels.zip([0, 3, 4, 2]).map(|((a, b), weight)| weight * u32::from(a.abs_diff(b)).pow(2)).sum()
    }
}

impl Display for Colour {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "background:#{:06x}", self.0)
    }
}

/// A colour for each key in some bars, which list their pieces' keys in order. The commonest key comes first.
///
/// Each gets the least used of the colours that are clear of its neighbours', or else the one that is farthest off.
pub(super) fn paint(bars: &[Vec<u32>]) -> Vec<(u32, Colour)> {
    let mut keys = FxHashMap::<u32, (usize, FxHashSet<u32>)>::default();
    for bar in bars {
        for (place, &key) in bar.iter().enumerate() {
            let (count, neighbours) = keys.entry(key).or_default();
            *count += 1;
            neighbours.extend(bar.iter().take(place + 2).skip(place.saturating_sub(1)));
        }
    }
    let mut keys = Vec::from_iter(keys);
    keys.sort_unstable_by_key(|&(key, (count, _))| (Reverse(count), key));
    let (mut painted, mut uses) = (FxHashMap::<u32, Colour>::default(), FxHashMap::<Colour, usize>::default());
    let choose = |(key, (_, neighbours)): (u32, (usize, FxHashSet<u32>))| {
        let near = Vec::from_iter(neighbours.iter().filter_map(|other| painted.get(other)));
        let clearance = |colour: Colour| near.iter().map(|other| other.distance(colour)).fold(CLEAR, u32::min);
        let rank = |colour: &Colour| (Reverse(clearance(*colour)), uses.get(colour).copied());
        let colour = COLOURS.map(Colour).into_iter().min_by_key(rank).unwrap_or(Colour(COLOURS[0]));
        painted.insert(key, colour);
        *uses.entry(colour).or_default() += 1;
        (key, colour)
    };
    keys.into_iter().map(choose).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_differ_clearly_however_many_keys_there_are() {
        let bars = Vec::from_iter((0..200).map(|bar| vec![bar, (7 * bar + 1) % 200, 200 + bar % 16]));
        let colours = FxHashMap::from_iter(paint(&bars));
        for [a, b] in bars.iter().flat_map(|bar| bar.array_windows()) {
            assert!(colours[a].distance(colours[b]) >= CLEAR, "{a} and {b}");
        }
    }

    #[test]
    fn a_few_keys_get_a_colour_each() {
        let colours = paint(&[Vec::from_iter(0..12)]).into_iter().map(|(_, colour)| colour);
        assert_eq!(FxHashSet::from_iter(colours).len(), 12);
    }
}
