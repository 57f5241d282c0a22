import { join, resolve } from 'node:path';
import { IS_WINDOWS } from '../../../base/platform.ts';
import { MiB } from '../../../core/input/limits.ts';
import { stackAllowed } from '../running/stack.ts';
import { javaFileName, mainClassOf } from './java.ts';
import { commandIn, flagsIn, usualPython } from './settings.ts';

/** A source file, copied into a folder of its own. */
export interface Source {
  folder: string;
  name: string;
  text: string;
  /** The copy. */
  path: string;
  /** The folder of the original. */
  home: string;
  /** The copies of a student's other files that are compiled with it. */
  others: string[];
  megabytes: number;
  /** The path of a Node whose stack can be that large. */
  node(): string;
  /** For a C or C++ compiler, to find a student's headers and those that we supply. */
  headerFlags: string[];
}

export interface Language {
  name: string;
  extensions: string[];
  /** A valid program, to tell a broken compiler from a program that does not compile. */
  sample: string;
  /** Matches the entry point, such as `main`. Scripting languages have none, since any script can be run. */
  entryPoint?: RegExp;
  /** Whether a student's other source files are passed to the compiler too. Otherwise the program imports them. */
  isLinked?: boolean;
  /** Environment variables that it needs, even in the sandbox. */
  variables?: string[];
  /** The variable that names its compiler's cache. */
  cacheVariable?: string;
  /** Returns the name that the file must have, if the language requires one. */
  rename?(text: string): string | undefined;
  /** Whether the compiler can read this file as it is, though it is not UTF-8. */
  takesAnyBytes?(text: string): boolean;
  /** The command that compiles or syntax-checks it. Runs in the user's folder, so relative paths in settings work. */
  build(source: Source): string[];
  buildVariables?: Record<string, string>;
  /** The command that runs it, in the copy's folder. `printed` is the build's standard output. */
  run(source: Source, printed: string): string[];
  /** Variables for a run. Without `heapMegabytes`, memory is not limited. */
  runVariables?(stackMegabytes: number, heapMegabytes?: number): Record<string, string>;
  /** Memory that the runtime takes for itself, on top of the limit. */
  runtimeMegabytes?: number;
}

/** The name of a native compiler's output. */
export const BINARY: string = IS_WINDOWS ? 'solution.exe' : 'solution';

/** Checks the syntax, and prints the real interpreter's path, since a version manager's shim is slow to start. */
const PYTHON_CHECK = [
  'import sys',
  'sys.tracebacklimit = 0',
  "compile(open(sys.argv[1], 'rb').read(), sys.argv[1], 'exec')",
  'sys.stdout.buffer.write(sys.executable.encode())',
].join('; ');

/** Most JavaScript that is written for a judge reads /dev/stdin, which Windows lacks. */
const WITH_DEV_STDIN = `import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
const { readFileSync } = fs;
fs.readFileSync = (path, options) => readFileSync(path === '/dev/stdin' ? 0 : path, options);
syncBuiltinESMExports();`;

function compilerFor(compiler: string[], standard: string, flags: string[]): string[] {
  // A sanitizer needs -g to name a line. It would slow every other build.
  const debugging = flags.some((flag) => flag.startsWith('-fsanitize')) ? ['-g'] : [];
  return [...compiler, '-O2', `-std=${standard}`, '-DONLINE_JUDGE', ...debugging, ...flags];
}

const C_COMPILER = compilerFor(commandIn('CC') ?? ['gcc'], 'gnu17', flagsIn('CFLAGS'));
export const CPP_COMPILER = compilerFor(commandIn('CXX') ?? ['g++'], 'gnu++20', flagsIn('CXXFLAGS'));

