import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { cli, diskOf, filesIn, useFolders } from '../../support/commands.js';
import { ELEVEN, THREE, textOfKind } from '../../support/texts.js';

const newFolder = useFolders();
const program = (extension) => readFileSync(new URL(`programs/right.${extension}`, import.meta.url), 'utf8');
const has = (compiler) => !spawnSync(compiler, ['--version']).error;
/** The smallest test on which taking second g for green is wrong. */
const LEAST = '2 2\n1 0\n1 1\n0\n';

async function judge(name, source, ...args) {
  const cwd = newFolder({
    [name]: source,
    'tests/1.in': ELEVEN,
    'tests/2.in': THREE,
    'tests/3.in': LEAST,
    'package.json': '{"type":"module"}',
  });
  const { code, stdout, stderr } = await cli(['judge', `./${name}`, 'tests', '--json', ...args], { cwd });
  expect(stderr).toBe('');
  return { code, ...JSON.parse(stdout) };
}

describe.each([
  ['c', 'gcc', program('c')],
  ['cpp', 'g++', program('c')],
  ['rs', 'rustc', program('rs')],
  ['go', 'go', program('go')],
  ['java', 'javac', program('java')],
  ['kt', 'kotlinc', program('kt')],
  ['cs', 'mcs', program('cs')],
  ['py', 'python3', program('py')],
  ['js', process.execPath, program('js')],
])('a .%s file', (extension, compiler, right) => {
  const name = `-my $(solution).${extension}`;

  test('is accepted when right, even with a byte-order mark', async () => {
    expect(has(compiler), `${compiler} is installed`).toBe(true);
    expect(await judge(name, `\ufeff${right}`)).toMatchObject({ code: 0, verdict: 'AC', passed: 3, tests: 3 });
  });

  test('is a WA when wrong, on a shrunk test', async () => {
    const { code, verdict, failure } = await judge(name, right.replace('second >=', 'second >'));
    expect(code).toBe(1);
    expect(verdict).toBe('WA');
    expect(failure.input.split(' ')[0]).toBe('2');
    expect(Number(failure.printed)).toBeLessThan(failure.answer);
  });

  test("is one CE, with the compiler's words, when it does not compile", async () => {
    const message = expect.stringMatching(/error/i);
    expect(await judge(name, `${right})(`)).toMatchObject({ code: 1, verdict: 'CE', passed: 0, failure: { message } });
  });
});

const inMain = (body) =>
  `public class Main { static void f() { f(); } public static void main(String[] a) { ${body} } }`;

test.each([
  ['a.cpp', '#include <vector>\nint main() { return std::vector<int>().at(7); }', 'RE', /out_of_range.*which is 7/],
  ['a.rs', 'fn main() { panic!("no road"); }', 'RE', /panicked.*no road/],
  ['a.py', 'raise ValueError("no road")', 'RE', /ValueError: no road/],
  ['a.js', 'throw new RangeError("no road")', 'RE', /RangeError: no road/],
  ['a.java', inMain('throw new IllegalStateException("no road");'), 'RE', /IllegalStateException: no road/],
  ['a.java', inMain('System.out.println(new long[80000000].length);'), 'MLE', /memory/],
  ['a.py', 'print(len(bytearray(1 << 50)))', 'MLE', /memory/],
  ['a.c', 'int f(volatile int n) { return f(n + 1) ^ n; }\nint main() { return f(0); }', 'RE', /overflowed its stack/],
  ['a.c', 'int main(int c) { volatile char a[1 << 29]; a[c] = 1; return a[c]; }', 'RE', /overflowed its stack/],
  ['a.c', 'int main() { return *(volatile int *)8; }', 'RE', /^The program was ended by SIGSEGV/],
  ['a.py', 'def f(): f()\nf()', 'RE', /overflowed its stack/],
  ['a.java', inMain('f();'), 'RE', /overflowed its stack/],
  ['a.js', 'const kept = []; for (;;) kept.push(new Array(1e6).fill(0.5));', 'MLE', /memory/],
])('%s that fails says why: %s', async (name, source, verdict, message) => {
  expect(await judge(name, source)).toMatchObject({ verdict, failure: { message: expect.stringMatching(message) } });
});

