"""Real terminals that can be resized and read back: tmux, GNU screen, xterm and kitty."""

import contextlib
import ctypes
import os
import shlex
import subprocess
import tempfile
import time
from pathlib import Path

from tests.support.harness import ROOT, Child, environment, eventually

PLACES = {"Escape": 9, "ctrl": 37, "shift": 50, "alt": 64, "Num_Lock": 77}
PLACES |= {f"F{number}": 66 + number for number in range(1, 11)}


class Emulator:
    def __init__(self):
        self._stack = contextlib.ExitStack()
        # A socket's path must be short.
        self._folder = Path(self._stack.enter_context(tempfile.TemporaryDirectory()))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._stack.close()

    def _script(self, command):
        """Runs the command, and notes which pty it is on."""
        script = self._folder / "start"
        note = shlex.quote(str(self._folder / "tty"))
        script.write_text(f"tty >{note}; exec {shlex.join(map(str, command))}")
        return str(script)

    def open_pty(self):
        path = (self._folder / "tty").read_text().strip()
        return open(os.open(path, os.O_RDWR | os.O_NOCTTY), "wb", buffering=0)

    async def _started(self):
        note = self._folder / "tty"
        await eventually(lambda: note.exists() and note.read_text().endswith("\n"))

    def pty_columns(self):
        with self.open_pty() as pty:
            return os.get_terminal_size(pty.fileno()).columns

    async def until(self, condition):
        await eventually(condition, self.text)

    async def shows(self, *rows):
        await self.until(lambda: self.text().split("\n") == list(rows))

    async def mentions(self, text):
        await self.until(lambda: text in self.text())


class Tmux(Emulator):
    """A tmux server of its own, with one pane."""

    def command(self, *arguments, check=True):
        tmux = ["tmux", "-u", "-f", os.devnull, "-S", self._folder / "socket"]
        done = subprocess.run(
            [*tmux, *arguments], env=environment(), capture_output=True, text=True, check=check
        )
        return done.stdout

    async def start_shell(self, rows=24, cols=80, options="--noediting"):
        shell = f"exec env PS1='$ ' HISTFILE= REPORT_FD=9 bash --norc {options} 9>/dev/null"
        self._stack.callback(self.command, "kill-server", check=False)
        self.command("new-session", "-d", "-x", str(cols), "-y", str(rows), "-c", ROOT, shell)
        await self.shows("$")

    def launch(self, command, ending=""):
        script = shlex.quote(self._script(command))
        self.type(f"printf '\\033[H\\033[2J\\033[3J'; sh {script}{ending}\r")

    async def start(self, command, rows=24, cols=80):
        """Run the command under a real shell, with job control."""
        await self.start_shell(rows, cols)
        self.launch(command)
        await self._started()

    def type(self, text):
        self.command("send-keys", "-l", text)

    def press(self, *keys):
        self.command("send-keys", *keys)

    def resize(self, rows, cols):
        self.command("resize-window", "-x", str(cols), "-y", str(rows))

    def text(self, *options):
        return self.command("capture-pane", "-p", *options).rstrip()

    def everything(self):
        return self.text("-S", "-")

    @property
    def cursor(self):
        return tuple(map(int, self.command("display", "-p", "#{cursor_y} #{cursor_x}").split()))


class GnuScreen(Emulator):
    async def start(self, command, rows=24, cols=80):
        self._env = {"SCREENDIR": str(self._folder), "TERM": "xterm"}
        screen = ["screen", "-U", "-q", "-c", os.devnull, "sh", self._script(command)]
        self._client = self._stack.enter_context(
            Child(screen, rows, cols, env=self._env, emulate=False)
        )
        self._stack.callback(self._command, "quit")
        await self._started()

    def _command(self, *arguments, flag="-X"):
        subprocess.run(
            ["screen", flag, *arguments], env=environment(**self._env), capture_output=True
        )

    def resize(self, rows, cols):
        self._client.resize(rows, cols)

    def text(self):
        """With the scrollback. It may be a moment old, as screen does not say when it is done."""
        copy = self._folder / "copy"
        found = copy.read_text(errors="replace") if copy.exists() else ""
        self._command("hardcopy", "-h", copy)
        return found.strip("\n")

    everything = text


