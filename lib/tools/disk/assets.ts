import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

type Asset = 'accepted.cpp' | 'validate.cpp' | 'stdc++.h' | 'supervisor.py' | 'page.html';

/**
 * The relative path works both from this file and from its chunk in dist/cli/chunks, but not from dist/cli.js, whose
 * plain `solve` needs no asset. Only the page is a build output.
 */
export function assetPath(name: Asset): string {
  const folder = name === 'page.html' ? 'dist/assets' : 'assets';
  return fileURLToPath(new URL(`../../../${folder}/${name}`, import.meta.url));
}

export function asset(name: Asset): string {
  return readFileSync(assetPath(name), 'utf8');
}
