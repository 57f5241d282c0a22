import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, firefox } from 'playwright-core';

/** The Chromium that CHROMIUM names, or the one on PATH, kept from reaching anything but loopback. */
export function launchChromium(): Promise<Browser> {
  const quiet = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  return chromium.launch({
    executablePath: pathOf('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    args: [...quiet, '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}

/**
 * The same for FIREFOX. It is driven by WebDriver BiDi, so it need not be Playwright's own build.
 * Playwright is held at 1.64, because later ones send a command that Firefox 153 ESR does not know.
 */
export function launchFirefox(): Promise<Browser> {
  // Firefox sends all but loopback to its proxy, where nothing listens.
  const proxy = {
    http: '127.0.0.1',
    http_port: 9,
    ssl: '127.0.0.1',
    ssl_port: 9,
    type: 1,
    failover_direct: false,
    allow_bypass: false,
  };
  return firefox.launch({
    channel: 'moz-firefox',
    executablePath: pathOf('FIREFOX', ['firefox-esr', 'firefox']),
    firefoxUserPrefs: {
      ...Object.fromEntries(Object.entries(proxy).map(([name, value]) => [`network.proxy.${name}`, value])),
      'network.dns.disabled': true,
    },
  });
}

function pathOf(variable: string, names: string[]): string {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find((each) => existsSync(each));
  if (!path) throw new Error(`Install ${names[0]}, or set ${variable} to its path.`);
  return path;
}
