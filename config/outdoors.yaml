# An outdoor site. A works lies by a river, and three robots guard its inner yard against an intruder who climbs the
# fence anywhere and keeps to no road. docs/outdoors.md says how to draw such a map; docs/scenarios.md has every key.

map: maps/works.geojson  # Relative to this file. Leave it out to take the map from the `road_map` topic.

starts:
  - {x: 0, y: 0, beyond_m: 115}
goals:
  - polygon: [[-30, -24], [30, -24], [30, 24], [-30, 24]]  # The yard round the store.

defenders: 3  # The planner node uses the number of robots that it has.
sensor: {model: gaussian, rate_hz: 0.4, sigma_m: 10, range_m: 30}
tolerance: {position_m: 0.25}
intruder: {speed_mps: 3, off_road_speed_mps: 2}
placement: anywhere  # But for buildings and water. Without this, robots keep to the roads and the car park.
