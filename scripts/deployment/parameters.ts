/** What AWS would refuse or ignore, found before anything is sent. */

import { grouped } from '../../lib/base/counts.ts';
import { stackName } from '../../lib/tools/client/settings.ts';
import { cronFields } from '../local-cloud/cron.ts';
import { defaultsFor } from '../local-cloud/template.ts';

/** By name, as text. */
export type Parameters = Record<string, string>;

interface ParameterRule {
  wanted: string;
  allows(value: string): boolean;
}

const between = (least: number, most: number): ParameterRule => ({
  wanted: `a whole number from ${least} to ${grouped(most)}`,
  allows: (value) => /^\d+$/.test(value) && Number(value) >= least && Number(value) <= most,
});

function orNone({ wanted, allows }: ParameterRule): ParameterRule {
  return { wanted: `${wanted}, or none`, allows: (value) => value === 'none' || allows(value) };
}

/** Credentials for GovCloud, China and the like are unknown to these regions, and theirs to those. */
export const COMMERCIAL_REGION = /^(us|eu|ap|sa|ca|me|af|il|mx)-[a-z]+-\d+$/;

/** An alarm looks back at most a week. */
export const MOST_OVERDUE_HOURS = 168;

const DEFAULT_SUFFIX = /\$\{AWS::(AccountId|Region)\}/g;
const RATE = /^rate\((1 (minute|hour|day)|(?!1 )[1-9]\d* (minute|hour|day)s)\)$/;
const RESERVED = /\.\.|(-an|-s3alias|--(ol|x|table)-s3|\.mrap)$/;

/** Every parameter of serverless.yml. */
export const PARAMETERS: Record<string, ParameterRule> = {
  alarmEmail: {
    wanted: 'one email address, or none',
    allows: (value) => /^none$|^[^\s@,;]+@[^\s@,;]+\.[^\s@,;]+$/.test(value),
  },
  apiRate: { wanted: 'a number of requests a second', allows: (value) => /^\d{1,7}(\.\d+)?$/.test(value) },
  apiBurst: between(0, 5000),
  apiConcurrency: orNone(between(0, 1_000_000)),
  apiDailyBudget: orNone({
    wanted: 'a number of dollars above 0',
    allows: (value) => /^\d{0,9}\.?\d{1,6}$/.test(value) && Number(value) > 0,
  }),
  memoryLimit: orNone(between(128, 10_240)),
  regradeSchedule: {
    wanted: 'an EventBridge schedule, such as "rate(6 hours)" or "cron(0 3 * * ? *)", or none',
    allows: isSchedule,
  },
  regradeOverdueHours: orNone(between(1, MOST_OVERDUE_HOURS)),
  // A run's working files expire after a week, and it must have its report before that.
  regradeDeadlineMinutes: between(1, 10_000),
  regradeConcurrency: between(2, 1000),
  bucketSuffix: {
    wanted: 'lower-case letters, digits and hyphens, and must not end in a hyphen or in what S3 reserves, such as -an',
    allows: (value) => /^([a-z\d.-]*[a-z\d])?$/.test(value.replace(DEFAULT_SUFFIX, '0')) && !RESERVED.test(value),
  },
};

export function defaultParameters(stage: string): Parameters {
  return { apiConcurrency: 'none', ...defaultsFor(stage) };
}

/** Reads "name=value" pairs, where the value may be "default". It refuses a name that the template does not have. */
export function readParameters(pairs: string[], stage: string): Parameters {
  const names = Object.keys(PARAMETERS);
  const read = (pair: string): string[] => {
    const [name, value] = pair.split(/=(.*)/s);
    if (names.includes(name) && value !== undefined) {
      return [name, value === 'default' ? defaultParameters(stage)[name] : value];
    }
    if (names.includes(name)) throw new Error(`The parameter ${name} needs a value: --param ${name}=VALUE.`);
    const meant = names.find((each) => each.toLowerCase() === name.toLowerCase().replace(/[-_ ]/g, ''));
    throw new Error(
      `There is no parameter named "${name}". ${meant ? `Did you mean ${meant}?` : `There are ${names.join(', ')}.`}`,
    );
  };
  return Object.fromEntries(pairs.map(read));
}

export function vetDeployment(stage: string, region: string, parameters: Parameters): void {
  for (const [name, value] of Object.entries(parameters)) {
    // A later deploy reads the settings back from the stack's template, where AWS gives any other character as "?".
    const [foreign] = /\P{ASCII}/u.exec(value) ?? [];
    if (foreign) throw new Error(`The parameter ${name} has ${describeCharacter(foreign)}, but must be plain ASCII.`);
    const { allows, wanted } = PARAMETERS[name];
    if (!allows(value)) throw new Error(`The parameter ${name} is "${value}", but must be ${wanted}.`);
  }
  if (!/^[a-z]{2,4}(-[a-z]+)+-\d+$/.test(region)) throw new Error(`"${region}" is not a region, such as eu-central-1.`);
  if (!/^[a-z\d-]+$/.test(stage)) {
    throw new Error(
      `The stage "${stage}" goes into bucket names, so it may have only lower-case letters, digits and hyphens.`,
    );
  }
}

/** With its code point, since a pasted dash or space can look just like the plain one. */
function describeCharacter(character: string): string {
  const hex = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return `the character "${character}" (U+${hex})`;
}

export function resolvedSuffix(bucketSuffix: string, region: string, account: string): string {
  return bucketSuffix.replace(DEFAULT_SUFFIX, (_, what) => (what === 'Region' ? region : account));
}

export function vetBucketNames(stage: string, region: string, bucketSuffix: string): void {
  const over = `${stackName(stage)}-output${resolvedSuffix(bucketSuffix, region, '0'.repeat(12))}`.length - 63;
  if (over > 0) {
    const advice = over < stage.length ? `Shorten it to ${stage.length - over} characters, or give` : 'Give';
    throw new Error(
      `The stage "${stage}" makes a bucket name longer than S3's 63 characters. ${advice} a shorter bucketSuffix.`,
    );
  }
}

function isSchedule(value: string): boolean {
  return value === 'none' || RATE.test(value) || cronFields(value) !== undefined;
}
