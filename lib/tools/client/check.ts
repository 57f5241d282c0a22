import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import tar from 'tar-stream';
import { errorOf } from '../../base/thrown.ts';
import type { Result } from '../../batch/grading/result.ts';
import { SAMPLES } from '../../core/suite/samples.ts';
import { newCheckFolder, removeCheck } from '../../service/pipeline/check-folder.ts';
import { answerKey } from '../../service/pipeline/keys.ts';
import { reportFolder } from '../../service/regrade/report-keys.ts';
import { awaitResults, NoResultError } from './await-results.ts';
import type { Stack } from './connect.ts';
import type { Agents } from './proxy.ts';
import { regrade } from './regrade.ts';
import { gradedFrom } from './results.ts';
import type { OwnResult } from './shapes.ts';
import { StackError } from './stack-error.ts';
import { upload } from './upload.ts';

export interface Step {
  name: string;
  ok: boolean;
  /** The step could not be tried, which does not count as a failure. */
  skipped?: true;
  /** What went wrong, or why it was skipped. */
  message?: string;
}

/** The endpoint answers 429 when it is closed or busy. */
class ThrottledError extends Error {}

const ENDPOINT_MS = 30_000;
/** An upload that triggers no S3 event never gets a result, so it is sent again after this long. */
const RESEND_SECONDS = 10;
const WHY_WAITING = `No result has come yet. A new bucket can take about five minutes to start sending its events, so the test is uploaded again every ${RESEND_SECONDS} s. If the stack is not new, look in the upload function's log.`;

/** Proves that a stack works, in a folder of its own. */
export class Check {
  readonly #stack: Stack;
  readonly #timeout: number;
  readonly #folder = newCheckFolder();
  #reportFolder: string | undefined;
  #hasSaidWhy = false;

  constructor(stack: Stack, timeout: number) {
    this.#stack = stack;
    this.#timeout = timeout;
  }

  /**
   * Runs each step through `watch`, and yields its outcome. Any failure but the endpoint's skips the remaining steps.
   */
  async *steps(watch: (name: string, step: () => Promise<void>) => Promise<void>): AsyncGenerator<Step> {
    const steps: Record<string, () => Promise<void>> = {
      'the endpoint': () => this.#endpoint(),
      'an upload': () => this.#grades('1.in', SAMPLES['sample-1'], 'solved', '11\n'),
      'a replacement': () => this.#grades('1.in', SAMPLES['sample-2'], 'solved', '3\n'),
      'an invalid test': () => this.#grades('1.in', '2 7\n', 'invalid', undefined),
      'an archive': async () => this.#grades('2.tar.gz', await archive(), 'match', '11\n'),
      'a dry regrade': () => this.#regrades(),
    };
    for (const [name, step] of Object.entries(steps)) {
      try {
        await watch(name, step);
        yield { name, ok: true };
      } catch (error) {
        if (error instanceof StackError) throw error; // our access failed, not the stack
        const { message } = errorOf(error);
        yield error instanceof ThrottledError
          ? { name, ok: true, skipped: true, message }
          : { name, ok: false, message };
        if (name !== 'the endpoint') return;
      }
    }
  }

  cleanUp(): Promise<void> {
    return removeCheck(this.#stack, this.#folder, this.#reportFolder);
  }

  async #endpoint(): Promise<void> {
    const url = `${this.#stack.outputs.HttpApiUrl}/solve`;
    const { status, body } = await post(url, SAMPLES['sample-1'], this.#stack.settings.aws.requestHandler).catch(
      (error) => {
        throw new Error(`Could not reach ${url}. ${errorOf(error).message}`.trim());
      },
    );
    if (status === 429) {
      throw new ThrottledError('It answers 429, so it is busy, or closed by apiRate=0 or by apiDailyBudget.');
    }
    expect(`the status from ${url}`, status, 200);
    expect('the answer', JSON.parse(body).answer, 11);
  }

  async #grades(file: string, content: string | Buffer, verdict: string, answer?: string): Promise<void> {
    const { output } = this.#stack;
    const own = await this.#uploadUntilGraded(this.#folder + file, Buffer.from(content));
    const [result]: (Result | undefined)[] = (await gradedFrom(this.#stack, own)).results;
    expect('the verdict', result?.verdict, verdict);
    expect('the answer file', (await output.read(answerKey(result?.answerName ?? '')))?.text, answer);
  }

  async #uploadUntilGraded(name: string, bytes: Buffer): Promise<OwnResult> {
    const { input, settings } = this.#stack;
    for (let left = this.#timeout; left > 0; left -= RESEND_SECONDS) {
      if (left < this.#timeout && !this.#hasSaidWhy) {
        settings.user.tell(WHY_WAITING);
        this.#hasSaidWhy = true;
      }
      const etag = await upload(input, { name, size: bytes.length, open: () => Readable.from([bytes]) });
      try {
        const timeout = Math.min(left, RESEND_SECONDS);
        const [own] = await awaitResults(this.#stack, new Map([[name, etag]]), { timeout });
        return own;
      } catch (error) {
        if (!(error instanceof NoResultError)) throw error;
      }
    }
    throw new Error(`No result came in ${this.#timeout} s. Read the upload function's log.`);
  }

  async #regrades(): Promise<void> {
    const started = (run: string): void => {
      this.#reportFolder = reportFolder(run);
    };
    const request = { prefix: this.#folder, dryRun: true };
    const { complete, counts } = await regrade(this.#stack, request, { timeout: this.#timeout, started });
    const { tests, match, invalid, changed, repaired } = counts;
    const wanted = { complete: true, tests: 2, match: 1, invalid: 1, changed: 0, repaired: 0 };
    expect('the report', { complete, tests, match, invalid, changed, repaired }, wanted);
  }
}

/** Uses node:http, since `fetch` cannot use the proxy agents. */
async function post(url: string, body: string, agents: Agents): Promise<{ status?: number; body: string }> {
  const options = { method: 'POST', signal: AbortSignal.timeout(ENDPOINT_MS) };
  const request = url.startsWith('https:')
    ? https.request(url, { ...options, agent: agents.httpsAgent })
    : http.request(url, { ...options, agent: agents.httpAgent });
  const [response] = await once(request.end(body), 'response');
  return { status: response.statusCode, body: await text(response) };
}

function expect(what: string, found: unknown, wanted: unknown): void {
  const is = JSON.stringify(found) ?? 'missing';
  const shouldBe = JSON.stringify(wanted) ?? 'missing';
  if (is !== shouldBe) throw new Error(`Expected ${what} to be ${shouldBe}, but it is ${is}.`);
}

async function archive(): Promise<Buffer> {
  const pack = tar.pack();
  pack.entry({ name: '1.in' }, SAMPLES['sample-1']);
  pack.entry({ name: '1.ans' }, '11\n');
  pack.finalize();
  return gzipSync(await buffer(pack as AsyncIterable<Uint8Array>));
}
