# A stretch of road between two nodes.

uint32 from_node           # Indices into RoadMap.nodes.
uint32 to_node
geometry_msgs/Point[] via  # The corners between the two nodes, in order. Empty for a straight road.
bool one_way               # The intruder passes only from from_node to to_node.
float64 speed_mps          # The intruder's speed here. 0 takes the scenario's.
bool drivable true         # Robots may drive and stand here.
int32 level                # A robot sees only its own. 0 is the street's, less a tunnel's, and more a bridge's.
