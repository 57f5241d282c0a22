import { CONTEST } from '../../core/input/limits.ts';
import { solve } from '../../core/solve.ts';
import { statement, TITLE } from '../../core/suite/statement.ts';
import { suite } from '../../core/suite/suite.ts';
import { asset } from './assets.ts';

export type Files = Map<string, string>;

export interface AnsweredTest {
  name: string;
  input: string;
  answer: string;
  isSample: boolean;
}

/** The files of the suite, alone or as a judge's problem package. */
export const FORMATS = { plain, kattis, dmoj };

export function testsOf(seed: number): AnsweredTest[] {
  return suite(seed).map(({ name, text }) => {
    const input = text();
    return { name, input, answer: `${solve(input, { strict: true }).answer}\n`, isSample: name.includes('-sample-') };
  });
}

function plain(tests: AnsweredTest[]): Files {
  return new Map(pairs(tests, () => '', 'ans'));
}

/** The legacy format, which both Kattis and DOMjudge read. It has no time limit, so domjudge-problem.ini sets one. */
function kattis(tests: AnsweredTest[]): Files {
  const metadata = `name: ${TITLE}
uuid: 6f0d3c52-8a1e-4b77-9c35-1726f0e4a9d1
source: After Codeforces 1726F
license: educational
rights_owner: The late-for-work authors
limits:
  memory: ${CONTEST.memoryLimit}
`;
  return new Map([
    ['problem.yaml', metadata],
    ['domjudge-problem.ini', `timelimit = ${CONTEST.timeLimit}\n`],
    ['problem_statement/problem.en.tex', statement('tex')],
    ['problem.txt', statement('text')],
    ['input_validators/validate.cpp', asset('validate.cpp')],
    ['submissions/accepted/sweep.cpp', asset('accepted.cpp')],
    ...pairs(tests, ({ isSample }) => (isSample ? 'data/sample/' : 'data/secret/'), 'ans'),
  ]);
}

function dmoj(tests: AnsweredTest[]): Files {
  const batch = (points: number, chosen: AnsweredTest[]): string => {
    const cases = chosen.map(({ name }) => `      - { in: ${name}.in, out: ${name}.out }\n`);
    return cases.length > 0 ? `  - points: ${points}\n    batched:\n${cases.join('')}` : '';
  };
  const samples = tests.filter(({ isSample }) => isSample);
  const secret = tests.filter(({ isSample }) => !isSample);
  const limits = `${CONTEST.timeLimit} seconds and ${1024 * CONTEST.memoryLimit} KB`;
  const block = (text: string): string => `\`\`\`\n${text}\`\`\`\n`;
  const shown = samples.map(({ input, answer }, i) =>
    [`\n## Sample Input ${i + 1}\n`, block(input), `## Sample Output ${i + 1}\n`, block(answer)].join('\n'),
  );
  return new Map([
    [
      'init.yml',
      `# DMOJ keeps a problem's limits on the site. Set them to ${limits}.\ntest_cases:\n${batch(0, samples)}${batch(100, secret)}`,
    ],
    ['statement.md', statement('dmoj') + shown.join('')],
    ...pairs(tests, () => '', 'out'),
  ]);
}

function pairs(tests: AnsweredTest[], folderOf: (test: AnsweredTest) => string, ending: string): [string, string][] {
  return tests.flatMap((test) => [
    [`${folderOf(test)}${test.name}.in`, test.input],
    [`${folderOf(test)}${test.name}.${ending}`, test.answer],
  ]);
}
