// Preloaded into the executable, so that it says whether V8 took its saved bytecode. With `?other`, it runs as another Node.

import vm from 'node:vm';

if (import.meta.url.endsWith('?other')) Object.defineProperty(process, 'version', { value: 'v99.0.0' });
vm.Script = class extends vm.Script {
  constructor(...all) {
    super(...all);
    console.error(this.cachedDataRejected === false ? 'taken' : 'refused');
  }
};
