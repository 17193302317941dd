# An area or a line of an outdoor map besides its roads.

string kind                   # ground, square, building, water, roof, wall, fence, gate, passage, cutting or closed.
geometry_msgs/Point[] points  # The corners of a line, or of one ring after another. z is ignored.
uint32[] ring_sizes           # How many corners each ring has. Empty for a line. An area is what an odd number enclose.
int32 level                   # Of a square. 0 is the street's.
float64 speed_mps             # The intruder's speed on a square. 0 takes the scenario's.
bool drivable true            # Robots may drive and stand on a square or on ground.
