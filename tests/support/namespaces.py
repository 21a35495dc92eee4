"""Test hosts in network namespaces, inside a sandbox that has no link to any other network.

The sandbox has its own processes and its own /run. It looks names up in its own /run/hosts alone, and asks no name
server. It ends, with all that is in it, when this process lets go of it.
"""

import contextlib
import ctypes
import os
import shutil
import socket
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

_PATH = f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin"
_SANDBOX = "unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"
# It is the sandbox's first process, so it collects the daemons that end.
_KEEPER = """set -e
mount -t tmpfs tmpfs /run
echo "hosts: files" >/run/nsswitch.conf
mount --bind /run/nsswitch.conf /etc/nsswitch.conf
touch /run/hosts
mount --bind /run/hosts /etc/hosts
echo ready
cat"""
_CLONE_NEWNET = 0x40000000
_SECONDS = 120


class Lab:
    def __init__(self, pid):
        self._pid = pid
        self._enter = "nsenter", f"--target={pid}", "--net", "--mount", f"--pid=/proc/{pid}/ns/pid_for_children"

    def attempt(self, script, host=None):
        """The status and the output of a script, run in a host or else between them."""
        inside = ("ip", "netns", "exec", host) if host else ()
        # A daemon would hold a pipe open.
        with tempfile.TemporaryFile("w+") as output:
            command = *self._enter, *inside, "bash", "-ec", script
            streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            status = subprocess.run(command, env={"PATH": _PATH}, timeout=_SECONDS, **streams).returncode
            output.seek(0)
            return status, output.read()

    def run(self, script, host=None):
        status, output = self.attempt(script, host)
        assert status == 0, f"{host}: {script}\n{output}"
        return output

    def require(self, script, what):
        status, output = self.attempt(script)
        if status:
            pytest.skip(f"{what} are not permitted here: {output.strip()}")

    def add_host(self, host, *settings):
        # A trace needs an answer to every probe.
        unlimited = "net.ipv4.icmp_ratemask=0", "net.ipv6.icmp.ratemask=0"
        self.run(f"ip netns add {host}; ip netns exec {host} sysctl -qew {' '.join((*unlimited, *settings))}")

    def socket(self, host, family, kind):
        """A socket that belongs to a host. A thread of its own enters the host to make it."""

        def make():
            with open(f"/proc/{self._pid}/root/run/netns/{host}") as namespace:
                assert ctypes.CDLL(None).setns(namespace.fileno(), _CLONE_NEWNET) == 0
            return socket.socket(family, kind)

        with ThreadPoolExecutor(1) as thread:
            return thread.submit(make).result()

    def trace(self, host, addresses, most_hops):
        """For each address, those that answered on the way to it. One probe is sent for each hop."""
        script = "; ".join(f"traceroute -n -q 1 -N 1 -w 3 -m {most_hops} {address}" for address in addresses)
        traces = self.run(script, host).split("traceroute to ")[1:]
        return [[line.split()[1] for line in trace.splitlines()[1:]] for trace in traces]


def eventually(check):
    """Repeat a check until its assertions hold, for up to two minutes. Returns the seconds that it took."""
    start = time.monotonic()
    while True:
        try:
            check()
        except AssertionError:
            if time.monotonic() - start > _SECONDS:
                raise
            time.sleep(0.2)
        else:
            return time.monotonic() - start


@contextlib.contextmanager
def open_lab(*programs):
    """An empty lab. The test is skipped if there can be none, or if one of the programs is missing."""
    needed = "unshare", "nsenter", "ip", "sysctl", "traceroute", *programs
    if missing := [program for program in needed if not shutil.which(program, path=_PATH)]:
        pytest.skip(f"these programs are not installed: {', '.join(missing)}")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen((*_SANDBOX, "sh", "-c", _KEEPER), env={"PATH": _PATH}, text=True, **pipes) as keeper:
        if (answer := keeper.stdout.readline().strip()) != "ready":
            pytest.skip(f"namespaces are not permitted here: {answer}")
        lab = Lab(keeper.pid)
        lab.require("ip netns add trial; ip link add name one type veth peer name two netns trial", "veth pairs")
        lab.run("ip netns delete trial")
        yield lab
