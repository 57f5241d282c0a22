/** How each course site names the files of its download. docs/judging.md says what each row was checked against. */
import { parse } from 'yaml';
import { groupBy } from '../../../base/lists.ts';
import { unlessThrown } from '../../../base/thrown.ts';
import { fileOf, folderOf } from '../../../batch/grading/names/family.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { textIfReadable } from '../building/source-text.ts';
import { isSourceOrHeader } from './file-kinds.ts';
import { GRADESCOPE_METADATA, type HandedFile, sourcesAmong } from './handed-in.ts';

/** A file of the download, with what its path says. */
export interface SiteFile {
  /** Its name is the one that the student gave it. */
  file: HandedFile;
  /** `entry` is the path segment that the site named, and `above` is the folders before it. */
  above: string;
  entry: string;
  /** The pattern's groups. `student` is the same for all of one student's files. */
  student: string;
  id: string;
  name?: string;
  attempt?: string;
  fileId?: string;
}

export interface Identity {
  id: string;
  name: string;
}

export interface Site {
  name: string;
  /** Matches one path segment. The group `file` is the start of the name that the student gave the file. */
  pattern: RegExp;
  /** A file that the site adds beside the students' entries. */
  ownFile?: RegExp;
  /** An extra check that the matching files really come from this site, if the pattern is ambiguous. */
  isSure?(fitting: SiteFile[], all: HandedFile[]): boolean;
  /** A number that is larger for a later attempt, or NaN. */
  timeOf?(attempt: string): number;
  /** An attempt may add to the one before, rather than replace it. */
  hasPartialAttempts?: boolean;
  /** Undoes the site's changes to the names of one student's files. */
  restore?(files: HandedFile[]): HandedFile[];
  /** Returns a function that finds a student's id and name in the site's metadata. */
  identifier?(all: HandedFile[]): (own: SiteFile[]) => Partial<Identity>;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** Canvas adds "-1" to "-7", and after that a UUID, to the name of a file that is handed in again. */
const CANVAS_REPEAT = /-(\d{1,2}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})(?=(\.[A-Za-z]\w*)+$)/;

export const SITES: Site[] = [
  {
    name: 'Moodle', // "Ana Lee_101_assignsubmission_file", which is a folder or the start of a file's name
    pattern: /^(?<student>(?<name>.*)_(?<id>\d+))_assignsubmission_[a-z]+_?(?<file>.*)$/s,
  },
  {
    name: 'Blackboard', // "HW3_alee_attempt_2026-12-01-10-52-33_main.py". With ".txt" after the time, it is a receipt.
    pattern: /^(?<student>.*_(?<id>[^_]+))_\p{L}+_(?<attempt>\d{4}(-\d\d){5})(\.txt|_(?<file>.+))$/su,
    timeOf: (attempt) => Number(attempt.replaceAll('-', '')),
    identifier: () => fromBlackboardReceipt,
  },
  {
    name: 'Brightspace', // "123456-654321 - Ana Lee - Dec 7, 2026 915 PM - main.py", or a folder without the last part
    pattern: /^(?<student>(?<id>\d+)-\d+ - (?<name>.+?)) - (?<attempt>[^-]*\d{4}([^-]|-(?! ))*?)( - (?<file>.+))?$/s,
    ownFile: /^index\.html$/,
    timeOf: brightspaceTime,
    hasPartialAttempts: true,
  },
  {
    name: 'Gradescope', // "submission_9001"
    pattern: /^(?<student>submission_(?<id>\d+))$/,
    ownFile: /^submission_metadata\.yml$/,
    isSure: (_, all) => all.some(({ name }) => fileOf(name) === GRADESCOPE_METADATA),
    identifier: fromGradescopeMetadata,
  },
  {
    name: 'Canvas', // "leeana_LATE_1001_500001_main.py", "anon_a1B2c_500001_main.py" or "leeana_1001_text.html"
    pattern:
      /^(?<student>(LATE_)?(?<name>[^\s.]+?)_(LATE_|late_)?(?<id>(?<=anon_)\w{5}|\d+))_((?<fileId>\d+)_|(?=(text|link)\.html$))(?<file>.+)$/s,
    isSure: isFromCanvas,
    restore: withoutRepeatNumbers,
    identifier:
      () =>
      ([{ id, name }]) =>
        name === 'anon' ? { name: `anon_${id}` } : {},
  },
];