const onSample = async (name, source, env, files) => {
  const cwd = newFolder({ [name]: source, '1.in': ELEVEN, ...files });
  return (await cli(['judge', name, '1.in'], { cwd, env })).stdout;
};
const SANITIZED = { CFLAGS: '-fsanitize=address,undefined' };
const inC = (body) => `#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nint main(int c) {\n${body}\n}`;
const javaMain = 'public static void main(String[] a) { System.out.println(11); }';

test.each([
  [
    'more garbage than the limit',
    'Main.java',
    inMain(
      'long n = 0; for (int i = 0; i < 3000; i++) n += java.util.Objects.hashCode(new byte[1 << 19]); System.out.println(11);',
    ),
  ],
  ['an annotation', 'a.java', `@SuppressWarnings({"unchecked"}) public final\nclass Main { ${javaMain} }`],
  ['a helper that has a main too', 'a.java', `class Aaa { ${javaMain.replace('11', '0')} } class Main { ${javaMain} }`],
  ['another method named main', 'a.java', `class Aaa { static void main(int x) {} } class Main { ${javaMain} }`],
  ['its own encoding', 'a.py', Buffer.from('# -*- coding: cp1251 -*-\nprint(ord("\xd8") - 1053)', 'latin1')],
  ['a comment that is not UTF-8', 'a.py', Buffer.from('# \xd8\nprint(11)', 'latin1')],
  ['a byte that is not UTF-8', 'a.c', Buffer.from(inC('printf("%zu", 10 + strlen("\xe9"));'), 'latin1')],
])('a right program with %s is accepted: %s', async (_, name, source) => {
  expect(await onSample(name, source)).toMatch(/^AC/);
});

test("a path in the compiler's flags is from the user's folder", async () => {
  const source = `#include <mine.h>\n${inC('puts(ANSWER);')}`;
  expect(await onSample('a.c', source, { CFLAGS: '-Ilib' }, { 'lib/mine.h': '#define ANSWER "11"' })).toMatch(/^AC/);
});

test('a sanitizer may reserve what it likes', async () => {
  expect(await onSample('a.c', program('c'), SANITIZED)).toMatch(/^AC/);
});

test('the freed memory that a sanitizer holds on to is no MLE', async () => {
  const churn = 'for (int i = 0; i < 400; i++) { char *volatile p = malloc(1 << 20); memset(p, 1, 1 << 20); free(p); }';
  expect(await onSample('a.c', inC(`${churn} puts("11");`), SANITIZED)).toMatch(/^AC.*sanitizer may take/);
});

test('a sanitizer names the line that crashed', async () => {
  const screen = await onSample('a.c', inC('volatile int *a = malloc(12 * c);\na[c + 2] = 1;'), SANITIZED);
  expect(screen).toMatch(/The program exited .*heap-buffer-overflow \S*a\.c:6/);
  expect(screen).not.toContain('Shadow');
});

describe('the verdict screen leads to the bug', () => {
  test('with the first error, however many warnings come before it', async () => {
    const warned = Array.from({ length: 20 }, (_, i) => `int f${i}() {}\n`).join('');
    const screen = await onSample('a.cpp', `${warned}int main() { return totl; }`);
    expect(screen).toMatch(/^CE: .*\n\na\.cpp: In function .*\na\.cpp:21:\d+: error: .*totl/);
  });

  test("with the compiler's warning", async () => {
    const screen = await onSample('a.cpp', '#include <cstdio>\nint show() { puts("12"); }\nint main() { show(); }');
    expect(screen).toMatch(/The compiler warned:\n +a\.cpp:2:\d+: warning: no return statement/);
  });
});

