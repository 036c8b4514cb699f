// Chooses the range: by dragging on the plot, by its two handles with pointer or keys, or by the number fields.

import type { Range } from 'lzslice';
import { box, byId } from './dom.js';
import { formatCount } from './format.js';
import { windowFor } from './plot.js';

const EDGES = ['start', 'end'] as const;
type Edge = (typeof EDGES)[number];

/** A pointer that moves fewer pixels than this has clicked. */
const DRAG_DISTANCE = 3;

const field = (edge: Edge): HTMLInputElement => byId(edge, HTMLInputElement);
const handle = (edge: Edge): HTMLElement => box(`${edge}-handle`);
const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** While the fields hold no range, there is none to download. */
function showProblem(problem: string): void {
  box('range-error').textContent = problem;
  byId('downloads', HTMLFieldSetElement).disabled = problem !== '';
}

export class RangePicker {
  range: Range = { start: 0, end: 0 };
  #length = 0;
  readonly #plot = box('plot');
  readonly #onChange: () => void;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    this.#plot.addEventListener('pointerdown', (event) => this.#drag(event));
    box('select-all').addEventListener('click', () => this.#choose(0, this.#length));
    for (const edge of EDGES) {
      handle(edge).addEventListener('keydown', (event) => this.#press(edge, event));
      field(edge).addEventListener('change', () => this.#readFields());
    }
  }

  /** Starts over on a new text, with its beginning selected. */
  reset(length: number): void {
    this.#length = length;
    this.set({ start: 0, end: Math.min(length, Math.max(4096, 24 * windowFor(length))) });
  }

  /** Follows an edit inside the range that made the text longer by `growth` bytes, or shorter if that is negative. */
  grow(growth: number): void {
    this.#length += growth;
    this.set({ start: this.range.start, end: this.range.end + growth });
  }

  #choose(start: number, end: number): void {
    const changed = start !== this.range.start || end !== this.range.end;
    this.set({ start, end });
    if (changed) this.#onChange();
  }

  /** Unlike the visitor's own choice, this is not reported. */
  set(range: Range): void {
    this.range = range;
    showProblem('');
    for (const edge of EDGES) {
      const position = this.range[edge];
      this.#plot.style.setProperty(`--${edge}`, `${(100 * position) / Math.max(1, this.#length)}%`);
      field(edge).max = handle(edge).ariaValueMax = String(this.#length);
      field(edge).value = handle(edge).ariaValueNow = String(position);
    }
  }

  #readFields(): void {
    const [start, end] = [field('start').valueAsNumber, field('end').valueAsNumber];
    if (EDGES.every((edge) => field(edge).validity.valid) && start <= end) this.#choose(start, end);
    else showProblem(`Expected whole numbers with 0 ≤ start ≤ end ≤ ${formatCount(this.#length)}.`);
  }

  #press(edge: Edge, event: KeyboardEvent): void {
    const step = event.shiftKey ? 1 : windowFor(this.#length);
    const moves: Record<string, number> = {
      ArrowLeft: -step,
      ArrowDown: -step,
      ArrowRight: step,
      ArrowUp: step,
      PageDown: -16 * step,
      PageUp: 16 * step,
      Home: -this.#length,
      End: this.#length,
    };
    const move = moves[event.key];
    if (move === undefined || event.altKey) return;
    event.preventDefault();
    const { start, end } = this.range;
    if (edge === 'start') this.#choose(clamp(start + move, 0, end), end);
    else this.#choose(start, clamp(end + move, start, this.#length));
  }

  #positionOf({ clientX }: PointerEvent): number {
    const { left, width } = this.#plot.getBoundingClientRect();
    return Math.round(clamp((clientX - left) / width, 0, 1) * this.#length);
  }

  /** A drag from a handle moves that edge; from elsewhere, it makes a new range. A click picks one window. */
  #drag(down: PointerEvent): void {
    if (down.button !== 0) return;
    const held = EDGES.find((edge) => handle(edge) === down.target);
    const anchor = held ? this.range[held === 'start' ? 'end' : 'start'] : this.#positionOf(down);
    let dragged = false;
    this.#plot.setPointerCapture(down.pointerId);
    this.#plot.onpointermove = (event) => {
      dragged ||= Math.abs(event.clientX - down.clientX) >= DRAG_DISTANCE;
      const position = this.#positionOf(event);
      if (dragged) this.#choose(Math.min(anchor, position), Math.max(anchor, position));
    };
    this.#plot.onpointerup = this.#plot.onpointercancel = ({ type }) => {
      this.#plot.onpointermove = this.#plot.onpointerup = this.#plot.onpointercancel = null;
      if (dragged || held || type === 'pointercancel') return;
      const window = windowFor(this.#length);
      const start = Math.floor(clamp(this.#length - 1, 0, anchor) / window) * window;
      this.#choose(start, Math.min(this.#length, start + window));
    };
  }
}
