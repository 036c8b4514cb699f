// The search box and its matches, a page at a time. The list is one tab stop: the arrow keys move inside it.

import { expressionOf } from '../expression.js';
import { MATCHES_PER_PAGE, type MatchPage, type Search, type ShownMatch } from '../protocol.js';
import { box, byId, drawPieces, element } from './dom.js';
import { formatAmount, formatCount } from './format.js';
import { showError } from './status.js';

/** A search waits this many milliseconds for the next key. */
const TYPING_PAUSE = 200;

const NOTHING: MatchPage = { matches: [], listed: 0, capped: false };

/** Gives nothing while there is no text to search. */
type Find = (search: Search) => Promise<MatchPage> | undefined;

function drawMatch({ name, line, start, before, matched, after }: ShownMatch): HTMLElement {
  const where = `${name ?? `Line ${formatCount(line ?? 1)}`}, at ${formatCount(start)}`;
  const mark = element('mark', '', ...drawPieces(matched));
  const context = element('code', '', ...drawPieces(before), mark, ...drawPieces(after));
  const row = element('div', 'match', element('span', 'muted', where), context);
  return Object.assign(row, { role: 'option', tabIndex: -1 });
}

export class SearchBox {
  /** Whether a search costs so much that it begins only at Enter. */
  waitsForEnter = false;
  readonly #pattern = byId('pattern', HTMLInputElement);
  readonly #anyCase = byId('any-case', HTMLInputElement);
  readonly #isRegExp = byId('regexp', HTMLInputElement);
  readonly #list = box('matches');
  readonly #find: Find;
  readonly #onChoose: (match: ShownMatch) => void;
  #shown = { ...NOTHING, page: 0 };
  /** The chosen match, counted from 0 over all pages, or -1. */
  #chosen = -1;
  #searches = 0;
  /** Whether the pattern waits for that key. */
  #isDue = false;
  /** Counts the steps, so that one which waits for its matches can be called off. */
  #steps = 0;

  constructor(find: Find, onChoose: (match: ShownMatch) => void) {
    this.#find = find;
    this.#onChoose = onChoose;
    box('search').addEventListener('input', () => this.refresh());
    this.#pattern.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && !event.isComposing) this.#step(event.shiftKey ? -1 : 1);
    });
    this.#list.addEventListener('click', ({ target }) => {
      const row = [...this.#list.children].findIndex((match) => match.contains(target as Node));
      if (row >= 0 && !this.#busy) this.#choose(this.#shown.page * MATCHES_PER_PAGE + row);
    });
    this.#list.addEventListener('keydown', (event) => {
      const step = ({ ArrowDown: 1, ArrowUp: -1, Enter: 0 } as Record<string, number>)[event.key];
      if (step === undefined) return;
      event.preventDefault();
      this.#step(step);
    });
    box('earlier').addEventListener('click', () => this.#busy || this.#search(this.#shown.page - 1));
    box('later').addEventListener('click', () => this.#busy || this.#search(this.#shown.page + 1));
  }

  /** Whether the matches on show may be out of date. */
  get #busy(): boolean {
    return this.#list.ariaBusy === 'true';
  }

  #request(page: number): Search {
    return { pattern: this.#pattern.value, anyCase: this.#anyCase.checked, isRegExp: this.#isRegExp.checked, page };
  }

  /** Why the pattern is no regular expression, if it is meant to be one. */
  get #fault(): string | undefined {
    try {
      expressionOf(this.#request(0));
      return undefined;
    } catch (error) {
      return (error as Error).message;
    }
  }

  /** Searches anew, since the pattern or the text has changed. */
  refresh(): void {
    const turn = ++this.#searches;
    this.#chosen = -1;
    const canSearch = this.#pattern.value !== '' && this.#fault === undefined;
    this.#isDue = this.waitsForEnter && canSearch;
    if (!canSearch || this.#isDue) this.#draw(undefined, 0);
    else {
      this.#list.ariaBusy = 'true';
      setTimeout(() => turn === this.#searches && this.#search(0), TYPING_PAUSE);
    }
  }

  /** Calls off a step that waits for its matches, since the visitor has gone elsewhere. */
  cancelStep(): void {
    this.#steps++;
  }

  /** Resolves to whether its matches are on show, which they are not if a newer search has begun. */
  async #search(page: number): Promise<boolean> {
    const turn = ++this.#searches;
    this.#isDue = false;
    this.#list.ariaBusy = 'true';
    if (this.waitsForEnter) box('found').textContent = 'Searching…';
    const answer = await this.#find(this.#request(page))?.catch((error) => {
      if (turn !== this.#searches) return undefined;
      this.#isDue = this.waitsForEnter;
      showError(error);
      return undefined;
    });
    if (turn === this.#searches) this.#draw(answer, page);
    return turn === this.#searches;
  }

  #draw(answer: MatchPage | undefined, page: number): void {
    this.#shown = { ...(answer ?? NOTHING), page };
    const { matches, listed, capped } = this.#shown;
    const first = page * MATCHES_PER_PAGE;
    const hadFocus = this.#list.contains(document.activeElement);
    this.#list.replaceChildren(...matches.map(drawMatch));
    this.#list.scrollTop = 0;
    this.#list.ariaBusy = 'false';
    this.#mark(hadFocus);
    box('found').textContent = answer
      ? `${capped ? 'over ' : ''}${formatAmount(listed, 'match', 'matches')}`
      : (this.#fault ?? '');
    box('match-pager').hidden = listed <= MATCHES_PER_PAGE;
    box('match-page').textContent = `${formatCount(first + 1)}–${formatCount(first + matches.length)}`;
    byId('earlier', HTMLButtonElement).disabled = page === 0;
    byId('later', HTMLButtonElement).disabled = first + matches.length === listed;
  }

  /** Marks the chosen match. The tab stop is that one if it is on this page, or else the first. */
  #mark(focus: boolean): void {
    const rows = [...this.#list.children] as HTMLElement[];
    const chosen = rows[this.#chosen - this.#shown.page * MATCHES_PER_PAGE];
    const stop = chosen ?? rows[0];
    for (const row of rows)
      Object.assign(row, { ariaSelected: String(row === chosen), tabIndex: row === stop ? 0 : -1 });
    chosen?.scrollIntoView({ block: 'nearest' });
    if (focus) stop?.focus();
  }

  /** Moves from the chosen match. If that is not on this page, any step leads to the page's first. */
  async #step(step: number): Promise<void> {
    const turn = ++this.#steps;
    const load = async (page: number): Promise<boolean> => (await this.#search(page)) && turn === this.#steps;
    if ((this.#busy || this.#isDue) && (this.#chosen >= 0 || !(await load(0)))) return;
    const { page, listed } = this.#shown;
    const pageOf = (number: number): number => Math.floor(number / MATCHES_PER_PAGE);
    const next = pageOf(this.#chosen) === page ? this.#chosen + step : page * MATCHES_PER_PAGE;
    if (next < 0 || next >= listed) return;
    if (pageOf(next) === page || (await load(pageOf(next)))) this.#choose(next);
  }

  #choose(number: number): void {
    const match = this.#shown.matches[number % MATCHES_PER_PAGE];
    this.#chosen = number;
    this.#mark(this.#list.contains(document.activeElement));
    if (match) this.#onChoose(match);
  }
}
