# The mixed strategy from which the present episode was drawn.

std_msgs/Header header
uint64 episode          # The number of that episode.

float64 guarantee       # Proven: with every robot on its post, no route is detected with a lower probability.
float64 upper_bound     # Proven: no plan with this many robots guarantees more.
Formation[] formations  # The likeliest first.
Route worst_route       # The best route found for the intruder.

uint32 defenders        # The number of robots planned for.
string method           # auto, paper or min-cut.
string stop             # Why the search ended, as in a plan file: converged, time_limit, ...
string proof            # complete, capped or stopped. The guarantee is true in every case.
float64 solve_time_s

float64 position_tolerance_m  # The guarantee holds wherever within this distance of its post each robot stands.
bool held_to_roads            # The guarantee is only for routes on the roads and squares.
