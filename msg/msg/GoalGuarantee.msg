# What is proven of the routes to one goal, with every robot on its post.

string name
float64 value      # What is lost if an intruder finishes there undetected.
float64 guarantee  # No route to it is detected in time with a lower probability.
