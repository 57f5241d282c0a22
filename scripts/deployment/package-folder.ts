import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { type OnReplaced, writeInto } from '../../lib/tools/disk/folder-writer.ts';
import { save } from '../../lib/tools/disk/save.ts';
import { ROOT } from '../bundle.ts';
import type { Yaml } from '../local-cloud/template.ts';
import { framework } from './framework.ts';
import type { DeployOptions } from './options.ts';
import { defaultParameters, type Parameters } from './parameters.ts';
import { settingsIn, withSettings } from './stack-settings.ts';
import { limitMemory } from './template-edits.ts';

const STATE = 'serverless-state.json';
const TEMPLATE = 'cloudformation-template-update-stack.json';
const FIRST_TEMPLATE = 'cloudformation-template-create-stack.json';
/** Ours: `{ format: 1, parameters }`, with those that were given when it was packaged. */
const GIVEN = 'late-for-work.json';

/**
 * A package in a temporary project of its own. The framework deletes and swaps the folders that it is given, and two
 * deploys from one checkout would share its .serverless. Here, what was validated is all that it can send.
 */
export class PackageFolder {
  /** The project, which is removed on exit. */
  readonly root = mkdtempSync(join(tmpdir(), 'late-for-work-deploy-'));
  readonly #folder = join(this.root, '.serverless');
  readonly #options: DeployOptions;

  constructor(options: DeployOptions) {
    this.#options = options;
    process.on('exit', () => rmSync(this.root, { recursive: true, force: true }));
    cpSync(join(ROOT, 'serverless.yml'), join(this.root, 'serverless.yml'));
  }

  /** Packages the last build. Parameters go into the compiled template, by the one way that a copied package takes too. */
  async build(): Promise<void> {
    cpSync(join(ROOT, 'dist/functions'), join(this.root, 'dist/functions'), { recursive: true });
    await framework('package', this.#options, this.root);
    const { parameters, settings } = this.#options;
    this.#write(GIVEN, { format: 1, parameters });
    this.setParameters({ ...defaultParameters(settings.stage), ...parameters });
  }

  /** @throws if it is for another stage or region. */
  copyFrom(folder: string): void {
    if (!existsSync(join(folder, STATE))) throw new Error(`"${folder}" holds no package. "npm run package" makes one.`);
    mkdirSync(this.#folder);
    const copy = (name: string): void => save(join(this.#folder, name), readFileSync(join(folder, name)));
    for (const name of [STATE, TEMPLATE, FIRST_TEMPLATE]) copy(name);
    if (existsSync(join(folder, GIVEN))) copy(GIVEN);
    for (const path of this.zips().values()) copy(basename(path));

    const { stage, aws } = this.#options.settings;
    const state = this.#read(STATE);
    const packaged = `${state.package.artifactDirectoryName.split('/')[2]} in ${state.service.provider.region}`;
    if (packaged !== `${stage} in ${aws.region}`) {
      throw new Error(`That package is for the stage ${packaged}, not ${stage} in ${aws.region}.`);
    }
  }

  copyTo(folder: string, onReplaced: OnReplaced): Promise<void> {
    const names = readdirSync(this.#folder);
    return writeInto(
      folder,
      new Map(names.map((name) => [join(folder, name), readFileSync(join(this.#folder, name))])),
      onReplaced,
    );
  }

  /** Each function's zip, by its key in serverless.yml. */
  zips(): Map<string, string> {
    return new Map(Object.keys(this.#read(STATE).service.functions).map((id) => [id, join(this.#folder, `${id}.zip`)]));
  }

  /** The parameters that were given to `npm run package`. Release 0.2.0 kept no record, so there they are those that are not defaults. */
  givenParameters(): Parameters {
    if (existsSync(join(this.#folder, GIVEN))) return this.#read(GIVEN).parameters;
    const { stage } = this.#options.settings;
    const defaults: Parameters = { ...defaultParameters(stage), apiRate: '50' };
    const settings = Object.entries(settingsIn(this.#read(TEMPLATE), stage) ?? {});
    return Object.fromEntries(settings.filter(([name, value]) => value !== defaults[name]));
  }

  setParameters(parameters: Parameters): void {
    const template = withSettings(this.#read(TEMPLATE), this.#options.settings.stage, parameters);
    limitMemory(template, this.#read(STATE).service.functions, parameters.memoryLimit);
    this.#setTemplate(template);
  }

  template(): Yaml {
    return this.#read(TEMPLATE);
  }

  editTemplate(edit: (template: Yaml) => void): void {
    const template = this.template();
    edit(template);
    this.#setTemplate(template);
  }

  /** Where it goes in the framework's bucket. */
  folderInBucket(): string {
    return this.#read(STATE).package.artifactDirectoryName;
  }

  /** @throws if AWS's validator finds an error in the template. */
  async validate(): Promise<void> {
    const errors = await templateErrors(join(this.#folder, TEMPLATE));
    for (const error of errors) console.error(error);
    if (errors.length > 0) throw new Error("AWS's template validator found the errors above.");
    console.log("AWS's template validator finds no error in the template.");
  }

  /** Dates the package now. The framework keeps the five newest in its bucket, and would delete an old one at once. */
  renew(): void {
    const state = this.#read(STATE);
    const old: string = state.package.artifactDirectoryName;
    const now = new Date();
    const renewed = old.replace(/[^/]*$/, `${now.getTime()}-${now.toISOString()}`);
    this.#write(STATE, { ...state, package: { ...state.package, artifactDirectoryName: renewed } });
    this.#setTemplate(JSON.parse(JSON.stringify(this.#read(TEMPLATE)).replaceAll(old, renewed)));
  }

  deploy(): Promise<void> {
    const state = this.#read(STATE);
    for (const [id, path] of this.zips()) state.service.functions[id].package.artifact = path;
    this.#write(STATE, state);
    return framework('deploy', this.#options, this.root);
  }

  /** The framework sends the copy that is in its state, and the validator reads the file. */
  #setTemplate(template: Yaml): void {
    const state = this.#read(STATE);
    state.service.provider.compiledCloudFormationTemplate = template;
    this.#write(STATE, state);
    this.#write(TEMPLATE, template);
  }

  #read(name: string): Yaml {
    return JSON.parse(readFileSync(join(this.#folder, name), 'utf8'));
  }

  #write(name: string, document: object): void {
    save(join(this.#folder, name), JSON.stringify(document, null, this.#options.minify ? 0 : 2));
  }
}

/** What AWS's own validator calls errors in a packaged template. */
async function templateErrors(file: string): Promise<string[]> {
  // The validator is WebAssembly that runs once, so optimising it costs more than it saves.
  setFlagsFromString('--liftoff-only');
  const { CompositeEngine, TemplateContent } = await import('@aws/cloudformation-validate');
  const { diagnostics } = new CompositeEngine().validateTemplate(new TemplateContent(readFileSync(file, 'utf8')));
  const errors = diagnostics.filter(({ severity }) => severity === 'ERROR' || severity === 'FATAL');
  return errors.map(({ ruleId, message }) => `${ruleId}: ${message}`);
}
