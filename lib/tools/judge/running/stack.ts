/** A program's stack size: a field in its executable on Windows, and a resource limit elsewhere. */
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { IS_WINDOWS } from '../../../base/platform.ts';
import { MiB } from '../../../core/input/limits.ts';

/** Offsets in a PE file: of the pointer to its header, and of SizeOfStackReserve within that header. */
const HEADER_PLACE = 0x3c;
const RESERVE_IN_HEADER = 96;
/** A 32-bit program could not start with more. */
const MOST_RESERVED = 1024 * MiB;

let systemLimit: number | undefined;

/** As much of the wanted stack as the system gives. macOS gives 64 MB at most. */
export function stackAllowed(wantedBytes: number): number {
  if (IS_WINDOWS) return Math.min(wantedBytes, MOST_RESERVED);
  systemLimit ??= 1024 * Number(spawnSync('/bin/sh', ['-c', 'ulimit -H -s'], { encoding: 'utf8' }).stdout) || Infinity;
  return Math.min(wantedBytes, systemLimit);
}

/** Patches the stack size in a Windows executable, since each linker has a different flag for it. */
export function reserveStack(path: string, bytes: number): void {
  const field = Buffer.alloc(4);
  const descriptor = openSync(path, 'r+');
  try {
    readSync(descriptor, field, 0, field.length, HEADER_PLACE);
    const place = field.readUInt32LE() + RESERVE_IN_HEADER;
    field.writeUInt32LE(Math.floor(stackAllowed(bytes)));
    writeSync(descriptor, field, 0, field.length, place);
  } finally {
    closeSync(descriptor);
  }
}
