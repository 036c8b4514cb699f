// Holds back what the playground waits for, so that a test decides the order of events and not the machine's speed.

import { page } from './playground.js';

/** Runs in the page. */
function intercept() {
  const { postMessage } = Worker.prototype;
  const control = { stallAt: undefined, failNext: undefined, held: [], asked: [] };
  const send = ({ worker, call }) =>
    new Promise((resolve) => {
      // A worker answers a call of a method that it lacks with an error.
      const fails = call.name === control.failNext;
      if (fails) control.failNext = undefined;
      worker.addEventListener('message', ({ data }) => data.id === call.id && resolve());
      postMessage.call(worker, fails ? { ...call, name: 'failing' } : call);
    });
  Worker.prototype.postMessage = function (call) {
    control.asked.push(call);
    const stalled = call.name === control.stallAt || control.held.some(({ worker }) => worker === this);
    if (stalled) control.held.push({ worker: this, call });
    else send({ worker: this, call });
  };
  return Object.assign(control, { send });
}

/** Stands between the page and its workers. */
export async function controlWorkers() {
  const control = await page.evaluateHandle(intercept);
  const set = (fields) => control.evaluate((it, values) => void Object.assign(it, values), fields);
  return {
    /** A worker that is asked this answers nothing from then on, as if it were slow. */
    stallAt: (name) => set({ stallAt: name }),
    failNext: (name) => set({ failNext: name }),
    stalled: () => page.waitForFunction((it) => it.held.length > 0, control),
    /** Lets the oldest call through, and waits for its answer. */
    answerOne: () => control.evaluate((it) => it.send(it.held.shift())),
    /** Lets all calls through, and waits for the answers of those that were held. */
    resume: () =>
      control.evaluate(async (it) => {
        it.stallAt = undefined;
        await Promise.all(it.held.splice(0).map(it.send));
      }),
    /** The arguments of the calls of one method so far. */
    asked: (name) =>
      control.evaluate((it, only) => it.asked.filter((call) => call.name === only).map((call) => call.argument), name),
  };
}

/** Holds the page's readings of its text. Resolves to a function that ends them, the newest first. */
export async function holdReadings() {
  const release = await page.evaluateHandle(() => {
    const { arrayBuffer } = Blob.prototype;
    const held = [];
    Blob.prototype.arrayBuffer = function () {
      return new Promise((resolve) => held.push(async () => resolve(await arrayBuffer.call(this))));
    };
    return async () => {
      Blob.prototype.arrayBuffer = arrayBuffer;
      for (const end of held.reverse()) await end();
    };
  });
  return () => release.evaluate((it) => it());
}

/** A page's timers fire in order, so those that wait for a pause in typing have all fired after this one. */
export const pauseTyping = () => page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 350)));
