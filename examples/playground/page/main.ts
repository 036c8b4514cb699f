// The page's entry: it connects the controls to the text that is open.

import type { Backend, Scheme } from 'lzslice';
import type { Query } from '../protocol.js';
import { box, byId } from './dom.js';
import { FactorView } from './factor-view.js';
import { IndexedText } from './indexed-text.js';
import { RangePicker } from './range-picker.js';
import { SAMPLES } from './samples.js';

const sample = byId('sample', HTMLSelectElement);
const chooser = byId('file', HTMLInputElement);
const scheme = byId('scheme', HTMLSelectElement);
const backend = byId('backend', HTMLSelectElement);

let text: IndexedText | undefined;

const picker = new RangePicker(() => run((ready) => ready.showFactors(query())));
const view = new FactorView((page, focus) => run((ready) => ready.turnPage(page, focus)));
const query = (): Query => ({ ...picker.range, scheme: scheme.value as Scheme });

/** The style sheet shows the progress bar and the results according to this. */
function setState(state: 'building' | 'failed' | 'empty' | 'ready'): void {
  document.body.dataset.state = state;
}

function showError(error: Error): void {
  box('error').textContent = error.message;
}

function run(action: (ready: IndexedText) => Promise<unknown>): void {
  if (!text || document.body.dataset.state !== 'ready') return;
  box('error').textContent = '';
  action(text).catch(showError);
}

function showScheme(): void {
  run((ready) => Promise.all([ready.showFactors(query()), ready.showProfile(query().scheme)]));
}

async function open(file: File): Promise<void> {
  if (file !== text?.file) picker.reset(file.size);
  text?.stop();
  text = new IndexedText(file, view);
  view.show({ page: 0, factors: [], listed: 0 });
  for (const id of ['error', 'length', 'count', 'compressed']) box(id).textContent = '';
  setState('building');
  try {
    await text.build(backend.value as Backend);
    setState(file.size > 0 ? 'ready' : 'empty');
    showScheme();
  } catch (error) {
    setState('failed');
    box('status').textContent = 'not indexed';
    showError(error as Error);
  }
}

function openSample(): void {
  const { name, make } = SAMPLES[Number(sample.value)] as (typeof SAMPLES)[number];
  open(new File([make()], name));
}

function openOwn(file: File | undefined): void {
  if (!file) return;
  sample.value = '';
  open(file);
  // Otherwise choosing the same file again would fire no event.
  chooser.value = '';
}

sample.append(...SAMPLES.map(({ title }, i) => new Option(title, String(i), false, i === 0)));
sample.addEventListener('change', openSample);
chooser.addEventListener('change', () => openOwn(chooser.files?.[0]));
scheme.addEventListener('change', showScheme);
backend.addEventListener('change', () => text && open(text.file));
box('choose').addEventListener('click', () => chooser.click());
box('download').addEventListener('click', () => run((ready) => ready.download(query())));

for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openOwn(event.dataTransfer.files[0]);
  });
}

openSample();
