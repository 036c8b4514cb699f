// Arguments and file names are bytes, which need not be UTF-8. In a string here, a byte that is not part of a character
// stands as the lone surrogate U+DC00 plus that byte, so that no name is changed on its way to the system.

import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

/** What Node puts in place of such a byte. */
export const REPLACEMENT = '\ufffd';

const STRAY_BYTE = /(\p{Surrogate})/u;
const FIRST_STRAY = 0xdc00;
export const LONGEST_SEQUENCE = 4;

/** Of the UTF-8 sequence that this byte would begin. */
export function sequenceLength(byte: number): number {
  return byte < 0xc0 ? 1 : Math.min(LONGEST_SEQUENCE, Math.clz32(~byte << 24));
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function stringOf(bytes: Uint8Array): string {
  const buffer = asBuffer(bytes);
  if (isUtf8(buffer)) return buffer.toString();
  let text = '';
  let stretch = 0;
  for (let i = 0; i < bytes.length;) {
    const byte = bytes[i] as number;
    const length = sequenceLength(byte);
    if (byte < 0x80 || isUtf8(bytes.subarray(i, i + length))) i += length;
    else {
      text += buffer.toString('utf8', stretch, i) + String.fromCharCode(FIRST_STRAY + byte);
      stretch = ++i;
    }
  }
  return text + buffer.toString('utf8', stretch);
}

/** The byte that a character stands for, if it is one of the lone surrogates. */
export function strayByte(character: string): number | undefined {
  return isText(character) ? undefined : character.charCodeAt(0) & 0xff;
}

export function bytesOf(text: string): Buffer {
  const parts = text.split(STRAY_BYTE);
  return Buffer.concat(parts.map((part, i) => (i % 2 ? Buffer.of(strayByte(part) as number) : Buffer.from(part))));
}

/** Whether its bytes are valid UTF-8. */
export function isText(name: string): boolean {
  return !STRAY_BYTE.test(name);
}

/** The command's arguments. Only Linux can give back the bytes that Node replaced. */
export function exactArguments(): string[] {
  const words = process.argv.slice(2);
  if (!words.some((word) => word.includes(REPLACEMENT))) return words;
  try {
    const exact = stringOf(readFileSync('/proc/self/cmdline')).split('\0').slice(0, -1).slice(-words.length);
    return words.every((word, i) => bytesOf(exact[i] ?? '').toString() === word) ? exact : words;
  } catch {
    return words;
  }
}