/** Parses the first segment of the file's path that matches the site's pattern. */
export function readPath({ pattern }: Site, file: HandedFile): SiteFile | undefined {
  const steps = file.name.split('/');
  const at = steps.findIndex((step) => pattern.test(step));
  if (at < 0) return undefined;
  const { student, id, name, attempt, fileId, file: start } = pattern.exec(steps[at])?.groups ?? {};
  const own = [...(start ? [start] : []), ...steps.slice(at + 1)].join('/');
  const above = steps
    .slice(0, at)
    .map((step) => `${step}/`)
    .join('');
  return { file: { ...file, name: own }, above, entry: steps[at], student, id, name, attempt, fileId };
}

/** "cs_101_2026_ana.py" and "hw_1203_1015_ana.py" match too, but repeat a file id, or give many students one name. */
function isFromCanvas(fitting: SiteFile[], all: HandedFile[]): boolean {
  const uploads = groupBy(
    fitting.filter(({ fileId }) => fileId),
    ({ fileId }) => fileId,
  );
  const isRepeated = [...uploads.values()].some((files) => new Set(files.map(({ entry }) => entry)).size > 1);
  const names = new Set(fitting.map(({ name }) => name));
  const shareOneName = names.size === 1 && !names.has('anon') && new Set(fitting.map(({ id }) => id)).size > 1;
  const isWork = ({ name }: HandedFile): boolean => isSourceOrHeader(name) || isArchive(name);
  const isMost = 2 * fitting.filter(({ file }) => isWork(file)).length > all.filter(isWork).length;
  return isMost && !isRepeated && !shareOneName;
}

/** Strips Canvas's resubmission suffix, unless the code refers to the suffixed name, or two files would then clash. */
function withoutRepeatNumbers(files: HandedFile[]): HandedFile[] {
  const { sources } = sourcesAmong(files);
  const plain = (name: string): string => name.replace(CANVAS_REPEAT, '');
  const byPlainName = groupBy(files, ({ name }) => plain(name));
  return files.map((file) => {
    const stem = file.name.replace(/\.[^.]*$/, '');
    const isOwn = byPlainName.get(plain(file.name))?.length !== 1 || sources.some(({ text }) => text.includes(stem));
    return isOwn || file.name.includes('/') ? file : { ...file, name: plain(file.name) };
  });
}

/** A receipt begins "Name: Ana Lee (alee)". */
function fromBlackboardReceipt(own: SiteFile[]): Partial<Identity> {
  for (const { file } of own.filter((each) => each.file.name === '')) {
    const groups = /^[^:\n]+: (?<name>.+) \((?<id>[^()\n]+)\)/.exec(textIfReadable(file.path))?.groups;
    if (groups) return { id: groups.id, name: groups.name };
  }
  return {};
}

/** "Dec 7, 2026 915 PM" and "7 December 2026 21_15". */
function brightspaceTime(attempt: string): number {
  const [, date = '', year, hour, minute, half] = /^(.*)(\d{4}),? (\d\d?)\D?(\d\d)\s?([AP]M)?$/i.exec(attempt) ?? [];
  const month = MONTHS.findIndex((name) => date.toLowerCase().includes(name));
  const day = Number(/^\D*(\d+)\D*$/.exec(date)?.[1]);
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hour);
  return month < 0 ? Number.NaN : Date.UTC(Number(year), month, day, hours, Number(minute));
}

/** A group's submission has several submitters. */
function fromGradescopeMetadata(all: HandedFile[]): (own: SiteFile[]) => Partial<Identity> {
  const options = { schema: 'failsafe', uniqueKeys: false, logLevel: 'error', maxAliasCount: -1 } as const;
  const files = all.filter(({ name }) => fileOf(name) === GRADESCOPE_METADATA);
  const byFolder = new Map(
    files.map((file) => [folderOf(file.name), unlessThrown(() => parse(textIfReadable(file.path), options))]),
  );
  return ([{ above, entry }]) => {
    const submitters: unknown = byFolder.get(above)?.[entry]?.[':submitters'];
    const joined = (key: string): string | undefined =>
      (Array.isArray(submitters) && submitters.flatMap((each) => each?.[key] || []).join(', ')) || undefined;
    return { id: joined(':sid'), name: joined(':name') };
  };
}
