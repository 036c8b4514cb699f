// The page's entry: it connects the controls to the text that is open, and to its collection if it has one.

import type { Backend, Range, Scheme, Strategy } from 'lzslice';
import type { Query, ShownMatch } from '../protocol.js';
import { DiffView } from './diff-view.js';
import type { Documents, Wanted } from './documents.js';
import { box, byId } from './dom.js';
import { chosenFolder, droppedFolder, type FolderContents } from './dropped.js';
import { type Change, EditedFile } from './edited-file.js';
import { Editor } from './editor.js';
import { FactorView } from './factor-view.js';
import { Folder } from './folder.js';
import { IndexedText } from './indexed-text.js';
import { RangePicker } from './range-picker.js';
import { Remote } from './remote.js';
import { SAMPLES } from './samples.js';
import { SearchBox } from './search-box.js';
import { type Note, Shelf } from './shelf.js';
import { isIndexed, setState, showError, showFailure, showKeeping, showProgress } from './status.js';
import { Store } from './store.js';
import { clearTotals, FORMATS, save } from './totals.js';
import { UnsavedEdits } from './unsaved.js';

const sample = byId('sample', HTMLSelectElement);
const chooser = byId('file', HTMLInputElement);
const folderChooser = byId('folder-files', HTMLInputElement);
const documentList = byId('document', HTMLSelectElement);
const scheme = byId('scheme', HTMLSelectElement);
const backend = byId('backend', HTMLSelectElement);
const strategy = byId('strategy', HTMLSelectElement);
const pattern = byId('pattern', HTMLInputElement);

const shelf = await Shelf.open();

let text: IndexedText | undefined;
/** The visitor's folder, or a collection behind a URL. */
let folder: Documents | undefined;
/** Holds the visitor's folder, or a single text from its first edit on. */
let store: Store | undefined;
/** A collection whose URL has not answered yet. */
let connecting: Remote | undefined;
/** Counts the texts that were begun, so that a slow one does not take the place of a later one. */
let openings = 0;
/** The value of the open sample in its list. It is empty for the visitor's own file or folder. */
let openedSample = '';
/** The match whose line is the range, until the range or its text changes. */
let picked: Range | undefined;

const query = (): Query => ({ ...picker.range, scheme: scheme.value as Scheme, strategy: strategy.value as Strategy });
const view = new FactorView((page, focus) => run((ready) => ready.turnPage(page, focus)));
const editor = new Editor(edit);
const unsaved = new UnsavedEdits(() => store?.isKept ?? false);
const picker = new RangePicker(() => {
  picked = undefined;
  searchBox.cancelStep();
  showRange();
});
const searchBox = new SearchBox((search) => {
  if (folder) return folder.ready ? folder.search(search) : undefined;
  return isIndexed() ? text?.search(search) : undefined;
}, showMatch);
const diffView = new DiffView((before) => folder?.compare({ before, after: documentList.value }));

function run(action: (ready: IndexedText) => Promise<unknown>): void {
  if (!text || !isIndexed()) return;
  box('error').textContent = '';
  action(text).catch(showError);
}

const showFactors = (ready: IndexedText): Promise<void> =>
  ready.showFactors(query(), picked ? { position: picked.start } : { page: 0 });

function showRange(): void {
  run((ready) => Promise.all([editor.show(ready.file, picker.range, ready.editable, picked), showFactors(ready)]));
}

function factorizeAnew(): void {
  run((ready) => Promise.all([showFactors(ready), ready.showProfile(query())]));
}

function edit(change: Change, position: number): void {
  if (!text) return;
  const { file } = text;
  // The file has the edit even if the index fails to make it, so a new index has it too.
  text.edit(change).catch(() => index(file));
  unsaved.add(file.name);
  // A single text needs a collection only to be kept.
  if (!shelf.obstacle) store ??= new Store(shelf);
  store?.keep(file);
  picked = undefined;
  picker.grow(change.after.length - change.before.length);
  setState('ready');
  run((ready) => Promise.all([ready.showFactors(query(), { position }), ready.showProfile(query(), true)]));
  searchBox.refresh();
  diffView.refresh(true);
}

function showMatch(match: ShownMatch): void {
  if (match.name === undefined || (match.name === text?.file.name && !text.file.isPart)) {
    picked = match;
    picker.set(match.lineRange);
    showRange();
  } else openDocument(match.name, { match });
}

/** Ends the open text, and clears all that was shown of it. */
function closeText(nextName: string): number {
  text?.stop();
  text = undefined;
  editor.clear();
  view.show({ page: 0, factors: [], listed: 0 });
  clearTotals();
  box('name').textContent = nextName;
  box('download-text').hidden = true;
  box('error').textContent = '';
  setState('building');
  if (!folder?.ready) searchBox.refresh();
  return ++openings;
}

async function index(file: EditedFile): Promise<void> {
  closeText(file.name);
  text = new IndexedText(file, backend.value as Backend, view);
  box('download-text').hidden = false;
  box('download-text').textContent = file.isPart ? 'Download this part' : 'Download the whole text';
  try {
    await text.build();
    setState(file.length > 0 ? 'ready' : 'empty');
    showRange();
    run((ready) => ready.showProfile(query()));
    if (!folder) searchBox.refresh();
  } catch (error) {
    showFailure(error as Error);
  }
}

/** Closes and forgets what is open. Returns false, and changes nothing, if the visitor keeps their edits instead. */
function closeAll(nextSample = ''): boolean {
  const agreed = unsaved.discard();
  if (agreed) {
    openedSample = nextSample;
    setFolder(undefined);
    setConnecting(undefined);
    store?.stop();
    store = undefined;
    showKeeping(shelf.obstacle ? `Not kept across a reload: ${shelf.obstacle}.` : '');
    shelf.clear().catch(({ message }: Error) => showKeeping(`What was kept could not be deleted: ${message}`, true));
  }
  sample.value = openedSample;
  return agreed;
}

