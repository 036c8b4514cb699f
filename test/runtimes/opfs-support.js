// Starts Chromium or Firefox with a profile on the disk, and runs functions in its tabs and their workers.

import { afterAll, afterEach, beforeAll } from 'vitest';
import { driveFirefox } from './opfs-firefox.js';
import { launchChromiumIn } from './support/chromium.js';
import { removeFolder, temporaryFolder } from './support/processes.js';
import { serveFolder } from './support/static-server.js';

/** Each gives a context in which the site at `url` may store `quota` bytes, or by default what the browser allows. */
const LAUNCHERS = {
  async Chromium(profile, url, quota) {
    const context = await launchChromiumIn(profile);
    if (quota) {
      const session = await context.newCDPSession(context.pages()[0]);
      await session.send('Storage.overrideQuotaForOrigin', { origin: url, quotaSize: quota });
    }
    async function kill() {
      const session = await context.browser().newBrowserCDPSession();
      const { processInfo } = await session.send('SystemInfo.getProcessInfo');
      const closed = context.waitForEvent('close');
      process.kill(processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
      await closed;
    }
    return Object.assign(context, { kill });
  },
  Firefox: (profile, url, quota) =>
    driveFirefox(profile, url, quota && { 'dom.quotaManager.temporaryStorage.fixedLimit': quota / 1024 }),
};

export const BROWSERS = Object.keys(LAUNCHERS);

/** `run(work, ...args)` sends `work` as source to the tab's page or worker. It gets the tools of consumer/opfs-tools.js. */
function tabOf(page, where) {
  async function run(work, ...args) {
    const { result, error } = await page.evaluate(`runIn.${where}(...${JSON.stringify([String(work), args])})`);
    if (error) throw new Error(error);
    return result;
  }
  return { page, run };
}

/** One browser for the tests of a block. The tabs of each test close when it ends. */
export function useBrowser(name, project, { quota } = {}) {
  const pages = [];
  let profile;
  let server;
  let context;
  async function launch() {
    context = await LAUNCHERS[name](profile, server.url, quota);
  }
  beforeAll(async () => {
    profile = await temporaryFolder();
    server = await serveFolder(project.folder);
    await launch();
  });
  afterEach(async () => {
    for (const page of pages.splice(0)) await page.close();
  });
  afterAll(async () => {
    await context?.close();
    server?.close();
    await removeFolder(profile);
  });
  return {
    async openTab(where = 'page') {
      const page = await context.newPage();
      pages.push(page);
      await page.goto(`${server.url}/opfs.html`);
      return tabOf(page, where);
    },
    /** `how` is 'close' or 'kill'. */
    async restart(how = 'close') {
      pages.length = 0;
      await context[how]();
      await launch();
    },
  };
}
