// Puts commander into the command's bundle. Loading its seven files, and the modules for child processes that it never
// starts here, would take a third as long as starting Node.

import { readFileSync } from 'node:fs';
import { minifySync } from 'vite';

const FOLDER = 'node_modules/commander';

/** @param {string} id */
export const isCommander = (id) => id.includes(FOLDER);

export const COMMANDER_NOTICE = `/*! Includes commander.\n\n${readFileSync(`${FOLDER}/LICENSE`, 'utf8')}*/`;

const EAGER = "import childProcess from 'node:child_process';";
const LAZY =
  "const childProcess = { spawn: (...all) => process.getBuiltinModule('node:child_process').spawn(...all) };";

/** @type {import('rollup').Plugin} */
export const trimCommander = {
  name: 'trim-commander',
  transform(source, id) {
    if (!isCommander(id)) return null;
    if (id.endsWith('lib/command.js') && !source.includes(EAGER))
      this.error(`commander has changed: found no ${EAGER}`);
    return minifySync(id, source.replace(EAGER, LAZY), {
      mangle: false,
      compress: false,
      codegen: { removeWhitespace: false },
    }).code;
  },
};
