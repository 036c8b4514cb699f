// The scenario for CommonJS.

const lzslice = require('lzslice');
const decoder = require('lzslice/decompress');

import('./scenario.js').then(async ({ runScenario }) => {
  console.log(JSON.stringify(await runScenario(lzslice, decoder)));
});
