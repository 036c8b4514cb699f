// The command runs the same with its saved bytecode, and without.

import { expect, test } from 'vitest';
import { folder, preload } from './run.js';

test.each([
  ['the Node that built it takes the bytecode', preload('trace-bytecode.js'), 'taken\n'],
  ['another Node is not offered it', preload('trace-bytecode.js?other'), ''],
  ['other flags make V8 refuse it', ['--no-opt', ...preload('trace-bytecode.js')], 'refused\n'],
])('%s', async (_, nodeArguments, stderr) => {
  const outcome = await folder({ text: 'one\ntwo\n' }).run('extract text --tail 1', '', nodeArguments);
  expect(outcome).toMatchObject({ status: 0, stdout: 'two\n', stderr });
});
