// The panel that says what one factor is made of.

import type { Excerpt, ShownFactor } from '../protocol.js';
import { box, drawPieces, element } from './dom.js';
import { formatBytes, formatCount } from './format.js';

/** The classes that mark a factor's parts, both here and over the text. */
export const PART_CLASSES = ['first-part', 'second-part'];

function card(className: string, title: Node | string, detail: string, { pieces }: Excerpt): HTMLElement {
  const heading = element('p', '', element('b', '', title), ' ', element('span', 'muted', detail));
  return element('div', 'card', heading, element('code', className, ...drawPieces(pieces)));
}

function partCard(part: Excerpt, className: string, goTo: (number: number) => void): HTMLElement {
  const { number } = part;
  if (number === undefined) return card('', 'A plain byte', '', part);
  const link = element('button', 'link', `Factor ${formatCount(number)}`);
  link.addEventListener('click', () => goTo(number));
  return card(className, link, formatBytes(part.length), part);
}

export function inspect(factor: ShownFactor | undefined, goTo: (number: number) => void): void {
  box('inspector').replaceChildren();
  if (!factor) return;
  const where = `${formatBytes(factor.length)} at ${formatCount(factor.start)}`;
  box('inspector').append(
    card('inspected', `Factor ${formatCount(factor.number)}`, where, factor),
    ...factor.parts.flatMap((part, i) => [
      element('p', 'joint muted', i === 0 ? ' is ' : ' followed by '),
      partCard(part, PART_CLASSES[i] as string, goTo),
    ]),
  );
}
