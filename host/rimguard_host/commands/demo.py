from rimguard_host.bundled import bundled_file
from rimguard_host.commands._flags import JsonFlag
from rimguard_host.machine.verdict import verdict_json
from rimguard_host.runs import GuardedMachine, simulate_machine
from rimguard_host.terminal import out, print_json
from rimguard_host.terminal.run_view import print_run
from rimguard_host.terminal.verdict_view import print_verdict


def demo(as_json: JsonFlag = False) -> None:
    """Check a steam turbine, then take its load away and watch the firmware trip it."""
    turbine = GuardedMachine.load(bundled_file("examples/djebali-turbine.toml"))
    run = simulate_machine(turbine, "runaway")
    if as_json:
        print_json({**run.summary, "check": verdict_json(turbine.settings, turbine.assessment)})
        return
    out.rule("How fast may it turn?")
    print_verdict(turbine.settings, turbine.assessment)
    out.rule("At full power, it loses its load")
    print_run(run)
    out.print("\nNow describe your own machine: rimguard init machine.toml")
