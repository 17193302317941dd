# A way of the intruder from a start to a goal.

float64 detection  # The probability that the plan detects an intruder on it.
geometry_msgs/Point[] points
