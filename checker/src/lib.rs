//! Independent checker for group bin packing certificates.
