// What each thread of a pool runs.

// Only this import shows a tool that traces the files to deploy, such as Next.js's, that threads need piscina.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { LzsliceError } from '../base/errors.js';
import { Outgrown, SharedBlock, type SharedIndex } from '../wasm/shared.js';
import { bundle, longBuffersIn } from './bundle.js';
import { METHODS } from './methods.js';
import type { Request, Response } from './protocol.js';
import { takeRanges } from './ranges.js';

let block: SharedBlock | undefined;

function answer({ method, query, ranges, share, again, region }: Request): Response {
  const answers: unknown[] = [];
  const places: number[] = [];
  let current = 0;
  try {
    if (block?.region.bytes !== region.bytes) block = new SharedBlock(workerData as SharedIndex, region);
    for (const { place, start, end } of takeRanges(ranges, share, again)) {
      current = place;
      answers.push(METHODS[method](block, { ...query, start, end } as never));
      places.push(place);
    }
    return { places, answers: bundle(answers) };
  } catch (error) {
    if (error instanceof LzsliceError) return { code: error.code, message: error.message };
    if (!(error instanceof Outgrown)) throw error;
    return { places, answers: bundle(answers), outgrew: { place: current, bytes: region.bytes } };
  }
}

export default function respond(request: Request): unknown {
  const response = answer(request);
  const buffers = 'answers' in response ? response.answers.values.flatMap(longBuffersIn) : [];
  return buffers.length > 0 ? move({ [transferableSymbol]: buffers, [valueSymbol]: response } as never) : response;
}
