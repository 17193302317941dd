//! The `cordon` command, run as a user runs it. Its terminal and its report are tested in the workspace's `tests/`.

mod cameras;
mod draw;
mod evaluate;
mod exports;
mod files;
mod fixed_sensors;
mod harness;
mod init;
mod outdoors;
mod paper;
mod review;
mod simulate;
mod solve;
mod stakes;
mod sweep;
mod tolerance;