describe('a fault of the machine is exit 2 with its cause, and no verdict', () => {
  const run = (name, source, options) =>
    cli(['judge', name, '1.in'], { cwd: newFolder({ [name]: source, '1.in': ELEVEN }), ...options });
  const fault = (words) => ({ code: 2, stdout: '', stderr: expect.stringMatching(words) });
  /** In a namespace of its own, where anyone may mount. */
  const inTemporary = (mountOptions) => {
    const TMPDIR = newFolder();
    const script = `mount -t tmpfs -o ${mountOptions} none "$TMPDIR" && exec "$@"`;
    return { env: { TMPDIR }, under: ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, 'sh'] };
  };
  const canMount =
    spawnSync('unshare', ['--map-root-user', '--mount', 'mount', '-t', 'tmpfs', 'none', '/tmp']).status === 0;

  test.runIf(canMount)('a temporary folder that is full', async () => {
    expect(await run('a.c', program('c'), inTemporary('size=20k'))).toMatchObject(fault(/temporary folder .* is full/));
  });

  test.runIf(canMount)('a temporary folder that is noexec', async () => {
    expect(await run('a.c', program('c'), inTemporary('noexec'))).toMatchObject(fault(/temporary folder .*noexec/));
  });

  test('a temporary folder that takes nothing', async () => {
    expect(await run('a.c', program('c'), { under: diskOf(0) })).toMatchObject(fault(/temporary folder .* is full/));
  });

  test('a Python that is too old', async () => {
    const old = join(newFolder({ python2: 'echo "Unknown option: -I" >&2; exit 2' }), 'python2');
    const env = { PYTHON: `sh ${old}` };
    expect(await run('a.py', 'print(11)', { env })).toMatchObject(fault(/too old.*Unknown option: -I/));
  });

  test('a flag that the compiler does not know', async () => {
    const env = { CFLAGS: '-std=c77' };
    expect(await run('a.c', program('c'), { env })).toMatchObject(fault(/wrong flags.*c77/));
  });
});

test('flags in PYTHON apply at run time too', async () => {
  expect(await onSample('a.py', 'assert False\nprint(11)', { PYTHON: 'python3 -O' })).toMatch(/^AC/);
});

describe.each([
  ["GCC's library", {}],
  ['libc++, which has no such header', { CXX: 'clang++ -stdlib=libc++' }],
])('with %s', (_, env) => {
  const source = (answer) =>
    `// Mine.\n#include <bits/stdc++.h>\nint main() { std::cout << std::vector{${answer}}.back(); }`;

  test('a program may include bits/stdc++.h', async () => {
    expect(await onSample('a.cpp', source(11), env)).toMatch(/^AC/);
  });

  test('programs that share their headers get their own verdicts', async () => {
    const sources = { 'c/a.cpp': source(11), 'c/b.cpp': source(12), 'c/c.cpp': source('x'), 'c/d.cpp': source(11) };
    const { stdout } = await cli(['judge', 'c', '1.in', '--json'], {
      cwd: newFolder({ ...sources, '1.in': ELEVEN }),
      env,
    });
    const { programs } = JSON.parse(stdout);
    expect(programs.map(({ verdict }) => verdict)).toEqual(['AC', 'WA', 'CE', 'AC']);
    expect(programs[2].failure.message).toMatch(/c\.cpp:3:\d+: error/);
  });
});

