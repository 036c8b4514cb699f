// Runs once before the runtime tests: packs the last build, and installs that tarball as a user would.

import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, removeFolder, run, temporaryFolder } from './processes.js';

export default async function install({ provide }) {
  const folder = await temporaryFolder();
  const packed = await run(ROOT, 'npm', ['pack', '--ignore-scripts', '--pack-destination', folder]);
  const tarball = join(folder, packed.trim());
  const installed = join(folder, 'user');
  await mkdir(installed);
  await writeFile(join(installed, 'package.json'), '{ "private": true, "type": "module" }\n');
  await run(installed, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', tarball]);
  provide('tarball', tarball);
  provide('installed', installed);
  return () => removeFolder(folder);
}
