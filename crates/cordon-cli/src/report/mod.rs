//! Reports: single HTML files that need no network. All text goes through `maud`, which escapes it.

mod map;
mod map_panel;
mod page;
mod plan;
mod sweep;
mod tables;

pub use self::map::map_page;
pub use self::plan::plan_page;
pub use self::sweep::sweep_page;
