"""What the scripts in .ci say and ask before they install system packages."""

import shutil
import subprocess

import pytest

from tests.support.harness import ROOT, environment

STAND_INS = {
    "apt-get": 'echo "apt-get ran: $*"',
    "id": 'echo "$USER_ID"',
    "sudo": """
        if [ "$1" = -n ]; then [ -z "$PASSWORD" ]; exit; fi
        printf 'through sudo, '; exec "$@"
        """,
    "pip": "",
    "python": "",
    "python3": "",
}


@pytest.fixture(params=[("test", "gcc"), ("windows-python", "wine64")], ids=lambda pair: pair[0])
def script(request, tmp_path):
    """A command, one package that it needs, and the environment of a machine that has none."""
    programs = tmp_path / "bin"
    programs.mkdir()
    for name in "bash", "cksum", "dirname", "env", "mkdir":
        (programs / name).symlink_to(shutil.which(name))
    for name, body in STAND_INS.items():
        (programs / name).write_text(f"#!/bin/sh\n{body}\n")
        (programs / name).chmod(0o700)
    env = {"PATH": str(programs), "PYTHON": "python3", "VENV": str(tmp_path)}
    env |= {"USER_ID": "1000", "PASSWORD": ""}
    name, package = request.param
    return [ROOT / ".ci" / name, tmp_path / "windows"], package, env


def unattended(command, env):
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, env=environment(**env), text=True, **streams)


@pytest.mark.outside
@pytest.mark.parametrize(("user", "way"), [("0", ""), ("1000", "through sudo, ")])
def test_with_no_password_needed_it_says_what_it_installs(script, user, way):
    command, package, env = script
    notice, *lines = unattended(command, env | {"USER_ID": user}).stdout.splitlines()
    [installation] = [line for line in lines if line.startswith(f"{way}apt-get ran: install")]
    installed = [word for word in installation.partition(" install ")[2].split() if word[0] != "-"]
    assert package in installed
    assert notice.partition(": ")[2].split() == installed


@pytest.mark.outside
def test_with_nobody_to_give_a_password_it_names_the_packages_and_fails(script):
    command, package, env = script
    done = unattended(command, env | {"PASSWORD": "needed"})
    assert done.returncode == 1
    assert package in done.stdout.split()
    assert "apt-get ran" not in done.stdout


@pytest.mark.parametrize(
    ("password", "answer", "installs"),
    [("needed", "y\r", True), ("needed", "\r", False), ("needed", "\x04", False), ("", "", True)],
)
async def test_a_person_is_asked_only_if_sudo_needs_a_password(
    spawn, script, password, answer, installs
):
    command, package, env = script
    child = spawn(command, env=env | {"PASSWORD": password})
    if password:
        await child.mentions("[y/N]")
        assert package.encode() in child.output
        assert b"apt-get ran" not in child.output
        child.type(answer)
    status = await child.exit_status()
    assert (b"through sudo, apt-get ran: install" in child.output) == installs
    assert installs or status == 1
