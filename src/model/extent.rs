//! A size or a capacity as it is stated: one number, or one for each named resource.

use crate::model::size::Size;

/// How large an item or a bin is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// In the one resource, which has no name.
    Bare(Size),
    /// In these resources. It is 0 in the others.
    Named(Vec<(String, Size)>),
}

impl Extent {
    pub fn named(amounts: impl IntoIterator<Item = (impl Into<String>, impl Into<Size>)>) -> Self {
        Self::Named(amounts.into_iter().map(|(name, amount)| (name.into(), amount.into())).collect())
    }

    /// Whether it is 0 in every resource.
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Bare(amount) => amount.is_zero(),
            Self::Named(amounts) => amounts.iter().all(|(_, amount)| amount.is_zero()),
        }
    }
}
