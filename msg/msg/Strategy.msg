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

float64 heading_tolerance_deg # It also holds whichever way within this angle of its heading each camera faces.
float64 response_time_s       # Only detections that leave the guards this long are counted.
float64 expected_loss         # Proven: no route's value * (1 - detection) is greater. A goal's value is 1 by default.

# Empty unless the goals differ in value. If they do, guarantee, upper_bound and the worst route's detection are not
# probabilities of detection, but 1 - an expected loss / the greatest value. A lesser goal may be watched far less.
GoalGuarantee[] goals
