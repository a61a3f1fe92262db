//! Shows results to people, as a table and as a page.

mod assignment;
