import * as lzslice from 'lzslice';
import * as decoder from 'lzslice/decompress';
import { runScenario } from './scenario.js';

runScenario(lzslice, decoder).then(postMessage, (error) => postMessage(String(error)));
