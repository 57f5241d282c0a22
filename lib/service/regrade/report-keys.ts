export const REPORTS = 'regrades/';
export const LATEST = 'regrades/latest.json';
/** The same for runs of the whole bucket that were not dry runs. */
export const LATEST_FULL = 'regrades/latest-full.json';

export function reportFolder(run: string): string {
  return `${REPORTS}${run}/`;
}

export function reportKey(run: string, extension: 'json' | 'csv' | 'html' = 'json'): string {
  return `${reportFolder(run)}report.${extension}`;
}
