import { expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { FOUR } from '../../support/texts.js';
import { useServer } from './server.js';

const server = useServer();

test('a regrade past one listing page counts each name in mixed case and punctuation once', async () => {
  const stems = Array.from({ length: 1100 }, (_, i) => `many/${[...'aB_-Z~é+ '][i % 9]}${i}`);
  await mapLimited(stems, 8, (stem) => server.put(`${stem}.in`, FOUR));
  await mapLimited(stems.slice(0, 100), 8, (stem) => server.put(`${stem}.OUT`, '4\n'));
  const report = await server.regrade({ prefix: 'many/' });
  expect(report).toMatchObject({
    complete: true,
    counts: { tests: 1100, match: 100, solved: 1000, repaired: 1100, skipped: 0 },
  });
  expect(report.repaired).toHaveLength(1000);
  expect(report.csv.map(({ input }) => input).sort()).toEqual(stems.map((stem) => `${stem}.in`).sort());
  expect(await server.outputKeys('answers/many/')).toHaveLength(1100);
});