function setFolder(next: Documents | undefined): void {
  folder?.stop();
  folder = next;
  diffView.clear();
  searchBox.waitsForEnter = next instanceof Remote;
  pattern.placeholder = searchBox.waitsForEnter
    ? 'Search every document with Enter, which may fetch the whole collection'
    : `Search ${next ? 'every document' : 'the text'}, and pick a match to see its line`;
}

function setConnecting(next: Remote | undefined): void {
  connecting?.stop();
  connecting = next;
  box('url-error').textContent = '';
  box('url-form').ariaBusy = String(next !== undefined);
  box('open-url').textContent = next ? 'Opening…' : 'Open';
}

/** Shows the start of the file, or the line of a match. */
function openFile(file: EditedFile, match?: ShownMatch): void {
  picked = match;
  picker.reset(file.length);
  if (match) picker.set(match.lineRange);
  index(file);
}

async function openDocument(name: string, wanted: Wanted = {}): Promise<void> {
  if (!folder) return;
  const turn = closeText(name);
  searchBox.cancelStep();
  showProgress('index', { phase: 'reading the document', done: 0 });
  try {
    const opening = folder.open(name, wanted);
    if (!wanted.part) diffView.refresh();
    const { file, match } = await opening;
    if (turn === openings) openFile(file, match);
  } catch (error) {
    if (turn === openings) showFailure(error as Error);
  }
}

async function openFolder(listing: FolderContents | Promise<FolderContents>): Promise<void> {
  if (!closeAll()) return;
  store = new Store(shelf);
  const opened = new Folder(store);
  setFolder(opened);
  const turn = closeText('Folder');
  showProgress('collection', { phase: 'listing', done: 0 });
  const contents = await listing;
  if (turn !== openings) return;
  const first = await opened.build(contents).catch(showFailure);
  if (!first) return;
  searchBox.refresh();
  await openDocument(first);
}

/** What is open stays so until the URL has answered with a collection. */
async function openRemote(url: string): Promise<void> {
  const remote = new Remote();
  setConnecting(remote);
  const found = await remote.connect(url).catch(({ message }: Error) => {
    setConnecting(undefined);
    const hint = message.startsWith('UNAVAILABLE') ? '. The host must be up, and allow this page by CORS.' : '';
    box('url-error').textContent = message + hint;
  });
  if (!found) return;
  connecting = undefined;
  setConnecting(undefined);
  if (!closeAll()) return remote.stop();
  setFolder(remote);
  remote.show(found, (name, part) => openDocument(name, { part }));
  searchBox.refresh();
  await openDocument(documentList.value);
}

/** Brings back what an earlier visit has left. If that fails, it stays on the shelf until it is forgotten. */
async function reopen(note: Note): Promise<void> {
  const { title, edited } = note;
  for (const name of edited) unsaved.add(name);
  sample.value = '';
  const kept = new Store(shelf);
  const opened = title === undefined ? undefined : new Folder(kept);
  store = kept;
  setFolder(opened);
  closeText(title ?? edited[0] ?? '');
  showProgress('collection', { phase: 'opening what was kept', done: 0 });
  try {
    await kept.reopen(note);
    if (opened) {
      const first = await opened.show(title ?? '');
      searchBox.refresh();
      await openDocument(note.document ?? first);
    } else openFile(await kept.open((await kept.list())[0] ?? ''));
  } catch (error) {
    showFailure(new Error(`What this browser kept cannot be opened. ${(error as Error).message}`));
  }
}

function openSample(): void {
  const { name, make } = SAMPLES[Number(sample.value)] as (typeof SAMPLES)[number];
  if (closeAll(sample.value)) openFile(new EditedFile(new File([make()], name)));
}

function openOwn(file: File | undefined): void {
  if (file && closeAll()) openFile(new EditedFile(file, { onDisk: true }));
}

function takeFiles(input: HTMLInputElement): File[] {
  const files = [...(input.files ?? [])];
  // Otherwise choosing the same again would fire no event.
  input.value = '';
  return files;
}

sample.append(...SAMPLES.map(({ title }, i) => new Option(title, String(i), false, i === 0)));
sample.addEventListener('change', openSample);
chooser.addEventListener('change', () => openOwn(takeFiles(chooser)[0]));
folderChooser.addEventListener('change', () => openFolder(chosenFolder(takeFiles(folderChooser))));
documentList.addEventListener('change', () => openDocument(documentList.value));
scheme.addEventListener('change', factorizeAnew);
strategy.addEventListener('change', factorizeAnew);
backend.addEventListener('change', () => text && index(text.file));
box('search').addEventListener('input', () => folder instanceof Remote && folder.stopSearch());
box('url-form').addEventListener('submit', (event) => {
  event.preventDefault();
  openRemote(byId('url', HTMLInputElement).value);
});
box('forget').addEventListener('click', () => {
  sample.value = '0';
  openSample();
});
box('choose').addEventListener('click', () => chooser.click());
box('choose-folder').addEventListener('click', () => folderChooser.click());
box('use-grammar').addEventListener('click', () => {
  backend.value = 'grammar';
  if (text) index(text.file);
});
box('download-text').addEventListener('click', () => text && save(text.file.current(), text.file.name));
for (const format of FORMATS) {
  box(format.button).addEventListener('click', () => run((ready) => ready.download(query(), format)));
}

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type !== 'drop') return;
    const listing = droppedFolder(event.dataTransfer);
    if (listing) openFolder(listing);
    else openOwn(event.dataTransfer.files[0]);
  });
}

if (shelf.found) reopen(shelf.found);
else openSample();