describe('a Kattis package', () => {
  const cwd = newFolder();

  test("of a setter's own tests has samples, and only tests that its validator takes and its solution passes", async () => {
    const own = newFolder({ 'mine/sample.txt': ELEVEN.replaceAll(' ', ', '), 'mine/b c.in': `\ufeff${THREE}` });
    expect((await cli(['generate', 'road', '--format', 'kattis', '--tests', 'mine'], { cwd: own })).code).toBe(0);
    spawnSync('g++', ['-O2', '-o', 'validate', 'road/input_validators/validate.cpp'], { cwd: own });
    const tests = Object.entries(filesIn(join(own, 'road/data'))).filter(([name]) => name.endsWith('.in'));
    expect(tests.map(([name]) => name)).toContain('sample/own-002-sample.in');
    for (const [name, input] of tests) expect(spawnSync('./validate', { cwd: own, input }).status, name).toBe(42);
    const { stdout } = await cli(['judge', 'road/submissions', '--tests', 'road/data', '--expect'], { cwd: own });
    expect(stdout).toContain(`Judged on ${tests.length} tests from "road/data".\n1 program: 1 AC.\nEach does what`);
  });

  test('has an accepted solution that passes its tests, and a validator that takes only the contest format', async () => {
    expect((await cli(['generate', 'road', '--format', 'kattis'], { cwd })).code).toBe(0);
    const { stdout } = await cli(['judge', 'road/submissions/accepted/sweep.cpp', 'road'], { cwd });
    expect(stdout).toMatch(/^AC: passed 127 of 127/);
    spawnSync('g++', ['-o', 'validate', 'road/input_validators/validate.cpp'], { cwd });
    const validate = (input) => spawnSync('./validate', { cwd, input }).status;
    expect([ELEVEN, textOfKind('all-red')].map(validate)).toEqual([42, 42]);
    const bad = [
      '',
      '1 2\n1 0\n\n',
      ELEVEN.trim(),
      `${ELEVEN}\n`,
      `0${ELEVEN}`,
      ELEVEN.replace('4 2', '10 2'),
      ELEVEN.replace(' ', '  '),
    ];
    expect(bad.map(validate)).toEqual(bad.map(() => 43));
  });
});

test("a student's program may be of several files, and one that is left out of its build calls for a review", async () => {
  const files = {
    'c/cpp/src/main.cpp': '#include "road.h"\n#include <cstdio>\nint main() { std::printf("%d", best()); }',
    'c/cpp/include/road.h': 'int best();',
    'c/cpp/src/road.cpp': 'int best() { return 11; }',
    'c/cpp/src/draft.cpp': ')(',
    'c/copies/main.cpp': '#include "road.h"\n#include <cstdio>\nint main() { std::printf("%d", best()); }',
    'c/copies/road.h': 'int best();',
    'c/copies/impl.cpp': 'int best() { return 11; }',
    'c/copies/old/impl.cpp': 'int best() { return 0; }',
    'c/copies/test/road_test.cpp': '#include <no-such-framework.h>',
    'c/cs/Program.cs': 'class Program { static void Main() { System.Console.WriteLine(Road.Best); } }',
    'c/cs/Road.cs': 'class Road { public const int Best = 11; }',
    'c/go/run.go': 'package main\nimport "fmt"\nfunc main() { fmt.Println(best()) }',
    'c/go/road.go': 'package main\nfunc best() int { return 11 }',
    'c/java/src/app/App.java':
      'package app; public class App { public static void main(String[] a) { System.out.println(Road.BEST); } }',
    'c/java/src/app/Road.java': 'package app; class Road { static int BEST = 11; }',
    'c/py/run.py': 'from solution import BEST\nprint(BEST)',
    'c/py/solution.py': 'BEST = 11',
    'c/rs/src/main.rs': 'mod road;\nfn main() { println!("{}", road::BEST); }',
    'c/rs/src/road.rs': 'pub const BEST: i32 = 11;',
    '1.in': ELEVEN,
  };
  const tidy = Object.entries(files).filter(([name]) => /^c\/cpp.*(main|road)/.test(name));
  const cwd = newFolder({
    ...files,
    ...Object.fromEntries(tidy.map(([name, text]) => [name.replace('cpp', 'tidy'), text])),
  });
  const { stdout } = await cli(['judge', '--class', 'c', '1.in', '--json'], { cwd });
  expect(Object.fromEntries(JSON.parse(stdout).programs.map(({ id, score, review }) => [id, review ?? score]))).toEqual(
    {
      copies: expect.stringMatching(/No program was built with "impl.cpp", "old\/impl.cpp"/),
      cpp: expect.stringMatching(/No program was built with "src\/draft.cpp".*passed 1 of 1/),
      ...Object.fromEntries(['cs', 'go', 'java', 'py', 'rs', 'tidy'].map((id) => [id, 100])),
    },
  );
});

