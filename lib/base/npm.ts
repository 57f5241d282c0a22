/** `npm run NAME --dry-run` keeps that flag for itself, and tells the script of it only through the environment. */
export function isNpmDryRun(): boolean {
  return process.env.npm_config_dry_run === 'true';
}
