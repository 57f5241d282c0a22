/** False in a browser. */
export const IS_WINDOWS: boolean = globalThis.process?.platform === 'win32';
