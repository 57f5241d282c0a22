/**
 * EventBridge's cron(...), as its guide documents it. croner, which the local cloud runs these on, cannot stand in: it
 * refuses steps such as 0/15 and ranges that wrap such as 20-2, and takes expressions that EventBridge refuses.
 */

interface CronField {
  least: number;
  most: number;
  /** For the values from `least` on. */
  names?: string[];
  /** What may stand alone in place of a list. */
  special?: RegExp;
}

const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
/** "L" is the month's last day, "LW" its last weekday, and "3W" the weekday nearest the 3rd. */
const SPECIAL_MONTH_DAY = /^(\?|LW?|([1-9]|[12]\d|3[01])W)$/;
/** "L" is the week's last day, "6L" the month's last Friday, and "3#2" its second Tuesday. */
const SPECIAL_WEEKDAY = new RegExp(`^(\\?|L|([1-7]|${WEEKDAYS.join('|')})(L|#[1-5]))$`);
/** "*", "5" or "20-2", and then perhaps a step, as in "0/15". */
const ITEM = /^(?:\*|(?<from>\w+)(?:-(?<to>\w+))?)(?:\/(?<step>\d+))?$/;

const FIELDS: CronField[] = [
  { least: 0, most: 59 },
  { least: 0, most: 23 },
  { least: 1, most: 31, special: SPECIAL_MONTH_DAY },
  { least: 1, most: 12, names: MONTHS },
  { least: 1, most: 7, names: WEEKDAYS, special: SPECIAL_WEEKDAY },
  { least: 1970, most: 2199 },
];

/** The six fields, with ranges and steps spelt out as lists. Undefined if EventBridge would refuse the expression. */
export function cronFields(expression: string): string[] | undefined {
  const texts = /^cron\((.*)\)$/.exec(expression)?.[1].toUpperCase().split(' ') ?? [];
  if (texts.length !== FIELDS.length) return undefined;
  const [, , monthDay, , weekday] = texts;
  // Exactly one of the two kinds of day is a question mark.
  if ((monthDay === '?') === (weekday === '?')) return undefined;
  const fields = texts.map((text, i) => spellOut(text, FIELDS[i]));
  return fields.every((field) => field !== undefined) ? fields : undefined;
}

function spellOut(text: string, field: CronField): string | undefined {
  if (text === '*' || field.special?.test(text)) return text;
  const lists = text.split(',').map((item) => valuesOf(item, field));
  return lists.every((values) => values.length > 0) ? lists.flat().join(',') : undefined;
}

/** None if the item is wrong. A range that ends below its start wraps around. */
function valuesOf(item: string, { least, most, names = [] }: CronField): number[] {
  const groups = ITEM.exec(item)?.groups;
  if (!groups) return [];
  const numberOf = (text: string): number => (/^\d+$/.test(text) ? Number(text) : least + names.indexOf(text));
  const { from, to, step } = groups;
  const first = from === undefined ? least : numberOf(from);
  const runsToEnd = from === undefined || step !== undefined;
  const impliedLast = runsToEnd ? most : first;
  const last = to === undefined ? impliedLast : numberOf(to);
  const stride = Number(step ?? 1);
  if (Math.min(first, last) < least || Math.max(first, last) > most || stride === 0) return [];

  const size = most - least + 1;
  const values: number[] = [];
  for (let offset = 0; offset <= (last - first + size) % size; offset += stride) {
    values.push(least + ((first - least + offset) % size));
  }
  return values;
}
