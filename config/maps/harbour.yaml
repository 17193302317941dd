# An imaginary harbour in Cordon's own network format, in metres.
nodes:
  west_gate: [0, 60]
  rail_gate: [10, 150]
  main_gate: [110, 200]
  east_gate: [230, 190]
  beach: [280, 40]
  weighbridge: [45, 70]
  sidings: [55, 135]
  roundabout: [115, 150]
  car_park: [195, 150]
  boatyard: [235, 75]
  west_stacks: [80, 40]
  customs: [100, 95]
  canteen: [150, 110]
  cold_store: [190, 90]
  west_quay: [110, 0]
  bonded_store: [145, 50]
  east_quay: [190, 5]
edges:
  - [west_gate, weighbridge]
  - [rail_gate, sidings]
  - [main_gate, roundabout]
  - [east_gate, car_park]
  - [weighbridge, sidings]
  - [weighbridge, west_stacks]
  - [sidings, roundabout]
  - [sidings, customs]
  - [roundabout, canteen]
  - [car_park, cold_store]
  - [west_stacks, customs]
  - [west_stacks, west_quay]
  - [customs, canteen]
  - [customs, bonded_store]
  - [canteen, cold_store]
  - [cold_store, boatyard]
  - [cold_store, bonded_store]
  - [west_quay, bonded_store]
  - [west_quay, east_quay]
  - [bonded_store, east_quay]
  - {from: roundabout, to: car_park, via: [[140, 165], [170, 165]]}
  - {from: car_park, to: boatyard, via: [[225, 130], [238, 105]]}
  - {from: boatyard, to: east_quay, via: [[228, 35], [212, 15]]}
  # Soft sand: slow for the intruder, and closed to robots.
  - {from: beach, to: boatyard, via: [[262, 62]], speed_mps: 0.8, drivable: false}
  # A ramp that can be jumped down, but not climbed.
  - {from: canteen, to: bonded_store, one_way: true, drivable: false}
