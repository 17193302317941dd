# An indoor floor. Two corridors and two workshops lead from the lobby to the store: four ways in, three robots.
# docs/scenarios.md lists every key.

map: maps/floor.yaml  # Relative to this file. Leave it out to take the map from the `map` topic.

starts:  # Anywhere along the lobby's glass front.
  - polygon: [[0, 0], [1, 0], [1, 11], [0, 11]]
goals:  # The racks at the back of the store.
  - polygon: [[17, 0], [18, 0], [18, 11], [17, 11]]

defenders: 3  # The planner node uses the number of robots that it has.
sensor: {model: gaussian, rate_hz: 1.5, sigma_m: 1.0, range_m: 3.0}
intruder: {speed_mps: 1.0, radius_m: 0.15}
robot_radius_m: 0.25
