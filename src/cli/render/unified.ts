// Differences by lines in the unified format, which `patch` and `git apply` read.

import type { Difference, Range } from '../../index.js';
import { asBuffer, bytesOf } from '../io/names.js';
import { LINE_END } from '../io/pieces.js';
import { piecesOf, type Text } from '../slice/text.js';

export interface Side {
  name: string;
  text: Text;
}

/** `lines` and `newLines` are its two ranges in lines from 0. */
interface Change extends Difference {
  lines: Range;
  newLines: Range;
}

const NO_LINE_END = Buffer.from('\n\\ No newline at end of file\n');

/** A name that is not plain is quoted as in C. A tab shows where one with a space ends. */
function heading(mark: string, name: string): Buffer {
  const plain = bytesOf(name).toString('latin1');
  const octal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const escaped = plain.replace(/[^ -~]|["\\]/g, octal);
  return Buffer.from(`${mark} ${escaped === plain ? plain : `"${escaped}"`}${name.includes(' ') ? '\t' : ''}\n`);
}

/** A last line without a line end counts too. */
async function linesBefore(text: Text, position: number): Promise<number> {
  const { number, start } = await text.lineAt(position);
  return position > start ? number : number - 1;
}

async function inLines(text: Text, { start, end }: Range): Promise<Range> {
  return { start: await linesBefore(text, start), end: await linesBefore(text, end) };
}

/** Groups the changes whose contexts touch. */
async function* hunksOf(a: Text, b: Text, differences: Difference[], context: number): AsyncGenerator<Change[]> {
  let hunk: Change[] = [];
  for (const { before, after } of differences) {
    const change = { before, after, lines: await inLines(a, before), newLines: await inLines(b, after) };
    const last = hunk.at(-1);
    if (last && change.lines.start - last.lines.end > 2 * context) {
      yield hunk;
      hunk = [];
    }
    hunk.push(change);
  }
  yield hunk;
}

/** The whole lines of a range, each after `mark`. */
async function* marked(mark: string, text: Text, start: number, end: number): AsyncGenerator<Uint8Array> {
  let isOpen = false;
  for await (const piece of piecesOf(text, start, end)) {
    const lines: string = (isOpen ? '' : mark) + asBuffer(piece).toString('latin1');
    yield Buffer.from(lines.replace(/\n(?!$)/g, `\n${mark}`), 'latin1');
    isOpen = piece.at(-1) !== LINE_END;
  }
  if (isOpen) yield NO_LINE_END;
}

/** An empty range is named by the line before it. */
const span = (start: number, count: number): string =>
  count === 1 ? `${start + 1}` : `${count ? start + 1 : start},${count}`;

/** There is at least one difference. `context` is the number of equal lines on each side of a change. */
export async function* unified(
  old: Side,
  fresh: Side,
  differences: Difference[],
  context: number,
): AsyncGenerator<Uint8Array> {
  const [a, b] = [old.text, fresh.text];
  const total = await linesBefore(a, a.length);
  const startOf = async (line: number): Promise<number> => (line < total ? (await a.line(line + 1)).start : a.length);
  yield Buffer.concat([heading('---', old.name), heading('+++', fresh.name)]);
  for await (const hunk of hunksOf(a, b, differences, context)) {
    const [first, last] = [hunk[0] as Change, hunk.at(-1) as Change];
    const lead = Math.min(context, first.lines.start);
    const trail = Math.min(context, total - last.lines.end);
    const around = (from: Range, to: Range): string => span(from.start - lead, lead + (to.end - from.start) + trail);
    yield Buffer.from(`@@ -${around(first.lines, last.lines)} +${around(first.newLines, last.newLines)} @@\n`);
    let position = await startOf(first.lines.start - lead);
    for (const { before, after } of hunk) {
      yield* marked(' ', a, position, before.start);
      yield* marked('-', a, before.start, before.end);
      yield* marked('+', b, after.start, after.end);
      position = before.end;
    }
    yield* marked(' ', a, position, await startOf(last.lines.end + trail));
  }
}
