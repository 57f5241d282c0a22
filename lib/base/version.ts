import manifest from '../../package.json' with { type: 'json' };

/** The release. Every result names it. */
export const VERSION: string = manifest.version;
