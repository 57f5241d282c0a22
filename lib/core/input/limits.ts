export const MiB = 1024 * 1024;

/** The largest t and the largest gap. */
export const MAX_SECONDS = 1_000_000_000;
export const CONTEST_LIGHTS = 200_000;
/** A trip is shorter than 2 * 10^9 * n seconds, which a double holds exactly up to here. */
export const MAX_LIGHTS = 4_000_000;
/** The size of one test, after decompression. */
export const MAX_TEST_BYTES = 256 * MiB;
/** What the contest allowed a program for one test, in seconds and MiB. */
export const CONTEST = { timeLimit: 3, memoryLimit: 256 };

export function fitsContest(lights: number): boolean {
  return lights >= 2 && lights <= CONTEST_LIGHTS;
}
