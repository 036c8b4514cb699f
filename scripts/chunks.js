// Divides the library among the package's files, so that importing one function loads little else.
//
// A bundler that splits code, as esbuild does, moves whole files between its chunks. So two modules share a file only if
// they have the same uses. A use is a module that an entry exports from, or one that is imported on demand.

import { basename, resolve } from 'node:path';

/**
 * For each module that the entries reach, its uses.
 * @param {string[]} entries
 * @param {import('rollup').GetModuleInfo} infoOf
 */
function usesOfModules(entries, infoOf) {
  const uses = new Set(entries.flatMap((entry) => infoOf(resolve(entry))?.importedIds ?? []));
  /** @type {Map<string, string>} */
  const usesOf = new Map();
  for (const use of uses) {
    const reached = new Set([use]);
    for (const id of reached) {
      usesOf.set(id, `${usesOf.get(id) ?? ''}${use}\n`);
      for (const imported of infoOf(id)?.importedIds ?? []) reached.add(imported);
      for (const onDemand of infoOf(id)?.dynamicallyImportedIds ?? []) uses.add(onDemand);
    }
  }
  return usesOf;
}

/**
 * What these entries do not reach is left to rollup.
 * @param {string[]} entries
 * @returns {import('rollup').GetManualChunk}
 */
export function chunkByUse(entries) {
  /** @type {Map<string, string> | undefined} */
  let usesOf;
  /** @type {Map<string, string>} */
  const names = new Map();
  return (id, { getModuleInfo }) => {
    usesOf ??= usesOfModules(entries, getModuleInfo);
    const uses = usesOf.get(id);
    if (uses === undefined) return undefined;
    if (!names.has(uses)) {
      const stem = basename(id, '.js');
      let name = stem;
      for (let i = 2; [...names.values()].includes(name); i++) name = `${stem}${i}`;
      names.set(uses, name);
    }
    return names.get(uses);
  };
}

/**
 * Puts these modules and all that they import at once in one file, and leaves the rest to rollup.
 * @param {string} name
 * @param {string[]} modules
 * @returns {import('rollup').GetManualChunk}
 */
export function chunkTogether(name, modules) {
  /** @type {Set<string> | undefined} */
  let reached;
  return (id, { getModuleInfo }) => {
    if (!reached) {
      reached = new Set(modules.map((path) => resolve(path)));
      for (const from of reached) for (const imported of getModuleInfo(from)?.importedIds ?? []) reached.add(imported);
    }
    // The executable answers `--version` without the rest.
    return reached.has(id) && !id.endsWith('version.js') ? name : undefined;
  };
}

/**
 * Turns each `import()` of a relative path into a static import. Jest refuses the one in CommonJS, and may have reset
 * its modules before a late `require`. An edge worker is deployed whole, so it has nothing to gain.
 * @type {import('rollup').Plugin}
 */
export const importEagerly = {
  name: 'import-eagerly',
  transform(source) {
    let imports = '';
    const code = source.replace(/\bimport\(('\.[^']*')\)/g, (_, specifier, offset) => {
      imports += `import * as eager${offset} from ${specifier};\n`;
      return `Promise.resolve(eager${offset})`;
    });
    return imports + code;
  },
};
