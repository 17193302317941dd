//! Flags that several commands share.

pub mod exports;
pub mod search;
pub mod values;
pub mod what_if;
