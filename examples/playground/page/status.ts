// The state of the page, the progress of a build, and errors.

import type { Progress } from 'lzslice';
import { box, byId } from './dom.js';

/** The style sheet shows the progress bar and the results according to this. */
export function setState(state: 'building' | 'failed' | 'empty' | 'ready'): void {
  document.body.dataset.state = state;
}

/** Whether there is an index to ask. */
export const isIndexed = (): boolean => ['empty', 'ready'].includes(document.body.dataset.state ?? '');

export function showProgress(what: string, { phase, done, total }: Progress): void {
  const status = `Building the ${what}: ${phase}…`;
  // A screen reader announces every write.
  if (box('status').textContent !== status) box('status').textContent = status;
  byId('progress', HTMLProgressElement).value = total ? done / total : 0;
}

/** Says what a reload would bring back. */
export function showKeeping(state: string, canForget = false): void {
  if (box('keeping').textContent !== state) box('keeping').textContent = state;
  box('forget').hidden = !canForget;
}

export function showError(error: Error): void {
  box('error').textContent = error.message;
}

/** For an error that leaves no index of the text. */
export function showFailure(error: Error): void {
  setState('failed');
  box('status').textContent = 'not indexed';
  showError(error);
}
