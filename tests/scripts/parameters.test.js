import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { withFittingAlarm } from '../../scripts/deployment/overdue.ts';
import {
  defaultParameters,
  PARAMETERS,
  readParameters,
  vetBucketNames,
  vetDeployment,
} from '../../scripts/deployment/parameters.ts';
import { settingsIn } from '../../scripts/deployment/stack-settings.ts';
import { scheduleOf } from '../../scripts/local-cloud/schedule.ts';

const vet = (stage, pairs) => vetDeployment(stage, 'us-east-1', readParameters(pairs, stage));

test.each([
  ['Staging', [], /"Staging".*lower-case/],
  ['a_b', [], /"a_b"/],
  ['prod', ['alarmemail=a@b.example'], /"alarmemail". Did you mean alarmEmail/],
  ['prod', ['alarm=a@b.example'], /no parameter named "alarm"/],
  ['prod', ['alarmEmail'], /needs a value/],
  ['prod', ['alarmEmail=ops'], /alarmEmail is "ops"/],
  ['prod', ['regradeOverdueHours=200'], /regradeOverdueHours is "200".*1 to 168/],
  ['prod', ['regradeConcurrency=1'], /regradeConcurrency/],
  ['prod', ['apiDailyBudget=0'], /apiDailyBudget.*above 0, or none/],
  ['prod', ['apiDailyBudget=$5'], /apiDailyBudget/],
  ['prod', ['memoryLimit=512MB'], /memoryLimit/],
  ['prod', ['apiRate=fast'], /apiRate/],
  ['prod', ['bucketSuffix=-A'], /bucketSuffix/],
  ['prod', ['bucketSuffix=-s3alias'], /bucketSuffix/],
  ['prod', ['bucketSuffix=-123456789012-us-east-1-an'], /bucketSuffix.*such as -an/],
  ['prod', ['alarmEmail=zoë@example.com'], /alarmEmail has the character "ë" \(U\+00EB\), but must be plain ASCII/],
  ['prod', ['regradeSchedule=rate(6\u00a0hours)'], /regradeSchedule .*U\+00A0/],
])('the stage %s with %j is refused by name', (stage, pairs, message) => {
  expect(() => vet(stage, pairs)).toThrow(message);
});

test('a bucketSuffix may have "an" anywhere but as its last word', () => {
  for (const suffix of ['-japan', '-an-1']) expect(() => vet('prod', [`bucketSuffix=${suffix}`])).not.toThrow();
});

test('a stage of 14 characters fits in any region, and a longer one is told what would', () => {
  const { bucketSuffix } = defaultParameters('prod');
  expect(() => vetBucketNames('x'.repeat(14), 'ap-southeast-2', bucketSuffix)).not.toThrow();
  expect(() => vetBucketNames('x'.repeat(20), 'us-east-1', bucketSuffix)).toThrow(/63 characters. Shorten it to 19/);
});

test("each of the template's parameters has a rule, which allows its default", () => {
  const names = Object.keys(PARAMETERS);
  expect(new Set(names)).toEqual(new Set(readFileSync('serverless.yml', 'utf8').match(/(?<=\$\{param:)\w+/g)));
  expect(() =>
    vet(
      'prod',
      names.map((name) => `${name}=default`),
    ),
  ).not.toThrow();
});

test.each([
  'rate(1 hours)',
  'rate(0 days)',
  '0 3 * * *',
  'cron(0 3 * * * *)',
  'cron(0 3 ? * ? *)',
  'cron(0 25 * * ? *)',
  'cron(0/0 3 * * ? *)',
  'cron(0 3 ? * 0 *)',
  'cron(0 3 ? * 3#1,6#3 *)',
  'cron(0 3 * FOO ? *)',
  'cron(0 3 * * ? 2200)',
])('the schedule %s is refused', (schedule) => {
  expect(() => vet('prod', [`regradeSchedule=${schedule}`])).toThrow(/regradeSchedule/);
});

const SUNDAY = new Date('2026-12-20T12:01:00Z');

test.each([
  ['cron(0/15 * * * ? *)', '2026-12-20T12:15'],
  ['cron(1/10 * * * ? *)', '2026-12-20T12:11'],
  ['cron(0/5 8-17 ? * MON-FRI *)', '2026-12-21T08:00'],
  ['cron(0/30 20-2 ? * MON-FRI *)', '2026-12-21T00:00'],
  ['cron(0 10,15 ? * fri-mon *)', '2026-12-20T15:00'],
  ['cron(0 8 1 */3 ? 2027/2)', '2027-01-01T08:00'],
  ['cron(0 8 L NOV-FEB ? *)', '2026-12-31T08:00'],
  ['cron(0 8 3W * ? *)', '2027-01-04T08:00'],
  ['cron(0 8 ? * L *)', '2026-12-26T08:00'],
  ['cron(0 8 ? * 6L *)', '2026-12-25T08:00'],
  ['cron(0 8 ? * 3#2 *)', '2027-01-12T08:00'],
  ['cron(15 10 ? * 6L 2019-2022)', undefined],
])('the schedule %s is accepted, and from a Sunday noon next runs at %s', (schedule, next) => {
  expect(() => vet('prod', [`regradeSchedule=${schedule}`])).not.toThrow();
  expect(scheduleOf(schedule).nextRun(SUNDAY)?.toISOString().slice(0, 16)).toBe(next);
});

test.each(['0.1.0', '0.2.0'])('the settings of a stack from release %s are read', (release) => {
  const { parameters, template } = JSON.parse(
    readFileSync(new URL(`template-${release}.json`, import.meta.url), 'utf8'),
  );
  const all = { ...parameters, apiDailyBudget: 'none', memoryLimit: 'none' };
  expect(Object.keys(all).sort()).toEqual(Object.keys(PARAMETERS).sort());
  expect(settingsIn(template, 'prod')).toEqual(all);
});

test.each([
  ['cron(0 3 * * ? *)', '26'],
  ['cron(0/15 * * * ? *)', '26'],
  ['rate(2 days)', '50'],
  ['cron(0 3 ? * MON-FRI *)', '74'],
  ['rate(7 days)', 'none'],
  ['cron(0 3 * JAN-NOV ? *)', 'none'],
])(
  'with the schedule %s, an overdue alarm of 26 hours becomes %s, or is refused if it was asked for',
  (schedule, hours) => {
    const settings = { regradeSchedule: schedule, regradeOverdueHours: '26' };
    const told = [];
    expect(withFittingAlarm(settings, {}, (line) => told.push(line)).regradeOverdueHours).toBe(hours);
    expect(told).toHaveLength(hours === '26' ? 0 : 1);
    if (hours !== '26') expect(() => withFittingAlarm(settings, settings)).toThrow(`Give regradeOverdueHours=${hours}`);
  },
);
