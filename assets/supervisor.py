"""Runs commands for `judge` on Linux, one at a time, and holds each to its limits.

Only a process's parent can ask the kernel for its peak memory and processor time, and Node has no way to ask. Each
line of standard input is a request, and each line of standard output the reply to it: both are JSON, and
lib/tools/judge/running/supervisor.ts has their fields. When the input ends, so does whatever is running.
"""
import ctypes
import json
import os
import re
import select
import signal
import sys
import time

# Python is started in isolated mode, which leaves this folder off its path.
sys.path.insert(0, os.path.dirname(__file__))
sys.dont_write_bytecode = True
import landlock

SAMPLE_SECONDS = 0.005
# A longer pause between two samples was ours, not the program's.
LONGEST_PAUSE_SECONDS = 0.1
TICK_SECONDS = 1 / os.sysconf("SC_CLK_TCK")
# A sanitizer reserves more addresses than this for its shadow of the memory, and no runtime comes near it.
SHADOW_BYTES = 2**43
# A sanitizer pads every block, and holds on to freed ones.
SANITIZER_FACTOR = 8
# Finding shared pages holds a program up, which is not worth it for a shell or the like beside the program.
SMALL_BYTES = 8 * 2**20
PR_SET_CHILD_SUBREAPER = 36
OURSELVES = os.getpid()
REQUESTS = 0
WATCHDOG = 3


def read(path: str) -> str:
    """A file of /proc, which is empty once its process is gone."""
    try:
        with open(f"/proc/{path}", "rb", buffering=0) as file:
            return file.read().decode("latin-1")
    except OSError:
        return ""


def threads_of(pid: int) -> list:
    try:
        return [f"{pid}/task/{thread}" for thread in os.listdir(f"/proc/{pid}/task")]
    except OSError:
        return []


def descendants_of(pid: int) -> list:
    found = [pid]
    for each in found:
        for thread in threads_of(each):
            found.extend(int(child) for child in read(f"{thread}/children").split())
    return found[1:]


def stat_of(task: str) -> list:
    """The fields after the name, which may itself hold spaces and brackets."""
    return read(f"{task}/stat").rpartition(")")[2].split()


def is_busy(pid: int) -> bool:
    """Whether some thread is running, or waiting for a processor or a disk."""
    for thread in threads_of(pid):
        state = stat_of(thread)[:1]
        # A parent that waits in vfork has the same state as one that waits for a disk.
        if state == ["R"] or (state == ["D"] and not read(f"{thread}/children")):
            return True
    return False


def memory_of(pid: int) -> dict:
    """In bytes: the addresses reserved (Size), the most in use (HWM), that in use now (RSS), and the stack (Stk)."""
    return {name: 1024 * int(kib) for name, kib in re.findall(r"^Vm(\w+):\s*(\d+)", read(f"{pid}/status"), re.M)}


def total_of(resident: dict) -> int:
    """What some processes use together, given what each does. A page that they share, as after a fork, counts once."""
    total = sum(resident.values())
    if total - max(resident.values(), default=0) < SMALL_BYTES:
        return total
    shares = {pid: re.search(r"^Pss:\s*(\d+)", read(f"{pid}/smaps_rollup"), re.M) for pid in resident}
    return sum(1024 * int(share[1]) if share else resident[pid] for pid, share in shares.items())


class Meter:
    """What our descendants use. Samples end a program early, and the kernel's figures have the last word."""

    def __init__(self) -> None:
        self.began = self.sampled = time.monotonic()
        self.peak_bytes = 0
        self.stack_bytes = 0
        self.is_sanitized = False
        self.processor_seconds = 0.0
        self.reaped_seconds = 0.0
        self.slept_seconds = 0.0

    def seconds(self) -> float:
        """Processor time, and any time in which all slept. Several threads may use more than has passed."""
        return min(time.monotonic() - self.began, self.processor_seconds + self.slept_seconds)

    def sample(self) -> None:
        processes = descendants_of(OURSELVES)
        used = self.reaped_seconds
        resident = {}
        for pid in processes:
            used += TICK_SECONDS * sum(map(int, stat_of(str(pid))[11:15]))
            memory = memory_of(pid)
            resident[pid] = memory.get("RSS", 0)
            self.peak_bytes = max(self.peak_bytes, memory.get("HWM", 0))
            self.stack_bytes = max(self.stack_bytes, memory.get("Stk", 0))
            self.is_sanitized |= memory.get("Size", 0) > SHADOW_BYTES
        self.peak_bytes = max(self.peak_bytes, total_of(resident))
        now = time.monotonic()
        if used <= self.processor_seconds and not any(map(is_busy, processes)):
            self.slept_seconds += min(now - self.sampled, LONGEST_PAUSE_SECONDS)
        self.processor_seconds = max(self.processor_seconds, used)
        self.sampled = now

    def reap(self, options: int) -> tuple:
        pid, status, usage = os.wait4(-1, options)
        if pid:
            self.peak_bytes = max(self.peak_bytes, 1024 * usage.ru_maxrss)
            self.reaped_seconds += usage.ru_utime + usage.ru_stime
            self.processor_seconds = max(self.processor_seconds, self.reaped_seconds)
        return pid, status


