"""Code pages, pipes, full disks and Ctrl-C."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from repository import ROOT
from rimguard_host import cli
from rimguard_host.textfiles.writing import write_new_file

COMMAND = [sys.executable, "-m", "rimguard_host"]


def run(*arguments, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | how
    return subprocess.run([*COMMAND, *arguments], **how)


@pytest.mark.parametrize("code_page", ["cp1252", "ascii"])
def test_plots_and_names_survive_any_code_page(tmp_path, code_page):
    machine = tmp_path / "m.toml"
    text = 'name = "Łódź 泵"\n[speed]\nrated = "3000 rpm"\n[sensor]\nwheel = 12\n'
    machine.write_text(text, encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    checked = run("check", machine, env=environment)
    assert (checked.returncode, checked.stderr) == (0, b"") and rb"dz \u6cf5" in checked.stdout
    plotted = run("simulate", machine, env=environment)
    assert plotted.returncode == 0 and b"+----" in plotted.stdout and b"***" in plotted.stdout


@pytest.mark.parametrize("arguments", [["calc"], ["calc", "--json"], ["--help"]])
def test_a_closed_pipe_is_141_and_silent(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    ended = run(*arguments, stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
def test_a_full_disk_is_74_and_named_and_cannot_hide_another_status(examples):
    with open("/dev/full", "w") as full:
        for flags in ([], ["--json"]):
            ended = run("check", examples / "djebali-turbine.toml", *flags, stdout=full)
            assert ended.returncode == 74
            assert ended.stderr.startswith(b"error: the output: No space left")
        assert run("check", "absent.toml", stderr=full).returncode == 2


def test_a_ctrl_c_during_the_first_slow_import_is_130_and_silent():
    program = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "sys.addaudithook(lambda event, of: event == 'import' and of[0] == 'typer'"
        " and signal.raise_signal(signal.SIGINT))\n"
        "from rimguard_host.cli import main; main(['demo'])"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (ended.returncode, ended.stderr) == (130, b"")


def test_a_fault_of_ours_is_not_a_failed_check(rimguard, monkeypatch):
    monkeypatch.setattr(cli, "build_app", lambda arguments: 1 / 0)
    assert rimguard("demo").status == 70


def test_without_its_dependencies_it_says_to_install_them():
    bare = [sys.executable, "-S", "-m", "rimguard_host", "demo"]  # With no site-packages.
    paths = os.pathsep.join(str(ROOT / folder) for folder in ("firmware", "host"))
    ended = subprocess.run(bare, capture_output=True, env=os.environ | {"PYTHONPATH": paths})
    assert ended.returncode == 2 and len(ended.stderr.splitlines()) == 1
    assert b"'rich'" in ended.stderr and b"without --no-deps" in ended.stderr


def test_a_missing_module_of_ours_is_our_fault(rimguard, monkeypatch):
    monkeypatch.setattr(cli, "COMMANDS", ("absent",))
    assert rimguard("absent").status == 70


def test_a_report_that_cannot_be_finished_leaves_the_old_one(examples, tmp_path):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    page = tmp_path / "report.html"
    page.write_text("the old report")
    arguments = ["report", examples / "djebali-turbine.toml", "--force", "-o", page]
    ended = run(
        *arguments, preexec_fn=little_room, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    )
    assert ended.returncode == 2 and b"cannot be written" in ended.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the old report"]


def test_a_replaced_file_keeps_its_link_and_its_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_new_file(link, "new", force=True)
    assert link.is_symlink() and (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)
