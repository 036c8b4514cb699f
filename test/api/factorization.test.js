import { expect, test } from 'vitest';
import { buildIndex, factorize } from '../../src/index.ts';
import { failure, plain } from '../support/assertions.js';
import { prose, utf8 } from '../support/texts.js';

test('reads factors as tagged parts, counted from the start of the range', async () => {
  const factors = (await buildIndex('--aab')).factorize(2, 5);
  expect([...factors]).toEqual([
    { number: 1, start: 0, length: 1, left: { kind: 'empty' }, right: { kind: 'byte', byte: 97 } },
    { number: 2, start: 1, length: 2, left: { kind: 'factor', number: 1 }, right: { kind: 'byte', byte: 98 } },
  ]);
  expect([factors.scheme, factors.count]).toEqual(['lz78', 2]);
  expect([-3, -1, 2].map((i) => factors.at(i)?.number)).toEqual([undefined, 2, undefined]);
  expect(() => factors.at(0.5)).toThrow(failure('INVALID_RANGE', /0\.5/));
});

test('keeps its arrays through later queries and dispose', async () => {
  const text = prose(5000);
  const index = await buildIndex(text);
  const factors = index.factorize(0, 300);
  index.factorize(1000, 5000, { scheme: 'lzd' });
  index.dispose();
  expect(plain(factors)).toEqual(plain(factorize(text.subarray(0, 300))));
  expect(factors.left.buffer.byteLength).toBe(4 * factors.count);
  expect(factors.decode()).toEqual(text.slice(0, 300));
});

test.each([
  ['a later factor', 'left', 3],
  ['a byte that does not exist', 'right', -257],
  ['another length', 'lengths', 9],
])('refuses to decode once an array names %s', (_, field, value) => {
  const factors = factorize('abab');
  factors[field][1] = value;
  expect(() => factors.decode()).toThrow(failure('CORRUPT_DATA'));
  expect(factorize('abab').decode()).toEqual(utf8('abab'));
});

test('refuses to decode once an array has been transferred', () => {
  const factors = factorize('abab');
  structuredClone(factors.left, { transfer: [factors.left.buffer] });
  expect(() => factors.decode()).toThrow(failure('INVALID_INPUT', /detached/));
});
