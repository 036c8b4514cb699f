// Starts the Chromium that is installed on this computer, for the browser tests. Playwright downloads none.

import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { chromium } from 'playwright-core';

const USUAL_NAMES = ['chromium', 'chromium-browser'];

/** The tests talk to loopback only, so Chromium's own calls home are turned off. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-breakpad',
  '--disable-domain-reliability',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findChromium() {
  const names = process.env.CHROMIUM ? [process.env.CHROMIUM] : USUAL_NAMES;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const path = names
    .flatMap((name) => (/[\\/]/.test(name) ? [resolve(name)] : folders.map((folder) => resolve(folder, name))))
    .find(isExecutable);
  if (!path) throw new Error(`found no ${names.join(' or ')}: install Chromium, or set CHROMIUM to its path`);
  return path;
}

/** A headless Playwright `Browser`: the one that CHROMIUM names, by path or by command, or else the one on PATH. */
export async function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: FLAGS });
}

/** The same with a profile on the disk, as a Playwright `BrowserContext`. Without one, a site's files stay in memory. */
export async function launchChromiumIn(profile) {
  return chromium.launchPersistentContext(profile, { executablePath: findChromium(), args: FLAGS });
}
