# One way to post the team.

float64 probability              # The share of episodes in which it is drawn.
geometry_msgs/Point[] positions  # One post for each robot, in no special order.
