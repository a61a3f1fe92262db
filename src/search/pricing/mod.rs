//! Knapsacks: the bins that weigh most under some weights.

pub(super) mod enumeration;
pub(super) mod pricer;
pub(super) mod table;
