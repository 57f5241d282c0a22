import { together } from '../../base/concurrency.ts';
import { firstIndexWhere } from '../../base/lists.ts';
import { familyOf, partsOf, shapeOf } from '../../batch/grading/names/family.ts';
import { byKey, casesOf } from '../../batch/grading/names/letter-case.ts';
import type { Bucket, Listed, Page } from '../storage/bucket.ts';
import { commonPrefix, firstFrom } from './listing.ts';
import { justBefore, Spellings } from './spellings.ts';

const OWN_PAGE_SIZE = 32;
const SHARED_PAGE_SIZE = 1000;

/** Where a page of a listing begins. */
export interface PageStart {
  prefix: string;
  after: string;
}

/**
 * Finds the objects of a key's family. A family has too many spellings to ask for each, and its folder
 * may be huge, so this lists a page from the first spelling, then jumps to the next that the page did not cover.
 * The number of requests depends on the names, not on the folder's size. Pages are cached: make a new Finder for a
 * fresh listing.
 *
 * For example, take "r/test7.in" in a folder of test1.in to test9999.in with their answers, and pages of 32 keys.
 *
 * 1. The first spelling in key order begins "r/TEST7". Nothing is stored there, so its page shows what comes next:
 *    test1.ans, test1.in, test10.ans and so on. That rules out every spelling with a capital T.
 * 2. The first spelling after that page's last key begins "r/test7". Its page starts with test7.ans and test7.in,
 *    which are the family, and goes on to test70.ans, which is not.
 * 3. The search goes on like that until no spelling is left, or no key. It never lists the thousands in between.
 */
export class Finder {
  readonly #bucket: Bucket;
  readonly #pageSize: number;
  readonly #prefix: string | undefined;
  /** By prefix, and then in the order of where they end. */
  readonly #pages = new Map<string, (Page & PageStart)[]>();
  readonly #used = new Set<PageStart>();
  #turn: Promise<unknown> = Promise.resolve();

  /** Pass `keys` to find many families: it then lists large pages under their common prefix, and shares them. */
  constructor(bucket: Bucket, keys?: string[], pageSize = keys ? SHARED_PAGE_SIZE : OWN_PAGE_SIZE) {
    this.#bucket = bucket;
    this.#pageSize = pageSize;
    this.#prefix = keys?.length ? commonPrefix(keys.map((key) => partsOf(key).base).sort(byKey)) : undefined;
  }

  /** Prefetches these pages in parallel. */
  async fetch(starts: PageStart[]): Promise<this> {
    const pages = await together(...starts.map((start) => this.#list(start)));
    for (const page of pages) this.#remember(page);
    return this;
  }

  pagesUsed(): PageStart[] {
    return [...this.#used].map(({ prefix, after }) => ({ prefix, after }));
  }

  /** Searches run one at a time, so that each can reuse the pages of earlier ones. */
  find(key: string): Promise<Listed[]> {
    const found = this.#turn.then(() => this.#search(key));
    this.#turn = found.catch(() => {});
    return found;
  }

  async #search(key: string): Promise<Listed[]> {
    const family = familyOf(key);
    const shape = shapeOf(key);
    const spellings = new Spellings(shape);
    const found: Listed[] = [];
    for (let next = spellings.firstAfter(''); next !== undefined; ) {
      const page = await this.#pageWith(this.#prefix ?? shape.base, next);
      const { objects } = page;
      this.#used.add(page);
      // The page shows all from `next` to its last key. Within it, the search jumps as it does between pages.
      for (let at = firstFrom(objects, next); at < objects.length; at = firstFrom(objects, next)) {
        const object = objects[at];
        if (!object.key.startsWith(shape.base)) return found;
        if (spellings.has(object.key) && familyOf(object.key) === family) found.push(object);
        next = spellings.firstAfter(object.key);
        if (next === undefined) return found;
      }
      if (!page.more) break;
    }
    return found;
  }

  /** A page that shows whether `key` exists, or else one that ends just before it. */
  async #pageWith(prefix: string, key: string): Promise<Page & PageStart> {
    const pages = this.#pages.get(prefix) ?? [];
    const first = firstIndexWhere(pages, (page) => reaches(page, key));
    for (let at = first; at < pages.length; at++) {
      if (byKey(pages[at].after, key) < 0) return pages[at];
    }
    const passed = first > 0 ? lastKeyOf(pages[first - 1]) : '';
    const after = byKey(passed, justBefore(key)) > 0 ? passed : justBefore(key);
    return this.#remember(await this.#list({ prefix, after }));
  }

  async #list({ prefix, after }: PageStart): Promise<Page & PageStart> {
    return { ...(await this.#bucket.page(prefix, after, this.#pageSize)), prefix, after };
  }

  #remember(page: Page & PageStart): Page & PageStart {
    const pages = this.#pages.get(page.prefix) ?? [];
    const at = page.more ? firstIndexWhere(pages, (each) => reaches(each, lastKeyOf(page))) : pages.length;
    this.#pages.set(page.prefix, pages.toSpliced(at, 0, page));
    return page;
  }
}

/**
 * The pages that a search will most likely need. In a large folder, "test7" sorts far from "TEST7", so a name that
 * starts with a letter needs a page at its own spelling, and one for the spellings after that.
 */
export function likelyPages(key: string): PageStart[] {
  const { base, texts } = partsOf(key);
  const spellings = new Spellings(shapeOf(key));
  const starts = [spellings.firstAfter('')];
  if (texts.length === 1 && casesOf([...texts[0]][0]).length > 1) {
    starts.push(base + texts[0], spellings.firstAfter(`${base}${texts[0]}/`));
  }
  return [...new Set(starts)].flatMap((start) => (start ? { prefix: base, after: justBefore(start) } : []));
}

/** Whether a page ends no earlier than `key`. */
function reaches(page: Page, key: string): boolean {
  return !page.more || byKey(key, lastKeyOf(page)) <= 0;
}

function lastKeyOf({ objects }: Page): string {
  return objects[objects.length - 1].key;
}
