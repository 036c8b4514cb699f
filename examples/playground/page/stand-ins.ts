// Any bytes as a string that a text box keeps unchanged, and back. A text box turns a carriage return into a line end and
// cannot hold invalid UTF-8, so such bytes get a character that stands in for them.

import { characterAt } from '../utf8.js';

/** Unicode's pictures of the controls, such as ␍, start here. */
const PICTURES = 0x2400;
/** A byte from 0x7F on stands at this offset, among the characters for private use. */
const PRIVATE = 0xf700;

const STAND_IN = /([\u2400-\u241f\uf77f-\uf7ff])/;
const CONTROL = /[^\t\n\P{Cc}]/u;

const standIn = (byte: number): string => String.fromCharCode((byte < 0x20 ? PICTURES : PRIVATE) + byte);

/** `toBytes` undoes it exactly, since a stand-in that the bytes spell out is itself shown as stand-ins. */
export function toEditable(bytes: Uint8Array): string {
  let text = '';
  for (let offset = 0; offset < bytes.length;) {
    const character = characterAt(bytes, offset);
    const plain = character && !CONTROL.test(character.text) && !STAND_IN.test(character.text);
    text += plain ? character.text : standIn(bytes[offset] as number);
    offset += plain ? character.length : 1;
  }
  return text;
}

export function toBytes(text: string): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  const bytes = new Uint8Array(3 * text.length);
  let length = 0;
  for (const [i, part] of text.split(STAND_IN).entries()) {
    if (i % 2 === 1) bytes[length++] = part.charCodeAt(0) & 0xff;
    else length += encoder.encodeInto(part, bytes.subarray(length)).written;
  }
  return bytes.slice(0, length);
}
