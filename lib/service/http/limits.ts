import { MiB } from '../../core/input/limits.ts';

/** In base64 this still fits Lambda's 6 MiB. */
export const MAX_SENT_BYTES = 4 * MiB;
export const MAX_INFLATED_BYTES = 8 * MiB;
export const MAX_STOPS = 10_000;
