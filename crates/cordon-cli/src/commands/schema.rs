use cordon_map::Scenario;

use crate::console;
use crate::failure::Result;

pub fn run() -> Result<()> {
    console::stream(|out| writeln!(out, "{:#}", Scenario::json_schema()))
}
