# One way to post the team.

float64 probability              # The share of episodes in which it is drawn.
geometry_msgs/Point[] positions  # One post for each robot, in no special order.
int32[] levels                   # The level of each post. Empty on a map that has only the street's.
