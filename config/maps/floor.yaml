# An imaginary floor of 18 m by 11 m, for Nav2's map_server and for Cordon alike.
image: floor.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
