// The text box that holds the start of the range, to type in. It never waits for a worker, and it takes keys even while
// its bytes are being read: until they arrive it holds none of the range, so what is typed goes in front of them.

import type { Range } from 'lzslice';
import { box, byId } from './dom.js';
import type { Change, EditedFile } from './edited-file.js';
import { formatSize } from './format.js';
import { toBytes, toEditable } from './stand-ins.js';

/** A browser lays out all of a text box at each key, so the box gets no more than this. */
const MAX_BYTES = 32 * 1024;

export class Editor {
  readonly #field = byId('editor', HTMLTextAreaElement);
  /** The stretch of the text that the next input changes. */
  #held = { start: 0, bytes: new Uint8Array() };
  #readings = 0;
  /** What the box showed before its first input since it was filled, or `undefined` if there has been none. */
  #untouched: string | undefined;

  /** `caret` is the position in the text of the byte before the caret, or of the box's first byte. */
  constructor(onChange: (change: Change, caret: number) => void) {
    this.#field.addEventListener('focus', () => this.#dropOldText());
    this.#field.addEventListener('beforeinput', (event) => this.#guardHistory(event));
    this.#field.addEventListener('input', () => {
      const { value, selectionEnd } = this.#field;
      const { start, bytes: before } = this.#held;
      const after = toBytes(value);
      this.#held = { start, bytes: after };
      onChange({ start, before, after }, start + Math.max(0, toBytes(value.slice(0, selectionEnd)).length - 1));
    });
  }

  /** Shows nothing and takes no input, until `show`. */
  clear(): void {
    this.#readings++;
    this.#untouched = undefined;
    Object.assign(this.#field, { value: '', readOnly: true, ariaBusy: 'false' });
  }

  /** `selection` lies in the range. By default it is the caret at the range's start. */
  async show(file: EditedFile, { start, end }: Range, editable: boolean, selection?: Range): Promise<void> {
    const turn = ++this.#readings;
    const field = this.#field;
    const length = Math.min(end - start, MAX_BYTES);
    this.#held = { start, bytes: new Uint8Array() };
    this.#untouched = undefined;
    Object.assign(field, { readOnly: !editable, ariaBusy: 'true' });
    if (document.activeElement === field) this.#dropOldText();
    const what = length === end - start ? 'The text of the range.' : `The first ${formatSize(length)} of the range.`;
    const fixed = `${file.isRemote ? 'A collection behind a URL' : 'This backend'} cannot be edited.`;
    const how = editable ? 'Type in it, and the factors follow.' : fixed;
    box('editor-label').textContent = `${what} ${how}`;
    box('use-grammar').hidden = editable || file.isRemote;

    const bytes = await file.read(start, start + length);
    if (turn !== this.#readings) return;
    if (this.#held.bytes.length > 0) this.#append(bytes);
    else this.#fill(bytes, (selection?.start ?? start) - start, (selection?.end ?? start) - start);
    this.#held = { start, bytes: toBytes(field.value) };
    this.#untouched = undefined;
    field.ariaBusy = 'false';
  }

  /** A browser's history outlasts a refill, so undo and redo would put bytes of another range or document into this one. */
  #guardHistory(event: InputEvent): void {
    const { value } = this.#field;
    if (!event.inputType.startsWith('history')) this.#untouched ??= value;
    else if (this.#untouched === undefined || (event.inputType === 'historyUndo' && value === this.#untouched)) {
      event.preventDefault();
    }
  }

  /** The last range stays on show during a reading, so that a drag does not flicker, but only while no key can reach it. */
  #dropOldText(): void {
    if (this.#field.ariaBusy === 'true' && this.#held.bytes.length === 0) this.#field.value = '';
  }

  #append(bytes: Uint8Array): void {
    const { length } = this.#field.value;
    this.#field.setRangeText(toEditable(bytes), length, length, 'preserve');
  }

  /** Selects the bytes between two offsets, and scrolls to them. */
  #fill(bytes: Uint8Array, from: number, to: number): void {
    const field = this.#field;
    const before = toEditable(bytes.subarray(0, from));
    const selected = toEditable(bytes.subarray(from, to));
    // A text box does not tell where a character is drawn, but it does tell the height of those before it.
    field.value = before;
    const hidden = field.scrollHeight - field.clientHeight;
    field.value = before + selected + toEditable(bytes.subarray(to));
    field.setSelectionRange(before.length, before.length + selected.length);
    field.scrollTop = hidden > 0 ? hidden + field.clientHeight / 2 : 0;
  }
}
