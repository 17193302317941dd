# The present draw and how far the robots have got. Whoever reads this knows the draw.

std_msgs/Header header
uint64 number                # Counts from 1. 0 while there has been no episode; then there are no posts.
string state                 # waiting_for_map, planning, deploying, on_station, paused, no_robots, no_plan or stopping.

uint32 formation             # The index of the draw in the Strategy of this episode.
geometry_msgs/Point[] posts  # That formation's positions.
RobotStatus[] robots

# Where goals differ in value, these two are not probabilities of detection: see Strategy.
float64 guarantee            # The plan's, with every robot on its post.
float64 guarantee_in_force   # Proven for the robots that can be counted on now.
float64 tolerance_in_force_m # How far off their posts guarantee_in_force lets the robots be.
string shortfall             # Why guarantee_in_force is less than guarantee, in words. Empty if it is not.
