use std::io;
use std::path::{Component, Path, PathBuf};

use clap::Args;
use cordon_map::{Map, Overrides, Remedy, Scenario};
use serde_json::json;

use crate::files::output::{Outputs, folder_of};
use crate::files::starter::Starter;
use crate::terminal::console::{self, row};
use crate::terminal::failure::{Failure, Result};

#[derive(Args)]
pub struct InitArgs {
    /// A map of any kind
    map: PathBuf,
    /// Where to write the scenario
    #[arg(short, long, value_name = "SCENARIO", default_value = "scenario.yaml")]
    out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
}

impl InitArgs {
    pub fn run(self, json: bool) -> Result<()> {
        let mut outputs = Outputs::besides([self.map.as_path()]);
        let out = outputs.check_one(&self.out)?;
        if self.out.is_file() && !self.force {
            return Err(Failure::in_file(
                &self.out,
                "exists; choose another name with --out, or replace it with --force",
            ));
        }
        let (map, remedies) = Map::load_with_remedies(&self.map)?;
        let no_room = "has no free space that a robot fits into; check `negate`, the thresholds and `resolution`";
        let mut starter = Starter::new(&map, &remedies).ok_or_else(|| Failure::in_file(&self.map, no_room))?;
        let map_path = self.map_from_scenario().map_err(|error| Failure::in_file(&self.map, error))?;
        // A JSON string is a YAML string too, whatever the name holds.
        let quoted_path = json!(map_path).to_string();

        let site = starter
            .text(&quoted_path)
            .parse::<Scenario>()
            .and_then(|scenario| scenario.site(&map, &Overrides::default()));
        let site =
            site.map_err(|error| Failure::in_file(&self.map, format!("has no room for a first scenario: {error}")))?;
        console::warn_about(&self.map, &site.warnings);
        starter.fit_team(&site.game.placement);
        outputs.write_text(&out, &starter.text(&quoted_path))?;

        let name = self.out.to_string_lossy();
        let wrote = format!("{name}, which guards the middle of the map. Edit its places and its sensor.");
        let set = |it: &Remedy| row("Set", format_args!("{}.{}: {}, so {}", it.section, it.key, it.value, it.effect));
        let next = row("Next", format_args!("cordon solve {} --report report.html", shell_word(&name)));
        let lines: Vec<_> = [row("Wrote", wrote)].into_iter().chain(remedies.iter().map(set)).chain([next]).collect();
        console::answer(json, &json!({"scenario": name, "map": map_path}), &lines)
    }

    /// The map's path as the scenario must spell it: relative, unless the two share no folder but the root.
    fn map_from_scenario(&self) -> io::Result<String> {
        // The file's own name stays, even if it is a link, because a grid's image is looked for beside it.
        let map = folder_of(&self.map)?.join(self.map.file_name().unwrap_or_default());
        let folder = folder_of(&self.out)?;
        let shared = folder.components().zip(map.components()).take_while(|(a, b)| a == b).count();
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let relative: PathBuf = up.chain(map.components().skip(shared)).collect();
        let path: &Path = if shared > 1 { &relative } else { &map };
        let unspellable = || io::Error::other("has a path that is not UTF-8, which a scenario cannot hold; rename it");
        path.to_str().map(str::to_owned).ok_or_else(unspellable)
    }
}

fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-".contains(letter));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
