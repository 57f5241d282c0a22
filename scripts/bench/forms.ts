import { MAX_TEST_BYTES } from '../../lib/core/input/limits.ts';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import type * as Library from '../../lib/index.ts';
import { chunksOf, inTurn, timeCall } from './measure.ts';
import { atMost, type Goal, ms, printTable, times, underSeconds } from './print.ts';

const TIMED_FORMS: Record<string, (clean: string) => string> = {
  clean: (text) => text,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'trailing spaces': (text) => text.replaceAll('\n', ' \n'),
  'a comma and a space': (text) => text.replaceAll(' ', ', '),
  commas: (text) => text.replaceAll(' ', ','),
  'one gap to a line': (text) => text.replace(/\n.*\n$/, (gaps) => gaps.replaceAll(' ', '\n')),
};

/** The warm library on a full-size test as people save it. */
export async function benchForms(): Promise<Goal[]> {
  const { solveStream }: typeof Library = await import(new URL('../../dist/index.js', import.meta.url).href);
  const solving = (bytes: Buffer) => () =>
    timeCall(() =>
      solveStream(chunksOf(bytes)).then(
        ({ answer }) => answer,
        ({ code }) => code,
      ),
    );
  const text = textOfKind(ROAD_KINDS.random);
  const samples = await inTurn(
    Object.values(TIMED_FORMS).map((save) => solving(Buffer.from(save(text)))),
    41,
    20,
  );
  const [blank] = await inTurn([solving(Buffer.alloc(MAX_TEST_BYTES, ' '))], 3, 0);
  if (samples.some(({ output }) => output !== samples[0].output) || blank.output !== 'empty') {
    throw new Error('A form changed the outcome.');
  }
  const ratios = samples.map((sample) => sample.ms / samples[0].ms);
  const ratioOf = (form: string): number => ratios[Object.keys(TIMED_FORMS).indexOf(form)];
  printTable('Forms of the random family', [
    ['Form', 'Warm library', 'Against clean'],
    ...Object.keys(TIMED_FORMS).map((name, i) => [name, ms(samples[i].ms), times(ratios[i])]),
  ]);
  return [
    atMost('Slowest of those forms, against the clean file', Math.max(...ratios), 2),
    atMost(
      'Tabs, or a comma and a space, against the clean file',
      Math.max(ratioOf('tabs'), ratioOf('a comma and a space')),
      1.3,
    ),
    underSeconds('Refusing 256 MiB of spaces', blank.ms, 2),
  ];
}
