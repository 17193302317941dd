# Parameters of cordon-planner, each at its default. docs/planner.md says more.
#
#   cordon-planner --ros-args --params-file planner.yaml -p scenario:=site.yaml -p robots:=[robot1,robot2]
#
# The section's key must be the node's name or /**. Patterns such as /**/cordon_planner are not read.
cordon_planner:
  ros__parameters:
    # These two have no default, unless the scenario's team names the robots. Only robots may change while the
    # planner runs.
    # scenario: /path/to/site.yaml
    # robots: [robot1, robot2]

    # action sends goals to <robot>/navigate_to_pose. topic publishes them on <robot>/goal_pose, and gets no answer.
    dispatch: action
    # Time on station, counted from the end of the changeover. 0 waits for ~/next_episode.
    episode_period_s: 60.0
    # The robots move to a new draw in this many groups. More waves keep more cover, and take longer.
    changeover_waves: 1
    # The least time for a wave. It gets more if the robots' drives have shown that it needs more.
    changeover_slot_s: 0.0
    # With cameras, what a wave allows for each turn to a heading. Half a turn should fit.
    turn_time_s: 5.0
    # Nav2's global frame. Maps and poses in any other frame are refused.
    frame_id: map
    # Left unset, so that a launch file that includes the planner's can set it.
    # use_sim_time: false

    # auto, paper or min-cut. Empty takes the scenario's method.
    method: ""
    # The longest time for one solve, in wall time. 0 takes the scenario's time_limit_s, or else 10 s.
    solve_time_limit_s: 0.0

    # Nav2's xy_goal_tolerance. The guarantee allows for robots this far off their posts, or for the scenario's
    # tolerance.position_m if that is more. Posts are at least 2 * (the scenario's robot_radius_m + this) apart, and a
    # robot at rest this near to a new post gets no goal.
    goal_tolerance_m: 0.25
    # A robot that has come to rest this near to its post is on it. Beyond the plan's tolerance, less is in force.
    arrival_tolerance_m: 0.5
    # How far a robot may be from where it says that it is. The guarantee allows for that on top of the tolerances.
    localisation_error_m: 0.0
    # Nav2's yaw_goal_tolerance. The guarantee allows for cameras that face this far off their headings, or for the
    # scenario's tolerance.heading_deg if that is more. Beyond that, a camera is not on its post.
    goal_tolerance_rad: 0.25
    # How far a camera may face from the way that it says. The guarantee allows for that on top of goal_tolerance_rad.
    localisation_error_rad: 0.0
    # On a grid, posts keep this much more than robot_radius_m from walls, where there is room.
    post_margin_m: 0.15

    # The longest wait for any reply, and for a position that bears out a success.
    reply_timeout_s: 5.0
    # A drive fails when the robot reports no movement for this long,
    stall_timeout_s: 20.0
    # or when it takes longer than drive_timeout_s + its length / min_speed_mps.
    drive_timeout_s: 60.0
    min_speed_mps: 0.1
    # A robot is taken out when it fails again this long after its first failure, with no progress between.
    patience_s: 15.0
    # A robot that is out gets a short trial drive this often, and rejoins when it arrives.
    retry_period_s: 15.0

    # A JSON Lines file that gains a line for each finished episode. Empty keeps no record.
    record: ""
    # 0 or more makes every draw predictable, which voids the guarantee. For tests only.
    seed: -1
