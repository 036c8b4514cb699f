// Users' bytes as harmless text. Controls, bidi controls and invalid UTF-8 become \n, \r, \t, \xNN or \u{N}.

import { isUtf8 } from 'node:buffer';
import type { Pieces } from '../io/pieces.js';

const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}\ufeff]/gu;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };
const CARRIAGE_RETURN = 0x0d;
const LONGEST_SEQUENCE = 4;

function escapeByte(byte: number): string {
  return `\\x${byte.toString(16).padStart(2, '0')}`;
}

function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) as number;
  return NAMED[character] ?? (code < 0x80 ? escapeByte(code) : `\\u{${code.toString(16)}}`);
}

/** The result is one line. */
export function escapeString(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Keeps tabs and line ends. A carriage return on its own could overwrite a line. */
function escapeLines(text: string): string {
  return text.replace(UNSAFE, (character, offset: number) =>
    character === '\n' || character === '\t' || text.startsWith('\r\n', offset)
      ? character
      : escapeCharacter(character),
  );
}

/** Of the UTF-8 sequence that this byte would begin. */
function sequenceLength(byte: number): number {
  return byte < 0xc0 ? 1 : Math.min(LONGEST_SEQUENCE, Math.clz32(~byte << 24));
}

/** Passes each stretch of valid UTF-8 through `escapeText`, and escapes the bytes between them. */
function decode(bytes: Uint8Array, escapeText: (text: string) => string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  let stretch = 0;
  for (let i = 0; i < bytes.length; ) {
    const byte = bytes[i] as number;
    const length = sequenceLength(byte);
    if (byte < 0x80 || isUtf8(bytes.subarray(i, i + length))) i += length;
    else {
      text += escapeText(buffer.toString('utf8', stretch, i)) + escapeByte(byte);
      stretch = ++i;
    }
  }
  return text + escapeText(buffer.toString('utf8', stretch));
}

/** In double quotes, from which the bytes can be read back. */
export function quoteBytes(bytes: Uint8Array): string {
  return `"${decode(bytes, (text) => escapeString(text.replace(/["\\]/g, '\\$&')))}"`;
}

/** The length without a last character or line end that the next piece may complete. */
function settledLength(bytes: Uint8Array): number {
  if (bytes.at(-1) === CARRIAGE_RETURN) return bytes.length - 1;
  for (let back = 1; back < LONGEST_SEQUENCE; back++) {
    if (sequenceLength(bytes.at(-back) ?? 0) > back) return bytes.length - back;
  }
  return bytes.length;
}

/** A text for reading on a terminal. */
export async function* escapePieces(pieces: Pieces): AsyncGenerator<Uint8Array> {
  let held = Buffer.alloc(0);
  for await (const piece of pieces) {
    const bytes = Buffer.concat([held, piece]);
    const settled = settledLength(bytes);
    held = bytes.subarray(settled);
    yield Buffer.from(decode(bytes.subarray(0, settled), escapeLines));
  }
  yield Buffer.from(decode(held, escapeLines));
}

export function escapeXml(text: string): string {
  return escapeString(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
