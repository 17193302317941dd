//! cordon-map through its public interface, as one test binary.

mod coordinates;
mod driving;
mod errors;
mod features;
mod floors;
mod free_walk;
mod fuzz;
mod grids;
mod lattice;
mod levels;
mod open_ground;
mod ordinary_files;
mod outdoors;
mod places;
mod public_api;
mod public_maps;
mod road_files;
mod road_meaning;
mod sample;
mod saved_forms;
mod site_plans;
mod stakes;
mod support;
mod teams;
mod unknown;
