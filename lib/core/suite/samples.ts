/** The problem's two samples, and two small tests on which published solutions are wrong. */
export const SAMPLES = {
  'sample-1': '5 10\n4 2\n7 3\n3 6\n5 2\n8 0\n1 2 3 4\n',
  'sample-2': '6 9\n5 3\n5 5\n7 0\n5 8\n7 7\n6 6\n0 0 0 0 0\n',
  'two-lights-narrow-greens': '2 7\n2 1\n3 3\n1\n',
  'two-lights-same-timing': '2 10\n2 4\n2 4\n2\n',
} as const;
