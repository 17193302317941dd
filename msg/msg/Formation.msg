# One way to post the team.

float64 probability              # The share of episodes in which it is drawn.
geometry_msgs/Point[] positions  # One post for each robot, in no special order.
int32[] levels                   # The level of each post. Empty on a map that has only the street's.
float64[] headings_deg           # The way to face at each post, anticlockwise from x. Empty if no robot has a camera.
string[] kinds                   # The kind of robot that each post is for. Empty if the scenario has no team.
float64[] fovs_deg               # Beside each heading, how wide that robot sees. At 360 the heading means nothing.
