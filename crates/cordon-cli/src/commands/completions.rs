use clap::{Args, Command};
use clap_complete::Shell;
use serde_json::json;

use crate::terminal::console;
use crate::terminal::failure::Result;

#[derive(Args)]
pub struct CompletionsArgs {
    /// The shell that will load the script
    shell: Shell,
}

impl CompletionsArgs {
    pub fn run(self, mut cordon: Command, json: bool) -> Result<()> {
        // The generator panics when it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut cordon, "cordon", &mut script);
        let document = json!({"shell": self.shell.to_string(), "script": String::from_utf8_lossy(&script)});
        console::stream(|out| if json { console::write_json(out, &document) } else { out.write_all(&script) })
    }
}
