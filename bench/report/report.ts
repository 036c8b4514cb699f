// Writes a run's results as a scorecard, tables and plots, and puts the last two into the docs.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, View } from 'vega';
import { compile } from 'vega-lite';
import { EXPERIMENTS, loadExperiment, type Results, USUAL_EXPERIMENTS } from '../results.js';
import { type Figure, markdownTable } from './figures.js';
import { scoreRow } from './scorecard.js';

/** Each figure stands on one of these, which is listed with its way to the folder docs. */
const PAGES = { 'docs/performance.md': '', 'docs/internals/measurements.md': '../' };

/** A generated block of the page, with its markers. */
const BLOCK = /(<!-- figure: ([\w-]+) -->\n).*?(<!-- end -->)/gs;

async function scorecard(results: Results): Promise<string> {
  const sections = ['# Scorecard', 'A mean is a geometric mean. "Close" is a time within a fifth of its target.'];
  for (const name of EXPERIMENTS) {
    const outcome = results[name];
    if (!outcome) continue;
    const size = outcome.full ? '' : ', on short inputs, for which the targets are not meant';
    sections.push(`## ${name} (${Math.round(outcome.seconds)} s, at ${outcome.commit}${size})`);
    if (outcome.error) sections.push(`FAILED: ${outcome.error}.`);
    else {
      const rows = (await loadExperiment(name)).targets(outcome.result).map(scoreRow);
      sections.push(rows.length > 0 ? markdownTable(rows) : 'It has no targets.');
    }
  }
  const notRun = EXPERIMENTS.filter((name) => !results[name]);
  if (notRun.length > 0) sections.push(`Not run: ${notRun.join(', ')}.`);
  return `${sections.join('\n\n')}\n`;
}

/** A plot is written to the folder `plots` in `folder`, and its Markdown links to it from there. */
async function markdownOf(name: string, figure: Figure, folder: string): Promise<string> {
  if (Array.isArray(figure)) return figure.length > 0 ? markdownTable(figure) : 'The run did not measure this.';
  const svg = await new View(parse(compile(figure.spec).spec), { renderer: 'none' }).toSVG();
  mkdirSync(join(folder, 'plots'), { recursive: true });
  writeFileSync(join(folder, 'plots', `${name}.svg`), svg);
  return `![${figure.description}](plots/${name}.svg)`;
}

async function figuresOf(results: Results, experiments: string[]): Promise<Map<string, Figure>> {
  const outcomes = Object.values(results);
  const machines = [...new Set(outcomes.map(({ machine }) => machine))];
  const figures = new Map<string, Figure>([['machine', machines.map((machine) => ({ 'measured on': machine }))]]);
  for (const name of experiments) {
    const result = results[name]?.result;
    if (result === undefined) continue;
    for (const entry of Object.entries((await loadExperiment(name)).figures(result))) figures.set(...entry);
  }
  return figures;
}

/** Returns the scorecard. */
export async function writeScorecard(results: Results, folder: string): Promise<string> {
  const card = await scorecard(results);
  writeFileSync(join(folder, 'scorecard.md'), card);
  return card;
}

export async function writeFigures(results: Results, folder: string): Promise<void> {
  let page = '';
  for (const [name, figure] of await figuresOf(results, EXPERIMENTS)) {
    page += `## ${name}\n\n${await markdownOf(name, figure, folder)}\n\n`;
  }
  writeFileSync(join(folder, 'results.md'), page);
}

/** Takes only results at full size. Without `only`, it takes all, so that no old figure stays unnoticed. */
export async function writeDocs(results: Results, only?: string[]): Promise<void> {
  const experiments = only ?? USUAL_EXPERIMENTS;
  const lacking = experiments.filter((name) => !results[name]?.full || results[name].error);
  if (lacking.length > 0)
    throw new Error(`The docs need results from --full, which these lack: ${lacking.join(', ')}.`);
  const figures = await figuresOf(results, experiments);
  const pages = Object.entries(PAGES).map(([path, toDocs]) => ({ path, toDocs, text: readFileSync(path, 'utf8') }));
  const marked = pages.flatMap(({ text }) => [...text.matchAll(BLOCK)].map((match) => match[2] as string));
  const unpaired = [...(only ? [] : marked), ...figures.keys()].filter(
    (name) => !(figures.has(name) && marked.includes(name)),
  );
  if (unpaired.length > 0) throw new Error(`Only one of the docs and the results has: ${unpaired.join(', ')}.`);
  const blocks = new Map<string, string>();
  for (const [name, figure] of figures) blocks.set(name, await markdownOf(name, figure, 'docs'));
  for (const { path, toDocs, text } of pages) {
    const filled = text.replace(BLOCK, (old, open, name, close) => {
      const block = blocks.get(name)?.replace('](plots/', `](${toDocs}plots/`);
      return block === undefined ? old : `${open}\n${block}\n\n${close}`;
    });
    writeFileSync(path, filled);
  }
}
