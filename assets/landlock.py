"""Confines this process and its children with Linux's Landlock, which needs no privilege."""
import ctypes
import functools
import os
import stat
import struct

LIBC = ctypes.CDLL(None, use_errno=True)
# These numbers are the same on every processor that Node runs on.
CREATE_RULESET, ADD_RULE, RESTRICT_SELF = 444, 445, 446
ASK_FOR_VERSION = 1
RULE_PATH_BENEATH = 1
# Its rights, and a descriptor of its path.
RULE = struct.Struct("=Qi")
PR_CAPBSET_DROP, PR_SET_NO_NEW_PRIVS = 24, 38
CAP_SYS_ADMIN, CAP_PERFMON = 21, 38

EXECUTE, WRITE_FILE, READ_FILE, READ_DIR = 1, 2, 4, 8
TRUNCATE = 1 << 14
READING = EXECUTE | READ_FILE | READ_DIR
# A rule for a file, as against a folder, may have only these.
OF_FILES = EXECUTE | WRITE_FILE | READ_FILE | TRUNCATE
BIND_AND_CONNECT_TCP = 3
ABSTRACT_SOCKETS_AND_SIGNALS = 3
# A process may have only about a thousand descriptors.
MOST_KEPT_OPEN = 500
HARMLESS_DEVICES = ("/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom")

# It is below 1 if the kernel has no Landlock.
VERSION = LIBC.syscall(CREATE_RULESET, None, ctypes.c_size_t(0), ASK_FOR_VERSION)
# Version 2 added the right to move a file to another folder, and version 3 the right to truncate one.
ALL_RIGHTS = (1 << (12 + max(0, min(VERSION, 3)))) - 1


def all_but(hidden: tuple) -> list:
    """Landlock can only allow, so a path is hidden by allowing the other entries of each folder above it."""
    above = set()
    for path in hidden:
        while path != "/":
            path = os.path.dirname(path)
            above.add(path)
    hidden = set(hidden)
    allowed = []
    folders = [] if "/" in hidden else ["/"]
    for folder in folders:
        try:
            entries = list(os.scandir(folder))
        except OSError:
            continue
        for entry in entries:
            # A link needs no rule, and one for its target could uncover what is hidden.
            if entry.path not in hidden and not entry.is_symlink():
                (folders if entry.path in above else allowed).append(entry.path)
    return allowed


@functools.lru_cache()
def shared_rules(hidden: tuple) -> tuple:
    """The rules that every run has, whose paths are kept open, and the readable paths that are too many for that."""
    readable = all_but(hidden)
    rules = [rule_for(path, ALL_RIGHTS) for path in HARMLESS_DEVICES]
    rules += [rule_for(path, READING) for path in readable[:MOST_KEPT_OPEN]]
    return list(filter(None, rules)), readable[MOST_KEPT_OPEN:]


def rule_for(path: str, rights: int) -> bytes:
    """Opens the path. One that has gone gets an empty rule, and stays forbidden."""
    try:
        descriptor = os.open(path, os.O_PATH | os.O_NOFOLLOW)
    except OSError:
        return b""
    is_folder = stat.S_ISDIR(os.fstat(descriptor).st_mode)
    return RULE.pack(rights if is_folder else rights & OF_FILES, descriptor)


def new_ruleset(hidden: list, may_read: list, may_write: list) -> int:
    """Gives its descriptor. It also forbids TCP, and signals to other processes, where the kernel can."""
    network = BIND_AND_CONNECT_TCP if VERSION >= 4 else 0
    scopes = ABSTRACT_SOCKETS_AND_SIGNALS if VERSION >= 6 else 0
    attributes = struct.pack("QQQ", ALL_RIGHTS, network, scopes)
    ruleset = checked(LIBC.syscall(CREATE_RULESET, attributes, ctypes.c_size_t(len(attributes)), 0))
    shared, also_readable = shared_rules(tuple(hidden))
    for rule in shared:
        LIBC.syscall(ADD_RULE, ruleset, RULE_PATH_BENEATH, rule, 0)
    for paths, rights in ((also_readable + may_read, READING), (may_write, ALL_RIGHTS)):
        for rule in filter(None, (rule_for(path, rights) for path in paths)):
            LIBC.syscall(ADD_RULE, ruleset, RULE_PATH_BENEATH, rule, 0)
            os.close(RULE.unpack(rule)[1])
    return ruleset


def confine(ruleset: int) -> None:
    # With either, root could still read another process's environment in /proc. Other users have neither to drop.
    for capability in (CAP_SYS_ADMIN, CAP_PERFMON):
        LIBC.prctl(PR_CAPBSET_DROP, capability, 0, 0, 0)
    checked(LIBC.prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
    checked(LIBC.syscall(RESTRICT_SELF, ruleset, 0))


def checked(result: int) -> int:
    if result < 0:
        raise OSError(f"Landlock failed: {os.strerror(ctypes.get_errno())}")
    return result
