# A road network, in metres in the frame of the header. Publish it latched (reliable, transient local).

std_msgs/Header header
RoadNode[] nodes
RoadEdge[] edges

# Where the frame's origin lies on Earth (WGS 84, x east, y north). With it, a scenario may give places
# by latitude and longitude.
bool has_datum
float64 datum_lat_deg
float64 datum_lon_deg

RoadFeature[] features  # Buildings, squares, water and so on. A map that has any needs no edges.
