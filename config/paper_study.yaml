# A network for the paper's numerical study (docs/paper.md): 4 starts, 4 goals, 3 robots and a minimum node cut of 4.
# The paper gives no geometry and no sensor figures, so the roads are made up and the sensor is calibrated.
# Five roads cross the middle, so the cut is the four goals, as in the paper.
network:
  nodes:
    s1: [0, 110]
    s2: [-6, 76]
    s3: [-4, 40]
    s4: [4, 6]
    a1: [36, 124]
    a2: [42, 92]
    a3: [34, 58]
    a4: [44, 26]
    a5: [40, -8]
    b1: [88, 108]
    b2: [96, 94]
    b3: [84, 60]
    b4: [100, 28]
    b5: [92, 12]
    c1: [146, 126]
    c2: [140, 88]
    c3: [148, 58]
    c4: [150, 30]
    c5: [142, -6]
    g1: [186, 110]
    g2: [194, 76]
    g3: [190, 42]
    g4: [184, 8]
  edges: [
    [s1, a1], [s1, a2], [s2, a2], [s2, a3], [s3, a3], [s3, a4], [s4, a4], [s4, a5],
    [a1, b1], [a2, b2], [a2, b3], [a3, b3], [a4, b4], [a5, b5], [a3, a4],
    [b1, b2], [b3, b4], [b4, b5],
    [b1, c1], [b2, c2], [b3, c2], [b3, c3], [b4, c4], [b5, c5], [c3, c4],
    [c1, g1], [c2, g1], [c2, g2], [c3, g2], [c3, g3], [c4, g3], [c4, g4], [c5, g4],
  ]
starts: [s1, s2, s3, s4]
goals: [g1, g2, g3, g4]
defenders: 3
sensor:
  model: gaussian
  # Calibrated so that `--method min-cut` gives the paper's 0.291; `cargo run --example paper-study` finds it again.
  rate_hz: 0.03928
  sigma_m: 10
  range_m: 30
intruder: {speed_mps: 1}
placement: anywhere
paper:
  # One new formation in each iteration, as Algorithm 1 is printed.
  samples_per_iteration: 1
