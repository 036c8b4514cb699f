// The changes from the document that the visitor compares with to the open one.

import type { DiffLine, ShownDiff } from '../protocol.js';
import { box, byId, drawPieces, element } from './dom.js';
import { formatAmount, formatCount } from './format.js';

/** After an edit, the comparison waits this many milliseconds for the next key. */
const TYPING_PAUSE = 500;

const TAGS = { same: 'span', removed: 'del', added: 'ins', skipped: 'span' };

function drawLine({ kind, before, after, pieces }: DiffLine): HTMLElement {
  const numbers = [before, after].map((number) => element('span', 'muted', number ? formatCount(number) : ''));
  return element('div', `diff-line ${kind}`, ...numbers, element(TAGS[kind], 'content', ...drawPieces(pieces)));
}

function describe({ count, lines, capped }: ShownDiff): string {
  if (count === 0) return 'The two documents are the same.';
  const rest = capped ? ` The first ${formatCount(lines.length)} lines are shown.` : '';
  return `They differ in ${formatAmount(count, 'place', 'places')}.${rest}`;
}

export class DiffView {
  readonly #base = byId('base', HTMLSelectElement);
  readonly #compare: (base: string) => Promise<ShownDiff> | undefined;
  /** Counts the comparisons, so that a slow one does not take the place of a later one. */
  #turns = 0;

  constructor(compare: (base: string) => Promise<ShownDiff> | undefined) {
    this.#compare = compare;
    this.#base.addEventListener('change', () => this.refresh());
  }

  clear(): void {
    this.#base.value = '';
    this.refresh();
  }

  async refresh(edited = false): Promise<void> {
    const turn = ++this.#turns;
    const base = this.#base.value;
    Object.assign(box('comparison'), { hidden: base === '', ariaBusy: String(base !== '') });
    if (base === '') return this.#show(undefined);
    if (edited) await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE));
    if (turn !== this.#turns) return;
    const answer = await this.#compare(base)?.catch((error: Error) => error);
    if (turn === this.#turns) this.#show(answer);
  }

  #show(answer: ShownDiff | Error | undefined): void {
    const shown = answer instanceof Error ? undefined : answer;
    box('diff-error').textContent = answer instanceof Error ? answer.message : '';
    box('diff-status').textContent = shown ? describe(shown) : '';
    box('diff').replaceChildren(...(shown?.lines.map(drawLine) ?? []));
    box('comparison').ariaBusy = 'false';
  }
}
