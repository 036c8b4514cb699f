// Draws the compressibility profile and its axes. Everything is placed in percentages, so it follows the page's width.

import { box, byId, element } from './dom.js';
import { formatSize } from './format.js';

const MAX_WINDOWS = 256;
const MIN_WINDOW = 16;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

const powerOfTwoAtLeast = (value: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, value)));

/** The bytes in each window of the profile of a text of this length. */
export const windowFor = (length: number): number =>
  Math.max(1, Math.min(length, Math.max(MIN_WINDOW, powerOfTwoAtLeast(length / MAX_WINDOWS))));

function roundStepAtLeast(value: number): number {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(1, value)));
  return magnitude * ([1, 2, 5].find((digit) => digit * magnitude >= value) ?? 10);
}

function ticks(last: number, step: number, label: (value: number) => string): HTMLElement[] {
  return Array.from({ length: Math.floor(last / step) + 1 }, (_, i) => {
    const tick = element('span', 'tick', label(i * step));
    tick.style.setProperty('--at', `${(100 * i * step) / Math.max(1, last)}%`);
    return tick;
  });
}

/** `counts` has the factors of the first windows: it may still be growing. */
export function drawProfile(length: number, counts: number[]): void {
  const window = windowFor(length);
  const highest = Math.max(1, ...counts);
  const step = roundStepAtLeast(highest / 5);
  const top = Math.ceil(highest / step) * step;
  const outline = counts.map((count) => `V${top - count}h1`).join('');
  byId('chart', SVGSVGElement).setAttribute('viewBox', `0 0 ${length / window} ${top}`);
  byId('area', SVGPathElement).setAttribute('d', `M0 ${top}${outline}V${top}z`);
  byId('line', SVGPathElement).setAttribute('d', `M0 ${top - (counts[0] ?? 0)}${outline}`);
  box('y-title').textContent = `Factors per ${formatSize(window)}`;
  box('y-ticks').replaceChildren(...ticks(top, step, compact.format));
  box('x-ticks').replaceChildren(...ticks(length, powerOfTwoAtLeast(length / 9), formatSize));
}
