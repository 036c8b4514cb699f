// Drives the tabs of the installed Firefox by its own protocol, Marionette, since Playwright needs a build of its own.

import { once } from 'node:events';
import { connect } from 'node:net';
import { startFirefox } from './support/browsers.js';

/** Gives a function that sends a command. A message is its length in bytes, a colon, and JSON. One is sent at a time. */
async function connectTo(port) {
  const socket = connect(port, '127.0.0.1');
  const chunks = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  async function receive() {
    for (;;) {
      const start = unread.indexOf(':') + 1;
      const end = start + Number.parseInt(unread.subarray(0, start), 10);
      if (end <= unread.length) {
        const message = JSON.parse(unread.subarray(start, end));
        unread = unread.subarray(end);
        return message;
      }
      const { done, value } = await chunks.next();
      if (done) throw new Error('Firefox has closed the connection');
      unread = Buffer.concat([unread, value]);
    }
  }
  await once(socket, 'connect');
  await receive();
  let sent = 0;
  return async (command, parameters = {}) => {
    const message = JSON.stringify([0, ++sent, command, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, id, error, result] = await receive();
    if (id !== sent) throw new Error(`${command} was sent before the last command had been answered`);
    if (error) throw new Error(`${command}: ${error.message}`);
    return result;
  };
}

/** For the pages at `url`. It has as much of a Playwright `BrowserContext` as the tests use, and `kill`. */
export async function driveFirefox(profile, url, settings) {
  const program = await startFirefox(profile, url, ['--marionette'], { 'marionette.port': 0, ...settings });
  const [, port] = await program.waitFor(/Listening on port (\d+)/);
  const send = await connectTo(Number(port));
  await send('WebDriver:NewSession', { timeouts: { script: 100_000 } });
  const { value: first } = await send('WebDriver:GetWindowHandle');
  const inTab = (handle, command, parameters) =>
    send('WebDriver:SwitchToWindow', { handle }).then(() => send(`WebDriver:${command}`, parameters));
  return {
    async newPage() {
      const { handle } = await inTab(first, 'NewWindow', { type: 'tab' });
      const script = 'return Promise.resolve(window.eval(arguments[0])).then((value) => JSON.stringify([value]))';
      let closing;
      return {
        goto: (url) => inTab(handle, 'Navigate', { url }),
        reload: () => inTab(handle, 'Refresh'),
        evaluate: async (source) =>
          JSON.parse((await inTab(handle, 'ExecuteScript', { script, args: [source] })).value)[0],
        close: () => (closing ??= inTab(handle, 'CloseWindow')),
      };
    },
    kill: () => program.stop(),
    async close() {
      await send('Marionette:Quit').catch(() => program.stop());
      await program.ended;
    },
  };
}
