"""The `rimguard` command and its exit statuses.

Slow imports wait until `main` is ready for a Ctrl-C.
"""

import errno
import signal
import sys
from importlib import import_module

from rimguard import __version__
from rimguard_host.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    import typer

# Each is a function of that name in the module of that name under commands/.
COMMANDS = (
    "demo",
    "init",
    "check",
    "replay",
    "simulate",
    "calc",
    "size",
    "report",
    "schema",
    "deploy",
    "watch",
    "log",
)

# 1 is kept for a machine that fails its check. The others are those of sysexits.h and the shell.
_BAD_INPUT, _OUR_FAULT, _OUTPUT_FAILED, _INTERRUPTED, _PIPE_CLOSED = 2, 70, 74, 130, 141
_TERMINATED = 143
_INSTALL_IN_FULL = "The command needs its dependencies: run `pip install .` without --no-deps."


def build_app(arguments: list[str]) -> "typer.Typer":
    """Return the application, importing only the command that `arguments` name, if any."""
    import typer

    def print_version(wanted: bool) -> None:
        if wanted:
            print(f"rimguard {__version__}")
            raise typer.Exit

    version_flag = typer.Option(
        False, "--version", callback=print_version, is_eager=True, help="Show the version."
    )
    app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

    @app.callback()
    def global_options(version: bool = version_flag) -> None:
        """An overspeed trip that knows the rotor it protects. Start with `rimguard demo`."""

    for name in [name for name in COMMANDS if name in arguments[:1]] or COMMANDS:
        command = getattr(import_module(f"rimguard_host.commands.{name}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    # Dying at once would leave a rig running, and a file half written.
    before = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(_TERMINATED))
    try:
        _run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as error:
        if _is_interruption(error):
            sys.exit(_INTERRUPTED)
        if isinstance(error, ModuleNotFoundError) and "rimguard" not in str(error):
            print(f"error: {error}. {_INSTALL_IN_FULL}", file=sys.stderr)  # Rich may be missing.
            sys.exit(_BAD_INPUT)
        sys.excepthook(type(error), error, error.__traceback__)
        sys.exit(_OUR_FAULT)
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(arguments: list[str]) -> None:
    from rimguard_host.terminal import print_error
    from rimguard_host.terminal.streams import OutputFailed, guarded_streams

    try:
        with guarded_streams():
            try:
                build_app(arguments)(arguments, prog_name="rimguard")
            except InputError as error:
                print_error(str(error))
                sys.exit(_BAD_INPUT)
            except OSError as error:  # Such as no room for a temporary file.
                raise OutputFailed(error) from None
    except OutputFailed as failure:
        if failure.error.errno in (errno.EPIPE, errno.EINVAL):  # The second is Windows's.
            sys.exit(_PIPE_CLOSED)
        with guarded_streams():
            place = failure.error.filename or "the output"
            print_error(f"{place}: {failure.error.strerror}. Check the disk, and its free space.")
        sys.exit(_OUTPUT_FAILED)


def _is_interruption(error: BaseException | None) -> bool:
    """A Ctrl-C during an import can come out as another exception."""
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
