# The indoor floor of floor.yaml, watched by three robots whose cameras look one way. Each post has a heading.
# docs/scenarios.md lists every key.

map: maps/floor.yaml  # Relative to this file. Leave it out to take the map from the `map` topic.

starts:  # Anywhere along the lobby's glass front.
  - polygon: [[0, 0], [1, 0], [1, 11], [0, 11]]
goals:  # The racks at the back of the store.
  - polygon: [[17, 0], [18, 0], [18, 11], [17, 11]]

defenders: 3  # The planner node uses the number of robots that it has.
sensor: {model: gaussian, rate_hz: 2, sigma_m: 2.0, range_m: 4.0, fov_deg: 110}
# Where robots may stand: in each corridor, in the lobby, and at three places in the store. The solver picks the
# headings. Without this list it picks the positions too, which takes longer.
placement: [[7, 9.9], [11, 1.1], [2, 5.5], [16, 5.5], [15.3, 3], [15.3, 8]]
tolerance: {position_m: 0.25, heading_deg: 15}  # Nav2 stops within 0.25 m and 0.25 rad of a goal.
intruder: {speed_mps: 1.0, radius_m: 0.15}
robot_radius_m: 0.25
