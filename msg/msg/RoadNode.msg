# A junction or the end of a road.

string name                   # What a scenario calls it. May be empty.
geometry_msgs/Point position  # z is ignored.
