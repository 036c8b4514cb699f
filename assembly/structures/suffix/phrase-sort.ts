// One level of suffix sorting for a text with few distinct LMS substrings, its *phrases*, in O(n) time.
//
// sais.ts reads the text at random, twice for each suffix. This level reads it once, in order, into a phrase book.
// Sorting the book names the phrases, the next level sorts the suffixes of their names, and induction.ts does the rest
// from the book. If the book fills up, the text is untouched, and sais.ts sorts it.
//
// In `babababac`, the phrases after the first are aba, aba, aba and ac. The book holds aba once, and the next level
// sorts 0 0 0 1. docs/internals/backends.md has a drawing.

import { release } from '../../base/memory/arena';
import { isSet, Span } from '../../base/memory/span';
import { blocksOf, RANK_BLOCK, SuffixArrays } from './arrays';
import { aliasOf, entryOf, Induction, positionOf } from './induction';
import { windowsOf } from './lms';
import { PhraseLevel } from './phrase-level';
import { parse } from './phrase-parse';
import { SortLevel } from './sais';

/** While the book is sorted, every phrase ends at this position. */
const PHRASE_END: u32 = 1 << 30;

/** In the order in which src/backends/sort-suffixes.ts runs them. The next level comes after `Reduce`. */
export enum PhrasePass {
  Parse,
  SeedBook,
  InduceBookL,
  InduceBookS,
  Name,
  Reduce,
  Lift,
  Clear,
  Seed,
  InduceL,
  InduceS,
  Finish,
}

function seedBook<T>(phrases: PhraseLevel, from: u32, to: u32): void {
  const book = phrases.book;
  if (from === 0) {
    phrases.induction = new Induction(
      Span.zeroed<u64>(book.length),
      book.length,
      book.buckets,
      book.symbols<T>().address(),
    );
    book.buckets.pointAtTails();
  }
  for (let i = from; i < to; i++) {
    const slot = book.slots[i];
    if (slot.phrase === 0) continue;
    phrases.countSymbols<T>(
      book.symbols<T>().address(slot.phrase + 1 - slot.length),
      slot.length - 1,
      slot.occurrences,
    );
    phrases.induction.seed<T>(entryOf(PHRASE_END, slot.phrase));
  }
}

function name<T>(phrases: PhraseLevel, from: u32, to: u32): void {
  const book = phrases.book;
  const induction = phrases.induction;
  for (let slot = from; slot < to; slot++) {
    if (!induction.startsPhrase<T>(slot)) continue;
    const entry = induction.entries[slot];
    book.setName<T>(aliasOf(entry) + PHRASE_END - positionOf(entry), phrases.names++);
  }
  if (to < book.length) return;
  induction.entries.release();
  induction.release();
  phrases.induction = new Induction(phrases.room, phrases.level.length, phrases.buckets, book.symbols<T>().address());
}

function reduce<T>(phrases: PhraseLevel, from: u32, to: u32): void {
  const book = phrases.book;
  const seeds = phrases.seeds;
  const reduced = Span.at<u32>(phrases.room.address());
  for (let i = from; i < to; i++) reduced[i] = book.nameOf<T>(aliasOf(seeds[i + 1]));
}

/** Turns the next level's sorted suffixes into seeds. An entry overwrites only words that have been read. */
function lift(phrases: PhraseLevel, from: u32, to: u32): void {
  const room = phrases.room;
  const seeds = phrases.seeds;
  const sorted = Span.at<u32>(room.address() + phrases.lmsCount * 4);
  for (let i = from; i < to; i++) room[i] = seeds[sorted[i]];
}

function seed<T>(phrases: PhraseLevel, from: u32, to: u32): void {
  const room = phrases.room;
  const induction = phrases.induction;
  const last = phrases.lmsCount - 1;
  if (from === 0) phrases.buckets.pointAtTails();
  for (let step = from; step < to; step++) {
    const entry = room[last - step];
    room[last - step] = 0;
    induction.seed<T>(entry);
  }
}

