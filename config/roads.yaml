# A road network. A harbour has four gates and a beach, and three robots guard its bonded store and quays.
# docs/scenarios.md lists every key.

map: maps/harbour.yaml  # Relative to this file. Leave it out to take the map from the `road_map` topic.

starts: [west_gate, rail_gate, main_gate, east_gate, beach]
goals:
  - {node: bonded_store, radius_m: 10}
  - polygon: [[105, -10], [195, -10], [195, 10], [105, 10]]  # The quays.

defenders: 3  # The planner node uses the number of robots that it has.
sensor: {model: gaussian, rate_hz: 0.2, sigma_m: 8, range_m: 24}
intruder: {speed_mps: 1.5}
placement: roads