class Capture:
    """A pipe, of which the first and the last `room` bytes are kept."""

    def __init__(self, room: int) -> None:
        self.reader, self.writer = os.pipe()
        os.set_blocking(self.reader, False)
        self.room = room
        self.size = 0
        self.kept = bytearray()

    def take(self) -> bool:
        try:
            chunk = os.read(self.reader, 65536)
        except BlockingIOError:
            return False
        self.size += len(chunk)
        self.kept += chunk
        del self.kept[self.room : -self.room]
        return True

    def close(self) -> str:
        while self.take():
            pass
        os.close(self.reader)
        os.close(self.writer)
        return self.kept.decode("utf-8", "replace")


def start(request: dict, output: Capture, errors: Capture) -> int:
    sandbox = request["sandbox"]
    ruleset = sandbox and landlock.new_ruleset(sandbox["hidden"], sandbox["mayRead"], sandbox["mayWrite"])
    pid = os.fork()
    if pid:
        if ruleset:
            os.close(ruleset)
        return pid
    try:
        os.setsid()
        for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(ignored, signal.SIG_DFL)
        os.dup2(output.writer, 1)
        os.dup2(errors.writer, 2)
        os.dup2(os.open(request["input"], os.O_RDONLY), 0)
        os.chdir(request["cwd"])
        if sandbox:
            landlock.confine(ruleset)
        os.execve(request["words"][0], request["words"], request["env"])
    except Exception as error:
        os.write(2, f"{request['shellName']}: {error}\n".encode())
    finally:
        os._exit(127)


def end_all(meter: Meter) -> None:
    """Orphans become our children, so when we have none, nothing of the command is left."""
    while True:
        for pid in descendants_of(OURSELVES):
            try:
                os.kill(pid, signal.SIGKILL)
            except OSError:
                pass
        try:
            meter.reap(0)
        except ChildProcessError:
            return


def stop(*_: object) -> None:
    """SIGTERM may come twice, or in the middle of end_all, so its handler finishes that job itself."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    end_all(Meter())
    sys.exit()


def run(request: dict, child_ended: int) -> dict:
    output = Capture(request["outputBytes"])
    errors = Capture(request["errorBytes"])
    # A child begins as a copy of us, and the kernel counts that in its peak.
    most_bytes = max(request["bytes"] or float("inf"), memory_of(OURSELVES)["RSS"])
    meter = Meter()

    def exceeded() -> str:
        if output.size > request["outputBytes"]:
            return "output"
        if meter.peak_bytes > most_bytes * (SANITIZER_FACTOR if meter.is_sanitized else 1):
            return "memory"
        is_overdue = meter.sampled - meter.began > request["clockSeconds"]
        return "time" if meter.seconds() > request["seconds"] or is_overdue else ""

    leader = start(request, output, errors)
    status = None
    try:
        while status is None and not exceeded():
            ready = select.select([REQUESTS, child_ended, output.reader, errors.reader], [], [], SAMPLE_SECONDS)[0]
            if REQUESTS in ready:
                sys.exit()
            if child_ended in ready:
                os.read(child_ended, 4096)
            output.take()
            errors.take()
            if time.monotonic() - meter.sampled >= SAMPLE_SECONDS:
                meter.sample()
            pid, ending = meter.reap(os.WNOHANG)
            if pid == leader:
                status = ending
    finally:
        end_all(meter)
    if status is None:
        status = signal.SIGKILL
    return {
        "code": os.WEXITSTATUS(status) if os.WIFEXITED(status) else None,
        "signal": os.WTERMSIG(status) if os.WIFSIGNALED(status) else None,
        "output": output.close(),
        "errors": errors.close(),
        "exceeded": exceeded() or None,
        "seconds": meter.seconds(),
        "peakBytes": meter.peak_bytes,
        "stackBytes": meter.stack_bytes,
    }


def main() -> None:
    if ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
        sys.exit("This kernel does not hand us orphans.")
    if not os.path.exists(f"/proc/{OURSELVES}/task/{OURSELVES}/children"):
        sys.exit("This kernel does not list a process's children.")
    os.set_inheritable(WATCHDOG, False)
    child_ended, writer = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
    signal.set_wakeup_fd(writer)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.signal(signal.SIGTERM, stop)
    print("ready to confine" if landlock.VERSION >= 1 else "ready", flush=True)
    for line in sys.stdin.buffer:
        print(json.dumps(run(json.loads(line), child_ended)), flush=True)


main()
