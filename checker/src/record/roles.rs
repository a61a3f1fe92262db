//! What the phases make of each item.

/// What the phases make of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Not small, and rounded up to the slot of this index.
    Slotted(usize),
    /// Dropped from a large group.
    GroupShift,
    /// Dropped from the shared pool.
    PoolShift,
    /// Medium, in a group that is not large.
    Medium,
    /// Small, and not partitioned.
    Enumerated,
    /// Small, and given whole to the type of this index.
    Whole(usize),
    /// Small, and shared among types.
    Split,
}

impl Role {
    /// Whether shifting dropped the item.
    pub fn is_shifted(self) -> bool {
        matches!(self, Self::GroupShift | Self::PoolShift)
    }
}
