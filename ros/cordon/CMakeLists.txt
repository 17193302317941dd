# The ROS package cordon. It is not at the top of the repository, because colcon would then not find msg/.
cmake_minimum_required(VERSION 3.18)
project(cordon)

find_package(ament_cmake REQUIRED)
# r2r would skip a missing package, and leave the compiler to complain about its types.
find_package(cordon_msgs REQUIRED)
find_package(diagnostic_msgs REQUIRED)
find_package(nav2_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(rosgraph_msgs REQUIRED)
find_package(std_srvs REQUIRED)
find_package(visualization_msgs REQUIRED)

find_program(CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT CARGO)
  message(FATAL_ERROR "cargo was not found. Install a current Rust with rustup.")
endif()

get_filename_component(here "${CMAKE_CURRENT_SOURCE_DIR}" REALPATH)
get_filename_component(root "${here}/../.." ABSOLUTE)
set(target "${CMAKE_CURRENT_BINARY_DIR}/cargo")
add_custom_target(programs ALL COMMAND bash "${here}/build.sh" "${CARGO}" "${target}" VERBATIM)

install(PROGRAMS "${target}/release/cordon-planner" "${target}/release/cordon-sim" DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${target}/release/cordon" DESTINATION bin)
install(DIRECTORY "${root}/config" "${root}/launch" DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

ament_package()