test("a compile error in a zip is the student's, and a site's prefix reaches no compiler", async () => {
  const download = zip({
    'ana_1_91_main.cpp': 'int main() { return 0 }',
    'bo_2_92_Main-1.java': `public class Main { ${javaMain.replace('11', 'Road.BEST')} }`,
    'bo_2_93_Road.java': 'public class Road { static int BEST = 11; }',
  });
  const cwd = newFolder({ 'a.zip': download, '1.in': ELEVEN });
  const { code, stdout } = await cli(['judge', '--class', 'a.zip', '--tests', '1.in', '--json'], { cwd });
  expect(code).toBe(1);
  expect(JSON.parse(stdout).programs).toMatchObject([{ verdict: 'CE', score: 0 }, { score: 100 }]);
});

test('a parent that waits in vfork is asleep, and runs out of time', async () => {
  const source = '#include <unistd.h>\nint main(void) { if (!vfork()) pause(); }';
  const { verdict, seconds } = await judge('a.c', source, '--time-limit', '0.5');
  expect(verdict).toBe('TLE');
  expect(seconds).toBeGreaterThanOrEqual(0.5);
});

test.each([
  ['import threading\nthreading.Thread(target=lambda: [][5]).start()', /printed nothing.*IndexError/],
  ['input("Lights: ")\nprint(11)', /number is right/],
])('the reason for a wrong answer leads to its cause: %s', async (source, words) => {
  const { verdict, reason, failure } = await judge('a.py', source);
  expect(verdict).toBe('WA');
  expect([reason, ...failure.notes].join(' ')).toMatch(words);
});

test.each([
  ['share', 'memset(p, 1, SIZE); int child = !fork() || !fork();', 'AC'],
  ['do not share', 'int child = !fork() || !fork(); memset(p, 1, SIZE);', 'MLE'],
])('three processes that %s 100 MB are charged for what they use', async (_, start, verdict) => {
  const source = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define SIZE (100 << 20)
char *volatile p;
int main(void) { p = malloc(SIZE); ${start} sleep(child ? 99 : ${verdict === 'AC' ? 1 : 99}); puts("11"); }`;
  const cwd = newFolder({ 'a.c': source, '1.in': ELEVEN });
  const { stdout } = await cli(['judge', 'a.c', '1.in', '--time-limit', '30', '--json'], { cwd });
  expect(JSON.parse(stdout).verdict).toBe(verdict);
});

test('a peak of memory in the last moment is an MLE in each of ten runs', async () => {
  const hungry = inC('char *volatile p = malloc(257 << 20); memset(p, 1, 257 << 20); puts("11");');
  const tests = Array.from({ length: 10 }, (_, i) => [`t/${i}.in`, ELEVEN]);
  const cwd = newFolder({ 'a.c': hungry, ...Object.fromEntries(tests) });
  spawnSync('gcc', ['a.c', '-o', 'hungry'], { cwd });
  const { stdout } = await cli(['grade', 't', '--run', './hungry', '--memory-limit', '256', '--time-limit', '60'], {
    cwd,
  });
  expect(stdout).toContain('Program: 10 MLE.');
});

test("a program that needs GCC's library is told so only where the compiler has another", async () => {
  const source = '#include <bits/stdc++.h>\nint main() { std::cout << std::__lg(2048); }';
  expect(await onSample('a.cpp', source, { CXX: 'clang++ -stdlib=libc++' })).toMatch(
    /^CE.*\n\n.*__lg from GCC's library/,
  );
  expect(await onSample('a.cpp', `${source})(`)).toMatch(/^CE.*\n\na\.cpp/);
});
