import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const ASK_KERNEL = 'import ctypes; print(ctypes.CDLL(None).syscall(444, None, ctypes.c_size_t(0), 1))';
/** Below 1 if this kernel has none. */
export const LANDLOCK_VERSION = Number(spawnSync('python3', ['-c', ASK_KERNEL]).stdout);
/** For `under`. */
export const WITHOUT_LANDLOCK = ['python3', fileURLToPath(new URL('without-landlock.py', import.meta.url))];
