//! The HTML page and the assignment table.

mod assignment;
mod classic;
mod pages;
mod wide;
