// What writer-process.js appends to its log.

import { prose } from '../support/texts.js';

export const ROUNDS = 12;

export const batchOf = (round) => prose(round % 3 === 0 ? 100 : 14_000, round + 1);