function likeC(compiler: string[], kind: string): Omit<Language, 'name' | 'extensions'> {
  return {
    sample: '#include <stdio.h>\nint main(void) { return puts("") < 0; }\n',
    entryPoint: /\bmain\s*\(/,
    isLinked: true,
    variables: ['CPATH', 'C_INCLUDE_PATH', 'CPLUS_INCLUDE_PATH', 'LIBRARY_PATH', 'ASAN_OPTIONS', 'UBSAN_OPTIONS'],
    takesAnyBytes: () => true,
    build: ({ path, others, folder, home, headerFlags }) => [
      ...compiler,
      ...headerFlags,
      `-ffile-prefix-map=${folder}/=`,
      ...['-iquote', home, '-o', join(folder, BINARY), '-x', kind, path, ...others, '-lm'],
    ],
    run: () => [`./${BINARY}`],
  };
}

export const CPP: Language = {
  name: 'C++',
  extensions: ['.cpp', '.cc', '.cxx', '.c++', '.C'],
  ...likeC(CPP_COMPILER, 'c++'),
};

export const JAVA: Language = {
  name: 'Java',
  extensions: ['.java'],
  sample: 'class Sample {}\n',
  entryPoint: /\bvoid\s+main\s*\(/,
  isLinked: true,
  variables: ['JAVA_HOME'],
  rename: javaFileName,
  build: ({ path, others, folder }) => ['javac', '-encoding', 'UTF-8', '-cp', folder, '-d', folder, path, ...others],
  run: ({ folder, name, text }) => ['java', '-cp', '.', mainClassOf(folder, name, text)],
  runVariables: javaSettings,
  runtimeMegabytes: 96,
};

export const LANGUAGES: Language[] = [
  { name: 'C', extensions: ['.c'], ...likeC(C_COMPILER, 'c') },
  CPP,
  {
    name: 'Rust',
    extensions: ['.rs'],
    sample: 'fn main() {}\n',
    entryPoint: /\bfn\s+main\s*\(/,
    variables: ['RUSTUP_HOME', 'RUSTUP_TOOLCHAIN', 'CARGO_HOME'],
    build: ({ path, folder }) => [
      'rustc',
      '-O',
      '--edition=2021',
      '--cfg',
      'ONLINE_JUDGE',
      `--remap-path-prefix=${folder}=`,
      '--crate-name=solution',
      '-o',
      join(folder, BINARY),
      path,
    ],
    run: () => [`./${BINARY}`],
  },
  {
    name: 'Go',
    extensions: ['.go'],
    sample: 'package main\nfunc main() {}\n',
    entryPoint: /\bfunc\s+main\s*\(/,
    isLinked: true,
    variables: ['GOROOT', 'GOPATH', 'GOFLAGS'],
    cacheVariable: 'GOCACHE',
    // Go ignores files named like "_a.go" or "a_test.go".
    rename: () => 'main.go',
    build: ({ path, others, folder }) => [
      'go',
      'build',
      '-tags',
      'ONLINE_JUDGE',
      '-o',
      join(folder, BINARY),
      path,
      ...others,
    ],
    buildVariables: { GO111MODULE: 'off' },
    run: () => [`./${BINARY}`],
    runVariables: (_, heap): Record<string, string> => (heap ? { GOMEMLIMIT: `${Math.floor(0.9 * heap)}MiB` } : {}),
  },
  JAVA,
  {
    name: 'Kotlin',
    extensions: ['.kt'],
    sample: 'fun main() {}\n',
    entryPoint: /\bfun\s+main\s*\(/,
    isLinked: true,
    variables: ['JAVA_HOME', 'KOTLIN_HOME'],
    rename: () => 'Main.kt',
    build: ({ path, others, folder }) => [
      'kotlinc',
      path,
      ...others,
      '-include-runtime',
      '-d',
      join(folder, 'Main.jar'),
    ],
    run: () => ['java', '-jar', 'Main.jar'],
    runVariables: javaSettings,
    runtimeMegabytes: 96,
  },
  {
    name: 'C#',
    extensions: ['.cs'],
    sample: 'class Sample { static void Main() {} }\n',
    entryPoint: /\bMain\s*\(/,
    isLinked: true,
    variables: ['MONO_PATH'],
    build: ({ path, others, folder }) => [
      ...['mcs', '-optimize+', '-define:ONLINE_JUDGE', '-codepage:utf8', '-reference:System.Numerics'],
      `-out:${join(folder, 'Main.exe')}`,
      path,
      ...others,
    ],
    // The compiler takes a comma or a star in a file's name for a list.
    rename: () => 'Main.cs',
    run: () => ['mono', 'Main.exe'],
    runtimeMegabytes: 96,
  },
  {
    name: 'Python',
    extensions: ['.py'],
    sample: '(needs_python_3_8_or_later := True)\n',
    variables: ['PYTHONPATH', 'PYTHONHOME', 'PYENV_ROOT', 'PYENV_VERSION', 'VIRTUAL_ENV'],
    takesAnyBytes: (text) => /^(.*\r?\n)?[ \t]*#.*coding[:=](?!\s*utf)/i.test(text),
    build: ({ path }) => [...(commandIn('PYTHON') ?? [usualPython()]), '-I', '-c', PYTHON_CHECK, path],
    run: ({ name }, printed) => [...pythonFor(printed.trim()), `./${name}`],
  },
  {
    name: 'JavaScript',
    extensions: ['.js', '.cjs', '.mjs'],
    sample: '',
    build: ({ path }) => [process.execPath, '--check', path],
    run: ({ name, megabytes, node }) => [
      node(),
      `--stack-size=${Math.floor((0.9 * stackAllowed(megabytes * MiB)) / 1024)}`,
      `--max-old-space-size=${megabytes}`,
      ...(IS_WINDOWS ? ['--import', `data:text/javascript,${encodeURIComponent(WITH_DEV_STDIN)}`] : []),
      `./${name}`,
    ],
    runtimeMegabytes: 96,
  },
];

export function languageOf(extension: string): Language | undefined {
  const withExtension = (wanted: string) => LANGUAGES.find(({ extensions }) => extensions.includes(wanted));
  return withExtension(extension) ?? withExtension(extension.toLowerCase());
}

/** With flags or a wrapper, PYTHON is run as it was given. */
function pythonFor(interpreter: string): string[] {
  const [first, ...rest] = commandIn('PYTHON') ?? [];
  if (rest.length === 0) return [interpreter];
  return [/[/\\]/.test(first) ? resolve(first) : first, ...rest];
}

/** Java sizes its own stack and heap. It reads this variable however it is started. */
function javaSettings(stackMegabytes: number, heapMegabytes?: number): Record<string, string> {
  const heap = heapMegabytes === undefined ? [] : [`-Xmx${heapMegabytes}m`];
  const options = [
    `-Xss${Math.min(stackMegabytes, 1024)}m`,
    '-XX:StackReservedPages=0', // or an overflow makes Java scan the whole stack, costing seconds and gigabytes
    ...heap,
    '-DONLINE_JUDGE=true',
    '-XX:-UsePerfData', // whose warning about a full disk would go to standard output
    process.env.JDK_JAVA_OPTIONS ?? '',
  ];
  return { JDK_JAVA_OPTIONS: options.join(' ').trim() };
}