/** The suffixes lie in the upper half of the room, so going down, they overwrite only entries that have been read. */
function finish(phrases: PhraseLevel, from: u32, to: u32): void {
  const room = phrases.room;
  const suffixes = phrases.level.suffixes;
  const length = phrases.level.length;
  for (let step = from; step < to; step++) {
    const block = blocksOf(length) - 1 - step;
    const first = block * RANK_BLOCK;
    const alias = block > 0 ? aliasOf(room[first - 1]) : 0;
    let differing: u32 = 0;
    for (let end = min(first + RANK_BLOCK, length); end > first; end--) {
      const entry = room[end - 1];
      differing |= aliasOf(entry) ^ alias;
      suffixes[end - 1] = positionOf(entry);
    }
    if (differing === 0 && !phrases.level.wide) phrases.arrays.insideRun[block] = followOneByte(phrases, alias, first);
  }
}

/** For a block of the first level, whose suffixes and the one before them all have this alias. */
function followOneByte(phrases: PhraseLevel, alias: u32, first: u32): bool {
  // The book knows the byte before, unless they start their phrase.
  if (phrases.book.symbols<u8>()[alias - 1] < u8.MAX_VALUE) return true;
  const text = phrases.arrays.text;
  const suffixes = phrases.level.suffixes;
  const byte = text[positionOf(phrases.room[first - 1]) - 1];
  let differing: u32 = 0;
  for (let slot = first, end = min(first + RANK_BLOCK, phrases.level.length); slot < end; slot++) {
    differing |= text[suffixes[slot] - 1] ^ byte;
  }
  return differing === 0;
}

function runPass<T>(phrases: PhraseLevel, pass: PhrasePass, from: u32, to: u32): void {
  const induction = phrases.induction;
  if (pass === PhrasePass.Parse) parse<T>(phrases, windowsOf(from), windowsOf(to));
  else if (pass === PhrasePass.SeedBook) seedBook<T>(phrases, from, to);
  else if (pass === PhrasePass.Name) name<T>(phrases, from, to);
  else if (pass === PhrasePass.Reduce) reduce<T>(phrases, from, to);
  else if (pass === PhrasePass.Seed) seed<T>(phrases, from, to);
  else if (pass === PhrasePass.InduceL) induction.induceL<T>(phrases.lastSuffix, from, to);
  else if (pass !== PhrasePass.InduceBookL) induction.induceS<T>(from, to);
  else induction.induceL<T>(entryOf(PHRASE_END, aliasOf(phrases.lastSuffix)), from, to);
}

export function phrasesOpen(level: SortLevel, arrays: SuffixArrays): PhraseLevel {
  return new PhraseLevel(level, arrays);
}

/** The steps of a pass, once those before it have run. */
export function phrasesSteps(phrases: PhraseLevel, pass: PhrasePass): u32 {
  if (pass === PhrasePass.SeedBook) return phrases.book.slotCount;
  if (pass >= PhrasePass.InduceBookL && pass <= PhrasePass.Name) return phrases.book.length;
  if (pass === PhrasePass.Reduce || pass === PhrasePass.Lift || pass === PhrasePass.Seed) return phrases.lmsCount;
  return phrases.level.length - (pass === PhrasePass.Clear ? phrases.lmsCount : 0);
}

export function phrasesPass(phrases: PhraseLevel, pass: PhrasePass, from: u32, to: u32): void {
  if (pass === PhrasePass.Lift) lift(phrases, from, to);
  else if (pass === PhrasePass.Clear) memory.fill(phrases.room.address(phrases.lmsCount + from), 0, (to - from) * 8);
  else if (pass === PhrasePass.Finish) finish(phrases, blocksOf(from), blocksOf(to));
  else if (phrases.level.wide) runPass<u32>(phrases, pass, from, to);
  else runPass<u8>(phrases, pass, from, to);
}

/** After `Parse`: whether the other passes may run. A text without LMS suffixes is left to sais.ts too. */
export function phrasesFit(phrases: PhraseLevel): bool {
  return !phrases.isFull;
}

/** After `Reduce`: the next level. */
export function phrasesDescend(phrases: PhraseLevel): SortLevel {
  const words = Span.at<u32>(phrases.room.address());
  const count = phrases.lmsCount;
  return new SortLevel(words.address(), true, count, phrases.names, Span.at<u32>(words.address(count)));
}

export function phrasesFinish(phrases: PhraseLevel): void {
  if (isSet(phrases.induction)) phrases.induction.release();
  phrases.book.release();
  phrases.buckets.release();
  phrases.batch.release();
  if (!phrases.isFull) release(changetype<usize>(phrases.level));
  release(changetype<usize>(phrases));
}
