import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { groupBy } from '../../../base/lists.ts';
import { asset } from '../../disk/assets.ts';
import type { ProgramFile } from '../finding/program-files.ts';
import type { TemporaryFolder } from '../running/temporary-folder.ts';
import { CPP, CPP_COMPILER } from './languages.ts';
import { textIfReadable } from './source-text.ts';

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const LIBRARY_INCLUDE = /^#\s*include\s*<([^>]+)>$/;
/** What only GCC's library has. */
const GNU_ONLY = /\b(__gcd|__lg|__gnu_\w+|_Find_first|_Find_next)\b|<(ext|tr[12])\/[\w/.]+>|<bits\/extc\+\+\.h>/;
const NEEDS_GNU_LIBRARY = '#include <cstddef>\n#ifndef __GLIBCXX__\n#error\n#endif\n';
const WHOLE_LIBRARY = 'bits/stdc++.h';
/** Precompiling headers costs about as much as it saves on three programs. */
const FEWEST_TO_SHARE = 4;

/** Precompiles the leading includes that many C++ programs share, since those are most of the compiler's work. */
export class Headers {
  /** The folder of precompiled headers. Every compiler may read it. */
  readonly home: string;
  readonly #folder: TemporaryFolder;
  readonly #compile: (words: string[]) => Promise<boolean>;
  readonly #shared = new Map<ProgramFile, string>();
  readonly #compiled = new Map<string, Promise<string[]>>();
  #fallback: string[] | undefined;

  /** `compile` runs the compiler, and returns whether it succeeded. */
  constructor(folder: TemporaryFolder, files: ProgramFile[], compile: (words: string[]) => Promise<boolean>) {
    this.#folder = folder;
    this.home = folder.makeFolder();
    this.#compile = compile;
    for (const [includes, sharers] of groupBy(files, leadingIncludes)) {
      if (includes === '' || sharers.length < FEWEST_TO_SHARE) continue;
      for (const file of sharers) this.#shared.set(file, includes);
    }
  }

  async flagsFor(file: ProgramFile): Promise<string[]> {
    if (file.language !== CPP) return [];
    const includes = this.#shared.get(file);
    if (includes === undefined) return this.#fallbackFlags();
    const compiled = this.#compiled.get(includes) ?? this.#precompile(includes);
    this.#compiled.set(includes, compiled);
    return [...this.#fallbackFlags(), ...(await compiled)];
  }

  /** Returns advice if the program needs GCC's library, and this compiler lacks it. */
  async adviceOn(file: ProgramFile): Promise<string | undefined> {
    const used = file.language === CPP && GNU_ONLY.exec(textIfReadable(file.path).replace(COMMENT, ''))?.[0];
    if (!used) return undefined;
    const probe = this.#folder.write(NEEDS_GNU_LIBRARY, this.#newPath());
    if (await this.#compile([...CPP_COMPILER, '-fsyntax-only', '-x', 'c++', probe])) return undefined;
    return `The program uses ${used} from GCC's library, and this compiler has another library. Set CXX to a real g++ to judge it as most judges would.`;
  }

  #newPath(): string {
    return join(this.home, basename(this.#folder.newPath()));
  }

  /** Our own <bits/stdc++.h>, which is found only where the library has none. */
  #fallbackFlags(): string[] {
    if (!this.#fallback) {
      const folder = this.#newPath();
      this.#folder.write(asset('stdc++.h'), join(folder, WHOLE_LIBRARY));
      this.#fallback = ['-idirafter', folder];
    }
    return this.#fallback;
  }

  /** Returns no flags on failure, so that each program's own build reports the error. */
  async #precompile(includes: string): Promise<string[]> {
    const header = this.#folder.write(includes, `${this.#newPath()}.h`);
    const compiled = `${header}.gch`;
    if (await this.#compile([...CPP_COMPILER, ...this.#fallbackFlags(), '-x', 'c++-header', header, '-o', compiled])) {
      return ['-include', header];
    }
    rmSync(compiled, { force: true });
    return [];
  }
}

/** The standard headers that a program includes before anything else, which are safe to precompile. */
function leadingIncludes({ path, language }: ProgramFile): string {
  if (language !== CPP) return '';
  let includes = '';
  const code = textIfReadable(path).replace(COMMENT, '').trim();
  for (const line of code.split(/\s*\n\s*/)) {
    const name = LIBRARY_INCLUDE.exec(line)?.[1];
    if (name === undefined) break;
    includes += `#include <${name}>\n`;
    if (name === WHOLE_LIBRARY) break;
  }
  return includes;
}
