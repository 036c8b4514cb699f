// Finds and makes elements. Strings only ever become text nodes, so markup in a text or a file name stays text.

import type { Piece } from '../protocol.js';

export function byId<Type extends Element>(id: string, type: new () => Type): Type {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`index.html has no ${type.name} with the id ${id}`);
}

export const box = (id: string): HTMLElement => byId(id, HTMLElement);

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export const drawPieces = (pieces: Piece[]): (Node | string)[] =>
  pieces.map(({ kind, text }) => (kind === 'text' ? text : element('span', kind, text)));
