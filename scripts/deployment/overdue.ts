import { longestWaitHours } from '../local-cloud/schedule.ts';
import { MOST_OVERDUE_HOURS, type Parameters } from './parameters.ts';

/** One run may finish this much later in its day than the one before. */
const SLACK_HOURS = 2;

/**
 * The settings, with an overdue alarm that a stack which keeps to its schedule does not raise.
 * @throws if the hours that were `given` are too few. Those that the stack merely had are raised.
 */
export function withFittingAlarm(settings: Parameters, given: Parameters, tell: (line: string) => void): Parameters {
  const { regradeSchedule: schedule, regradeOverdueHours: hours } = settings;
  if (schedule === 'none' || hours === 'none') return settings;
  const wait = longestWaitHours(schedule);
  if (Number(hours) > wait) return settings;

  const enough = Math.ceil(wait) + SLACK_HOURS;
  const fitting = enough <= MOST_OVERDUE_HOURS ? String(enough) : 'none';
  const conflict = `With regradeOverdueHours=${hours}, the overdue alarm would fire between two runs of ${schedule}.`;
  const why = fitting === 'none' ? ', since an alarm looks back at most a week' : '';
  if ('regradeOverdueHours' in given) throw new Error(`${conflict} Give regradeOverdueHours=${fitting}${why}.`);
  tell(`${conflict} So it is set to ${fitting}${why}.`);
  return { ...settings, regradeOverdueHours: fitting };
}
