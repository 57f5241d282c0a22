/** What a file is, by its name. */
import { extname } from 'node:path';
import { anyOf } from '../../../base/patterns.ts';
import { languageOf } from '../building/languages.ts';

const HEADER = /\.(h|hh|hpp|hxx|inc|inl|tpp)$/i;

const DOCUMENT = /\.(md|txt|rst|tex|rtf|pdf|docx?|odt|pages|pptx?|xlsx?|ods|html?|css|png|jpe?g|gif|svg|bmp|heic|mp4)$/;
const DATA = /\.(in|inp|ans|out|a|dat|expected|csv|tsv|json|xml|ya?ml|log|gz)$/;
const PROJECT_FILE =
  /\.(toml|lock|ini|cfg|conf|config|properties|gradle|gradle\.kts|cmake|mk|mod|sum|iml|sln|\w*proj|filters|user|cbp|layout|depend|sh|bat|cmd|ps1)$/;
const LEFT_BY_TOOL = /\.(bak|orig|swp|o|obj|d|class|jar|pyc|exe|dll|so|pdb)$/;
/** "Makefile" and "a.py~". */
const NO_EXTENSION = /(?<!\.\w+)$/;
const NOT_CODE = anyOf([DOCUMENT, DATA, PROJECT_FILE, LEFT_BY_TOOL, NO_EXTENSION], 'i');

/** Whether it is in a language that we judge. */
export function isSource(name: string): boolean {
  return languageOf(extname(name)) !== undefined;
}

export function isSourceOrHeader(name: string): boolean {
  return isSource(name) || HEADER.test(name);
}

/** Languages cannot all be listed, so any file that is not of a known kind may be code. */
export function mayBeOtherLanguage(name: string): boolean {
  return !isSourceOrHeader(name) && !NOT_CODE.test(name);
}
