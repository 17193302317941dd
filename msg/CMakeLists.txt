cmake_minimum_required(VERSION 3.16)
project(cordon_msgs)

find_package(ament_cmake REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Episode.msg
  msg/Formation.msg
  msg/GoalGuarantee.msg
  msg/RoadEdge.msg
  msg/RoadFeature.msg
  msg/RoadMap.msg
  msg/RoadNode.msg
  msg/RobotStatus.msg
  msg/Route.msg
  msg/Strategy.msg
  DEPENDENCIES geometry_msgs std_msgs
)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
