import os
import sys

assert "ONLINE_JUDGE" in os.environ
n, t, *rest = map(int, sys.stdin.read().split())
gaps = rest[2 * n :] + [0]


def trip(start):
    clock = start
    for i in range(n):
        second = (clock + rest[2 * i + 1]) % t
        if second >= rest[2 * i]:
            clock += t - second
        clock += gaps[i]
    return clock - start


print(min(map(trip, range(t))))
