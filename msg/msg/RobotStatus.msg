# One robot of the fleet.

string name                   # Its namespace, as in the robots parameter.
string state                  # idle, waiting, driving, cancelling, on_post or out.
string detail                 # The latest trouble in words, or empty.
uint32 failures               # Failures since it last reached a post.

bool has_post
geometry_msgs/Point post

bool has_position
geometry_msgs/Point position  # As last reported.
