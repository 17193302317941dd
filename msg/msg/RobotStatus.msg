# One robot of the fleet.

string name                   # Its namespace, as in the robots parameter.
string state                  # idle, waiting, driving, cancelling, on_post, unconfirmed or out.
string detail                 # The latest trouble in words, or empty.
uint32 failures               # Failures since it last reached a post.

bool has_post
geometry_msgs/Point post

bool has_position
geometry_msgs/Point position  # As last reported.

string kind                   # Its kind in the scenario's team. Empty with no team, and before its first post.

bool has_post_heading         # Only a camera's post has one.
float64 post_heading_deg      # The way that it has to face there, anticlockwise from x.

bool has_heading              # Only for a robot with a camera, once it has had a post.
float64 heading_deg           # The way that it faces, as last reported.
