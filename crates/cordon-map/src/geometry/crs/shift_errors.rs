//! The datums for which one shift does not come within 10 m of PROJ, which picks among several by place.
//! `bench/coordinates.py` checks these figures.

use crate::geometry::datum::LatLon;

/// By the code of the geographic system: the greatest distance found on a grid over its area of use, with 15% to spare.
const ERRORS_M: &[(u32, &[u32])] = &[
    (20, &[4141, 4156, 4168, 4194, 4263, 4282, 4309, 5451, 5561]),
    (50, &[4154, 4209, 4218, 4297, 4307, 4606, 4810]),
    (100, &[4125, 4127, 4147, 4265, 4291, 4618, 4635, 4645, 4713, 4806, 6990]),
    (
        200,
        &[
            4145, 4159, 4178, 4179, 4191, 4211, 4214, 4222, 4224, 4227, 4233, 4254, 4264, 4277, 4281, 4284, 4285, 4294,
            4312, 4317, 4603, 4620, 4630, 4819,
        ],
    ),
    (300, &[4132, 4161, 4202, 4203, 4230, 4240, 4253, 4260, 4267, 4270, 4314, 4631, 4689, 4695, 4744, 4818]),
    (500, &[4144, 4208, 4210, 4220, 4261, 4287, 4292, 4675, 4731]),
    (1000, &[4131, 4142, 4169, 4239, 4248, 4663, 4680, 4718, 4805]),
    (2000, &[3906]),
    (6000, &[4688]),
];

/// Where the shift of a much used datum is right all the same: west, south, east and north.
const RIGHT_WITHIN: &[(u32, [f64; 4])] = &[
    (3906, [13.38, 40.85, 19.97, 46.88]),     // MGI 1901
    (4141, [34.17, 29.45, 35.56, 32.48]),     // Israel 1993
    (4145, [60.86, 28.61, 77.83, 37.07]),     // Kalianpur 1962
    (4156, [12.09, 48.58, 19.51, 51.06]),     // S-JTSK
    (4159, [9.31, 19.5, 25.21, 33.23]),       // ELD79
    (4178, [12.09, 47.73, 22.56, 51.06]),     // Pulkovo 1942(83)
    (4179, [14.14, 49.0, 24.15, 54.89]),      // Pulkovo 1942(58)
    (4191, [19.22, 39.64, 21.06, 42.67]),     // Albanian 1987
    (4202, [109.23, -47.2, 163.2, -8.88]),    // AGD66
    (4203, [109.23, -38.53, 153.61, -9.37]),  // AGD84
    (4210, [29.34, -11.75, 41.91, 4.63]),     // Arc 1960
    (4211, [95.16, -8.91, 115.77, 5.97]),     // Batavia
    (4214, [77.45, 37.0, 88.0, 41.99]),       // Beijing 1954
    (4218, [-74.0, -4.23, -66.87, 9.8]),      // Bogota 1975
    (4222, [16.45, -34.88, 32.95, -22.13]),   // Cape
    (4227, [35.61, 32.31, 42.38, 37.3]),      // Deir ez Zor
    (4230, [-3.35, 40.15, 31.59, 79.81]),     // ED50
    (4239, [97.34, 5.63, 105.64, 20.46]),     // Indian 1954
    (4248, [-81.41, -43.5, -74.48, -5.01]),   // PSAD56
    (4253, [116.89, 7.75, 125.88, 19.45]),    // Luzon 1911
    (4254, [-74.83, -55.96, -66.33, -51.99]), // Hito XVIII 1963
    (4261, [-13.24, 27.66, -1.01, 35.97]),    // Merchich
    (4263, [2.66, 6.91, 14.65, 13.9]),        // Minna
    (4265, [6.62, 37.86, 18.58, 47.1]),       // Monte Mario
    (4267, [-124.79, 24.41, -79.85, 49.0]),   // NAD27
    (4270, [51.5, 22.63, 57.13, 26.27]),      // Nahrwan 1967
    (4277, [-8.82, 49.79, 1.92, 60.94]),      // OSGB36
    (4284, [19.57, 35.14, 176.74, 81.91]),    // Pulkovo 1942
    (4307, [-2.64, 26.06, 11.99, 38.8]),      // Nord Sahara 1959
    (4312, [9.53, 46.4, 17.17, 49.02]),       // MGI
    (4314, [5.86, 47.27, 13.84, 55.09]),      // DHDN
    (4618, [-74.01, -35.71, -25.28, 7.04]),   // SAD69
    (4744, [38.79, 29.06, 48.61, 37.39]),     // Nahrwan 1934
    (4818, [15.58, 48.58, 18.86, 50.92]),     // S-JTSK (Ferro)
    (5451, [-92.29, 8.39, -83.34, 17.83]),    // Ocotepeque 1935
    (5561, [23.65, 43.18, 40.18, 51.61]),     // UCS-2000
];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct ShiftError {
    metres: u32,
    right_within: Option<[f64; 4]>,
}

impl ShiftError {
    /// The largest shift that PROJ applies to any datum of EPSG is 2.2 km.
    pub const UNKNOWN: Self = Self { metres: 3000, right_within: None };

    pub fn of(code: u32) -> Option<Self> {
        let &(metres, _) = ERRORS_M.iter().find(|(_, codes)| codes.contains(&code))?;
        Some(Self { metres, right_within: RIGHT_WITHIN.iter().find(|row| row.0 == code).map(|row| row.1) })
    }

    /// How far off a map with these positions may be, unless it is right.
    pub fn metres_at(self, positions: &[LatLon]) -> Option<u32> {
        let holds_all = |[west, south, east, north]: [f64; 4]| {
            positions.iter().all(|at| (west..=east).contains(&at.lon) && (south..=north).contains(&at.lat))
        };
        (!self.right_within.is_some_and(holds_all)).then_some(self.metres)
    }
}
