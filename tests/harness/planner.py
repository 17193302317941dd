"""cordon-planner, and what it publishes."""

from cordon_msgs.msg import Episode, Strategy
from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import Trigger

from .process import Process, node_command, write_yaml
from .world import DEADLINE_S


class Observer:
    """Follows a planner, however it was started."""

    def __init__(self, world):
        self.world = world
        self.strategies = world.record(Strategy, "/cordon_planner/strategy")
        self.episodes = world.record(Episode, "/cordon_planner/episode")
        self.diagnostics = world.record(DiagnosticArray, "/diagnostics", latched=False)

    def trigger(self, service):
        """Calls one of the planner's own services, such as `next_episode`."""
        return self.world.call(Trigger, f"/cordon_planner/{service}")

    def wait_for_episode(self, condition, what, **deadline):
        """Waits until the latest Episode meets `condition`, and returns it."""
        return self.world.wait_until(
            lambda: self.episodes and condition(self.episodes[-1]) and self.episodes[-1], what, **deadline
        )

    def wait_on_station(self, number=1, **deadline):
        """Waits until every robot in use is on its post, in episode `number` or a later one."""
        return self.wait_for_episode(
            lambda episode: episode.number >= number and episode.state == "on_station",
            f"episode {number} to be on station",
            **deadline,
        )

    def strategy_of(self, episode):
        """The Strategy from which an Episode was drawn."""
        return self.world.wait_until(
            lambda: next((each for each in reversed(self.strategies) if each.episode == episode.number), None),
            f"the strategy of episode {episode.number}",
        )

    def diagnostic(self, key):
        """The first value of that key in the latest diagnostics, or None."""
        statuses = self.diagnostics[-1].status if self.diagnostics else []
        return next((pair.value for status in statuses for pair in status.values if pair.key == key), None)

    def wait_for_diagnostics(self, **wanted):
        """Waits until the latest diagnostics have all these values. They may lag behind the Episode."""

        def has(key, value):
            found = self.diagnostic(key)
            return found is not None and (found if isinstance(value, str) else float(found)) == value

        self.world.wait_until(lambda: all(has(*pair) for pair in wanted.items()), f"diagnostics with {wanted}")


class Planner(Observer, Process):
    """`scenario` is a path or a dict, and `robots` holds Robots or names, or is None to leave that out.

    By default episodes wait for the service.
    """

    def __init__(self, world, scenario, robots, ros_args=(), **parameters):
        self.scenario_path = write_yaml(world, scenario) if isinstance(scenario, dict) else scenario
        names = {} if robots is None else {"robots": [getattr(robot, "name", robot) for robot in robots]}
        # With the planner's own time limit, a plan would depend on how busy the machine is.
        defaults = {"episode_period_s": 0.0, "solve_time_limit_s": float(DEADLINE_S)}
        parameters = {"scenario": self.scenario_path, **names, **defaults, **parameters}
        Observer.__init__(self, world)
        Process.__init__(self, world, node_command(world, "cordon-planner", parameters, ros_args))
