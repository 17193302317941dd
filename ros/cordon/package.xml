<?xml version="1.0"?>
<package format="3">
  <name>cordon</name>
  <version>0.1.0</version>
  <description>Sends guard robots to posts through Nav2, with a proven probability of detecting an intruder</description>
  <maintainer email="cordon@example.invalid">The Cordon project</maintainer>
  <license>MIT</license>
  <license>Apache-2.0</license>

  <!-- Rust is needed too, but from rustup: Ubuntu's own is too old. -->
  <buildtool_depend>ament_cmake</buildtool_depend>
  <build_depend>clang</build_depend>
  <build_depend>libclang-dev</build_depend>

  <depend>action_msgs</depend>
  <depend>cordon_msgs</depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav2_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_interfaces</depend>
  <depend>rmw_implementation</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>
  <depend>visualization_msgs</depend>

  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
