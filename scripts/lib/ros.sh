# shellcheck shell=bash
# Chooses the ROS to use, and says where its environment lies. scripts/setup fills that in.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
# shellcheck source=scripts/lib/system.sh
source "$root/scripts/lib/system.sh"

# Hidden, because colcon does not search hidden folders for packages.
state=$root/.ros-env

prepend() { export "$1=$2${!1:+:${!1}}"; }

# Undoes an enclosing scripts/with-ros, whose ROS would otherwise pass for one that the user sourced.
leave_environment() {
    local variable entry entries kept
    for variable in PATH PYTHONPATH LD_LIBRARY_PATH AMENT_PREFIX_PATH CMAKE_PREFIX_PATH; do
        [[ ${!variable:-} == *"$state"/* ]] || continue
        IFS=: read -ra entries <<<"${!variable}"
        kept=
        for entry in "${entries[@]}"; do
            [[ $entry == "$state"/* ]] || kept+=${kept:+:}$entry
        done
        export "$variable=$kept"
    done
}

# Prints the prefix that holds a ROS package, or fails.
find_ros_package() {
    local prefix prefixes
    IFS=: read -ra prefixes <<<"${AMENT_PREFIX_PATH:-}"
    for prefix in "${prefixes[@]}"; do
        [[ -e $prefix/share/ament_index/resource_index/packages/$1 ]] && echo "$prefix" && return
    done
    return 1
}

leave_environment
if ! find_ros_package rcl >/dev/null; then
    ros=wheels
elif [[ ${ROS_DISTRO:-} == @(humble|jazzy|lyrical) ]]; then
    ros=$ROS_DISTRO
else
    die "the sourced ROS is '${ROS_DISTRO:-}'; source Humble, Jazzy or Lyrical, or use a shell with no ROS sourced"
fi
venv=$state/$ros/venv       # The Python tools. With the wheels, ROS itself too.
overlay=$state/$ros/overlay # cordon_msgs, the package cordon, and nav2_msgs where ROS lacks it.

enter_ros() {
    [[ $ros == wheels ]] || return 0
    local libraries
    for libraries in "$venv"/lib/python3*/site-packages/ros_*.libs "$venv/lib"; do
        prepend LD_LIBRARY_PATH "$libraries"
    done
    prepend AMENT_PREFIX_PATH "$venv"
    prepend CMAKE_PREFIX_PATH "$venv"
    prepend PATH "$venv/bin"
    export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3
    export ROS_AUTOMATIC_DISCOVERY_RANGE=${ROS_AUTOMATIC_DISCOVERY_RANGE:-LOCALHOST}
    # Without this, every Python starts itself a second time to set the library path.
    export _ROS_WHEELS_BOOTSTRAP_COMPLETE=1
}

enter_overlay() {
    local modules
    for modules in "$overlay"/{,local/}lib/python3*/{site,dist}-packages; do
        if [[ -d $modules ]]; then prepend PYTHONPATH "$modules"; fi
    done
    prepend AMENT_PREFIX_PATH "$overlay"
    prepend CMAKE_PREFIX_PATH "$overlay"
    prepend LD_LIBRARY_PATH "$overlay/lib"
    [[ $ros == wheels ]] || prepend PATH "$venv/bin"
    prepend PATH "$overlay/lib/cordon"
}
