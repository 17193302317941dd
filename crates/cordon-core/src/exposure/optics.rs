//! What each kind of post sees with.

use std::f64::consts::PI;

use crate::model::{ALL_ROUND_DEG, FixedSensor, Game, Post, Sensor};

/// A field of view is this much narrower on each side, so that rounding puts no road that runs along its edge in view.
const KNIFE_EDGE_RAD: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct Optics {
    pub sensor: Sensor,
    fov_deg: f64,
    /// How far it may be off its post, and off its heading.
    pub tolerance_m: f64,
    pub tolerance_deg: f64,
}

impl Optics {
    /// Those of each kind of robot, and then of each fixed sensor.
    pub fn of_game(game: &Game) -> Vec<Self> {
        let (tolerance_m, tolerance_deg) = (game.position_tolerance_m, game.heading_tolerance_deg);
        let robots = game.kinds().into_iter().map(|it| Self {
            sensor: it.sensor,
            fov_deg: it.fov_deg,
            tolerance_m,
            tolerance_deg,
        });
        let fixed =
            |it: &FixedSensor| Self { sensor: it.sensor, fov_deg: it.fov_deg, tolerance_m: 0.0, tolerance_deg: 0.0 };
        robots.chain(game.fixed_sensors.iter().map(fixed)).collect()
    }

    /// The post of each fixed sensor, whose kind is its index among those.
    pub fn fixed_posts(game: &Game) -> Vec<Post> {
        let post = |(it, kind): (&FixedSensor, u32)| Post { kind, ..Post::on(it.level, it.at) }.facing(it.heading_deg);
        game.fixed_sensors.iter().zip(game.kinds().len() as u32..).map(post).collect()
    }

    pub fn is_camera(&self) -> bool {
        self.fov_deg < ALL_ROUND_DEG
    }

    pub fn is_exact(&self) -> bool {
        self.tolerance_m == 0.0 && (self.tolerance_deg == 0.0 || !self.is_camera())
    }

    /// The same on a robot that is exactly on its post.
    pub fn exact(self) -> Self {
        Self { tolerance_m: 0.0, tolerance_deg: 0.0, ..self }
    }

    /// Half the field of view, or π.
    pub fn half_rad(&self) -> f64 {
        if self.is_camera() { (self.fov_deg / 2.0).to_radians() } else { PI }
    }

    /// The part of that which is in view whichever way within its tolerance the robot faces.
    pub fn sure_half_rad(&self) -> f64 {
        if self.is_camera() { self.half_rad() - self.tolerance_deg.to_radians() - KNIFE_EDGE_RAD } else { PI }
    }

    /// How many headings stand for all, where neighbours overlap by half.
    pub fn headings(&self) -> u32 {
        if self.is_camera() {
            2 * (PI / self.sure_half_rad().max(1e-3) - 0.01).ceil().clamp(2.0, 12.0) as u32
        } else {
            1
        }
    }
}
