/** What editors, build tools and package managers leave in a folder. None of it is anybody's program. */

import { anyOf } from '../../../base/patterns.ts';
import { fileOf, folderOf, foldersAbove } from '../../../batch/grading/names/family.ts';

/** A dot and a space is not hidden: a student with a single name may be listed as ". Wahyu". */
const HIDDEN_CLUTTER = /(^|\/)(\.(?! )|__MACOSX\/|Thumbs\.db$|desktop\.ini$)/;
const TOOL_FOLDER = /(^|\/)(node_modules|__pycache__|site-packages|CMakeFiles|cmake-build-[^/]*)\//;
const BY_NAME = anyOf([HIDDEN_CLUTTER, TOOL_FOLDER]);

/** A folder named "bin" or "build" may be a student's own, so it is clutter only beside its tool's project file. */
const MADE_BESIDE: [file: RegExp, folders: string[]][] = [
  [/^pyvenv\.cfg$/, ['bin', 'lib', 'lib64', 'include', 'share', 'Scripts', 'Lib', 'Include']],
  [/^(Cargo\.toml|pom\.xml)$/, ['target']],
  [/^build\.gradle(\.kts)?$/, ['build']],
  [/\.(csproj|vcxproj|sln|cbp)$/, ['bin', 'obj', 'Debug', 'Release', 'x64']],
  [/\.iml$/, ['out']],
];
/** Marker files at the top of a folder that CMake, Cargo or conda generated. */
const TOOL_MARK = /(^|\/)(CMakeCache\.txt|CACHEDIR\.TAG|conda-meta\/history)$/;

export function isClutterByName(name: string): boolean {
  return BY_NAME.test(name);
}

/** Given all the names in a tree, returns a predicate for which of them are clutter. */
export function clutterAmong(names: string[]): (name: string) => boolean {
  const all = new Set(names);
  const folders = new Set<string>();
  for (const name of names) {
    const made = MADE_BESIDE.find(([file]) => file.test(fileOf(name)))?.[1] ?? [];
    for (const each of made) folders.add(`${folderOf(name)}${each}/`);
    const marked = name.replace(TOOL_MARK, '$1');
    // CMake can also be run among the sources.
    if (marked !== name && !all.has(`${marked}CMakeLists.txt`)) folders.add(marked);
  }
  return (name) => isClutterByName(name) || foldersAbove(name).some((folder) => folders.has(folder));
}
