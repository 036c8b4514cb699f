// Opens a page in a browser that is installed on this computer. What is opened closes when the test ends.

import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { launchChromium } from './chromium.js';
import { removeFolder, start, temporaryFolder } from './processes.js';

/** Firefox's updates, telemetry and other calls home, all turned off. */
const QUIET_FIREFOX = {
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'app.update.disabledForTesting': true,
  'browser.aboutwelcome.enabled': false,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.safebrowsing.blockedURIs.enabled': false,
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
};

/** Whatever Firefox still wants from elsewhere goes to the page's own server, which has none of it. */
function proxyThrough({ hostname, port }) {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': hostname,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': hostname,
    'network.proxy.ssl_port': Number(port),
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
  };
}

async function temporaryHome() {
  const home = await temporaryFolder();
  onTestFinished(() => removeFolder(home));
  return home;
}

/** Hooks run in reverse, so a program has stopped before what was made for it goes. */
function startForTest(home, command, args, env) {
  const program = start(home, command, args, { HOME: home, ...env });
  onTestFinished(() => program.stop('SIGTERM'));
  return program;
}

/** Gives the running program, which is the caller's to stop. FIREFOX may name another than Debian's. */
export async function startFirefox(home, url, args, extraSettings) {
  const settings = Object.entries({ ...QUIET_FIREFOX, ...proxyThrough(new URL(url)), ...extraSettings });
  const lines = settings.map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  await writeFile(join(home, 'user.js'), lines.join(''));
  const flags = ['--headless', '--no-remote', '--profile', home, ...args];
  // Without the second, a release of Firefox ignores services.settings.server.
  const env = { HOME: home, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', MOZ_CRASHREPORTER_DISABLE: '1' };
  return start(home, process.env.FIREFOX ?? 'firefox-esr', flags, env);
}

/** Gives the running program. */
export async function openInFirefox(url) {
  const program = await startFirefox(await temporaryHome(), url, [url]);
  onTestFinished(() => program.stop('SIGTERM'));
  return program;
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Gives the running driver. Its browser has no updates or telemetry, but it needs a display. */
export async function openInWebKit(url) {
  const home = await temporaryHome();
  const [, display] = await startForTest(home, 'Xvfb', ['-displayfd', '1', '-nolisten', 'tcp']).waitFor(/^(\d+)\n/m);
  const port = await freePort();
  const env = { DISPLAY: `:${display}`, NO_AT_BRIDGE: '1', WEBKIT_DISABLE_COMPOSITING_MODE: '1' };
  const driver = startForTest(home, 'WebKitWebDriver', ['--host=127.0.0.1', `--port=${port}`], env);
  async function command(method, path, parameters) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(parameters) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}\n${driver.output}`);
    return value;
  }
  await vi.waitFor(() => command('GET', '/status'), { timeout: 30_000 });
  const { sessionId } = await command('POST', '/session', { capabilities: {} });
  onTestFinished(() => command('DELETE', `/session/${sessionId}`));
  await command('POST', `/session/${sessionId}/url`, { url });
  return driver;
}

export async function openInChromium(url) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  await (await browser.newPage()).goto(url);
}
