import { Cron } from 'croner';
import { cronFields } from './cron.ts';

const WEEKDAY = 4;
const HOUR_MS = 3_600_000;
const MINUTES = { minute: 1, hour: 60, day: 1440 };

/** Makes a job, not yet running, for one of EventBridge's rate(...) or cron(...) expressions. */
export function scheduleOf(expression: string): Cron {
  const interval = secondsOfRate(expression);
  if (interval) return new Cron('* * * * * *', { interval, startAt: new Date(Date.now() + interval * 1000) });
  const fields = cronFields(expression);
  if (!fields) throw new Error(`The schedule "${expression}" is not one that EventBridge takes.`);
  if (fields[WEEKDAY] === 'L') fields[WEEKDAY] = 'SAT';
  // EventBridge counts weekdays from Sunday = 1, and has years but no seconds.
  return new Cron(`0 ${fields.join(' ').replaceAll('?', '*')}`, { utcOffset: 0, alternativeWeekdays: true });
}

/** The longest wait for a run that begins in the next year, to within an hour. It is Infinity if the runs come to an end. */
export function longestWaitHours(expression: string, now = Date.now()): number {
  const interval = secondsOfRate(expression);
  if (interval) return interval / 3600;
  const job = scheduleOf(expression);
  let longest = 0;
  for (let from = now; from < now + 366 * 24 * HOUR_MS; ) {
    const next = job.nextRun(new Date(from))?.getTime() ?? Infinity;
    longest = Math.max(longest, next - from);
    from = Math.max(next, from + HOUR_MS);
  }
  return longest / HOUR_MS;
}

function secondsOfRate(expression: string): number | undefined {
  const rate = /^rate\((\d+) (minute|hour|day)s?\)$/.exec(expression);
  return rate ? Number(rate[1]) * MINUTES[rate[2] as keyof typeof MINUTES] * 60 : undefined;
}

export function scheduledEvent(): object {
  return {
    version: '0',
    source: 'aws.events',
    'detail-type': 'Scheduled Event',
    time: new Date().toISOString(),
    detail: {},
  };
}
