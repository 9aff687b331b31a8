"""Reads the commands out of the docs, and plays them as a reader would."""

import os
import re
import shlex
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass, field

from programs import BUILD, EXAMPLES, PATIENCE, ROOT, Daemon, wait_for

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.M | re.S)
# The lines that are played. The others install or build, and have tests of their own.
PLAYED = re.compile(r"^(?!sudo ).*(\bfluxod? |\bopenssl |/python3 \w+\.py)")


@dataclass
class Command:
    text: str
    shown: list = field(default_factory=list)
    status: int = 0


def commands_in(language, body):
    lines = body.replace("\\\n", " ").splitlines()
    if language == "sh":
        return [Command(line) for line in lines]
    commands = []
    for line in lines:
        if line.startswith("$ "):
            commands.append(Command(line[2:]))
        else:
            commands[-1].shown.append(line)
    for command, after in zip(commands, commands[1:]):
        if after.text == "echo $?":
            command.status = int(after.shown[0])
    return commands


def shell_commands(page):
    """Those of its code blocks that run one of Fluxo's programs, or prepare for that."""
    commands = [
        command
        for language, _, body in BLOCK.findall(page.read_text())
        if language in ("sh", "console")
        for command in commands_in(language, body)
    ]
    for command in commands:
        command.text = re.sub(r"^docker compose .* exec fluxod ", "", command.text)
        command.text = command.text.replace("/usr/share/fluxo/examples", str(EXAMPLES))
    return [command for command in commands if PLAYED.search(command.text)]


def mentions(page):
    """The `fluxo` commands in its running text."""
    return re.findall(r"`(fluxo [^`]+)`", BLOCK.sub("", page.read_text()))


class Reader:
    """A shell in an empty folder, with the page's files saved, and an empty daemon at hand."""

    def __init__(self, page, folder):
        self.folder = folder
        self.stack = ExitStack()
        self.daemons = 0
        self.unread = None
        (folder / "deploy").symlink_to(ROOT / "deploy")
        for _, name, body in BLOCK.findall(page.read_text()):
            if name:
                (folder / name).write_text(body)
        # No router is at hand, so the page's own example stands for its answer.
        (folder / "vtysh").write_text("#!/bin/sh\ncat frr.json\n")
        (folder / "vtysh").chmod(0o755)
        self.environment = {
            **os.environ,
            "PATH": f"{BUILD / 'bin'}:{folder}:{os.environ['PATH']}",
            "PYTHONPATH": str(BUILD / "python"),
        }
        self.plain = self.start_daemon()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stack.close()

    def start_daemon(self, *arguments):
        self.daemons += 1
        return self.stack.enter_context(Daemon(self.folder / f"daemon{self.daemons}", *arguments))

    def shell(self, text):
        daemon = self.secured if "--tls-ca" in text else self.plain
        return subprocess.Popen(
            ["bash", "-o", "pipefail", "-c", text],
            cwd=self.folder,
            env={**self.environment, "FLUXO_SERVER": daemon.address},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def start(self, text):
        """For a command that does not end. Its lines are then read from `unread`."""
        process = self.stack.enter_context(self.shell(f"exec timeout {PATIENCE} {text}"))
        self.stack.callback(process.terminate)
        self.unread = process.stdout

    def play(self, command):
        """Returns what it has printed, once the daemon has settled."""
        text = command.text
        if text.startswith("fluxod "):
            # The daemon at hand stands for each that needs no credentials.
            if "--tls-cert" in text:
                words = shlex.split(text)[1:-1]
                files = [word if word[0] == "-" else self.folder / word for word in words]
                self.secured = self.start_daemon(*files)
            return ""
        if text.endswith("&"):
            self.start(text[:-1])
            return ""
        if text.startswith("fluxo watch"):
            self.start(text)
            return self.unread.readline()
        with self.shell(text) as process:
            printed = process.communicate(timeout=PATIENCE)[0]
        assert process.returncode == command.status, f"{text}\n{printed}"
        wait_for(lambda: self.plain.status().settled)
        return printed
