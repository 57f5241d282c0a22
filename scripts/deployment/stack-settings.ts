/** Where each parameter lands in a compiled template. Every release has kept to these places. */
import { stackName } from '../../lib/tools/client/settings.ts';
import type { Yaml } from '../local-cloud/template.ts';
import type { Parameters } from './parameters.ts';

const THROTTLE = 'Resources.HttpApiStage.Properties.DefaultRouteSettings';
const SCHEDULE = 'Resources.RegradeEventsRuleSchedule1.Properties.ScheduleExpression';
const OVERDUE_PERIODS = 'Resources.RegradeOverdueAlarm.Properties.EvaluationPeriods';
const BUDGET = 'Resources.BudgetLambdaFunction.Properties.Environment.Variables';
const IS_NONE = 'Fn::Not.0.Fn::Equals.0';

/** A parameter is read from the first of its places that the template has. `bucketSuffix` is wherever a bucket is named. */
const PLACES: Record<string, string[]> = {
  alarmEmail: ['Resources.AlarmSubscription.Properties.Endpoint', `Conditions.HasAlarmEmail.${IS_NONE}`],
  apiRate: [`${THROTTLE}.ThrottlingRateLimit`, 'Resources.ApiTrafficAlarm.Properties.Threshold', `${BUDGET}.API_RATE`],
  apiBurst: [`${THROTTLE}.ThrottlingBurstLimit`, `${BUDGET}.API_BURST`],
  apiDailyBudget: [`${BUDGET}.DAILY_BUDGET`],
  memoryLimit: ['Outputs.MemoryLimit.Value'],
  apiConcurrency: ['Resources.ApiLambdaFunction.Properties.ReservedConcurrentExecutions'],
  regradeSchedule: [`Conditions.HasSchedule.${IS_NONE}`, SCHEDULE],
  regradeOverdueHours: [`Conditions.HasOverdueHours.${IS_NONE}`, OVERDUE_PERIODS, 'Outputs.RegradeOverdueHours.Value'],
  regradeDeadlineMinutes: ['Resources.RegradeLambdaFunction.Properties.Environment.Variables.DEADLINE_MINUTES'],
  regradeConcurrency: ['Resources.WorkerEventSourceMappingSQSJobQueue.Properties.ScalingConfig.MaximumConcurrency'],
};

/** Undefined if the template has no buckets of ours, as after a first deploy that failed. */
export function settingsIn(template: Yaml, stage: string): Parameters | undefined {
  const bucket = template.Resources?.InputBucket?.Properties.BucketName;
  if (bucket === undefined) return undefined;
  const settings: Parameters = { apiConcurrency: 'none', apiDailyBudget: 'none', memoryLimit: 'none' };
  for (const [name, places] of Object.entries(PLACES)) {
    const value = places.map((place) => nodeAt(template, place.split('.'))).find((node) => node !== undefined);
    if (value !== undefined) settings[name] = String(value);
  }
  settings.bucketSuffix = (bucket['Fn::Sub'] ?? bucket).slice(`${stackName(stage)}-input`.length);
  return settings;
}

/** A copy of the template with these settings. */
export function withSettings(template: Yaml, stage: string, settings: Parameters): Yaml {
  let text = JSON.stringify(template);
  const oldSuffix = settingsIn(template, stage)?.bucketSuffix;
  for (const kind of ['input', 'output', 'work']) {
    const bucket = `${stackName(stage)}-${kind}`;
    for (const end of ['"', '/']) {
      text = text.replaceAll(bucket + oldSuffix + end, () => bucket + settings.bucketSuffix + end);
    }
  }
  const copy = JSON.parse(text);
  for (const [name, places] of Object.entries(PLACES)) {
    for (const place of places) {
      // A resource that its condition leaves out must still be valid.
      if ([SCHEDULE, OVERDUE_PERIODS].includes(place) && settings[name] === 'none') continue;
      const steps = place.split('.');
      // A package of an earlier release lacks the newer places.
      const parent = nodeAt(copy, steps.slice(0, -1));
      // CloudFormation takes a condition's operands, an output and a variable as text.
      const isText = /^(Conditions|Outputs)\.|\.Variables\./.test(place);
      if (parent) parent[steps[steps.length - 1]] = isText ? settings[name] : typedSetting(name, settings[name]);
    }
  }
  const held = settingsIn(copy, stage);
  const lost = Object.keys(settings).find(
    (name) => typedSetting(name, held?.[name] ?? '') !== typedSetting(name, settings[name]),
  );
  if (lost) {
    const advice = `Give --param ${lost}=${held?.[lost] ?? 'default'}`;
    throw new Error(`That package is from a release that cannot have ${lost}=${settings[lost]}. ${advice}.`);
  }
  return copy;
}

function typedSetting(name: string, value: string): string | number | undefined {
  if (name === 'apiConcurrency' && value === 'none') return undefined;
  return /^[\d.]+$/.test(value) ? Number(value) : value;
}

function nodeAt(template: Yaml, steps: string[]): Yaml {
  return steps.reduce((node, step) => node?.[step], template);
}
