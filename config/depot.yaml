# A walled depot with cameras on its gates, two kinds of robot, and guards who need 45 s to arrive. The site and all its
# figures are invented. docs/walkthrough.md goes through it, and docs/scenarios.md has every key.

map: maps/depot.geojson  # Four gates open on lanes that lead north between sheds and containers.

starts:  # The street.
  - polygon: [[-1, -7], [76, -7], [76, -5], [-1, -5]]
goals:
  - {name: bonded cage, x: 62, y: 44, value: 5, delay_s: 20}
  - {name: fuel pump, x: 12, y: 40, value: 2, delay_s: 35}
intruder: {speed_mps: 2}

response_time_s: 45
barriers:
  - {line: [[-2, 0], [2, 0]], delay_s: 12}  # Four gates, of which the second is the main one and the lowest.
  - {line: [[23, 0], [27, 0]], delay_s: 8}
  - {line: [[48, 0], [52, 0]], delay_s: 12}
  - {line: [[73, 0], [77, 0]], delay_s: 12}
  - {line: [[60, 45], [60, 42], [64, 42], [64, 45]], delay_s: 15}  # The cage's mesh.

fixed_sensors:  # On the sheds' south walls. Each has two gates in view.
  - at: [14, 7.8]
    heading_deg: -90
    sensor: &wide {model: gaussian, rate_hz: 0.05, sigma_m: 14, range_m: 30, fov_deg: 140}
  - at: [62.5, 7.8]
    heading_deg: -90
    sensor: *wide

team:
  - kind: thermal
    count: 2
    sensor: {model: gaussian, rate_hz: 0.3, sigma_m: 9, range_m: 22, fov_deg: 100}
  - kind: lidar
    count: 1
    sensor: {model: gaussian, rate_hz: 0.21, sigma_m: 4.7, range_m: 12}
tolerance: {position_m: 0.25, heading_deg: 15}
separation_m: 1