class OnX(Emulator):
    """A terminal in a window, on an X server of its own."""

    def __init__(self, layout="us"):
        super().__init__()
        self._layout = layout

    def _start_x(self):
        ready, announce = os.pipe()
        xvfb = ["Xvfb", "-displayfd", str(announce), "-nolisten", "tcp", "-noreset"]
        self._run(xvfb, pass_fds=[announce])
        os.close(announce)
        with open(ready) as answer:
            self._env = environment(DISPLAY=f":{answer.readline().strip()}", SHELL="/bin/sh")
        self.press("Shift_L")  # the keyboard that xdotool types on exists only from its first key
        subprocess.run(["setxkbmap", self._layout], env=self._env, check=True)

    def _run(self, command, **options):
        process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
        self._stack.enter_context(process)
        self._stack.callback(process.terminate)

    def _xdotool(self, *arguments):
        subprocess.run(["xdotool", *arguments], env=self._env, check=True, capture_output=True)

    def press(self, *keys):
        """With no window manager, keys go to the window under the pointer."""
        self._xdotool("mousemove", "40", "40", "key", *keys)

    def press_places(self, *keys):
        """Keys by their places on a US keyboard, or by X's numbers. Many times faster too."""
        self.press("Shift_L")
        x11, xtest = ctypes.CDLL("libX11.so.6"), ctypes.CDLL("libXtst.so.6")
        x11.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(x11.XOpenDisplay(self._env["DISPLAY"].encode()))
        assert display
        for key in keys:
            codes = [PLACES.get(part) or int(part) for part in key.split("+")]
            for is_down, in_order in (1, codes), (0, reversed(codes)):
                for code in in_order:
                    xtest.XTestFakeKeyEvent(display, code, is_down, ctypes.c_ulong(0))
        x11.XCloseDisplay(display)


class Kitty(OnX):
    async def start(self, command):
        self._start_x()
        self._control = f"unix:{self._folder / 'control'}"
        settings = ["clear_all_shortcuts=yes", "allow_remote_control=yes", "term=xterm-256color"]
        options = [part for setting in settings for part in ("-o", setting)]
        kitty = ["kitty", "--config", "NONE", "--listen-on", self._control, *options]
        home = {"XDG_CACHE_HOME": str(self._folder), "XDG_CONFIG_HOME": str(self._folder)}
        self._run([*kitty, "sh", self._script(command)], env=self._env | home, cwd=ROOT)
        await self._started()
        self._xdotool("search", "--sync", "--onlyvisible", "--class", "kitty", "windowfocus")

    def text(self):
        command = ["kitty", "@", "--to", self._control, "get-text"]
        done = subprocess.run(command, env=self._env, capture_output=True, text=True)
        return done.stdout.rstrip()


class Xterm(OnX):
    _printed, _asked_at = "", 0.0

    async def start(self, command, rows=24, cols=80):
        self._start_x()
        copy = shlex.quote(str(self._folder / "copy"))
        resources = {
            "allowWindowOps": "true",
            "fullscreen": "never",  # or it would take Alt-Enter
            "metaSendsEscape": "true",
            "printAttributes": 0,
            "printerAutoClose": "true",
            "printerCommand": f"cat >{copy}.$$ && mv {copy}.$$ {copy}",
        }
        options = [part for item in resources.items() for part in ("-xrm", "*{}: {}".format(*item))]
        xterm = ["xterm", "-geometry", f"{cols}x{rows}", *options]
        self._run([*xterm, "-e", "sh", self._script(command)], env=self._env, cwd=ROOT)
        await self._started()

    def _send(self, code):
        with self.open_pty() as pty:
            pty.write(code.encode())

    def resize(self, rows, cols):
        self._send(f"\x1b[8;{rows};{cols}t")

    def text(self):
        """What it last printed of its screen, which may be a moment old."""
        copy = self._folder / "copy"
        if copy.exists():
            self._printed, self._asked_at = copy.read_text(errors="replace").rstrip(), 0.0
            copy.unlink()
        if time.monotonic() > self._asked_at + 2:  # a request can get lost
            self._asked_at = time.monotonic()
            self._send("\x1b[i")
        return self._printed

    everything = text
