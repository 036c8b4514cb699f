// Takes a scan through a range of a grammar. A rule's note is joined from those of its children, so a symbol that
// comes again costs O(1) steps. The walk enters a noted symbol only for the lines that are to be listed.

import { Grammar, idOf, isRule, MAX_LEAF } from '../../backends/grammar/layout';
import { LEAF_BUFFER_BYTES, readLeaf, viewLeaf } from '../../backends/grammar/leaves';
import { PAGE_LEAVES } from '../../backends/grammar/paged/format';
import { Node, newPath } from '../../backends/grammar/path';
import { allocate } from '../../base/memory/arena';
import { isSet, Span } from '../../base/memory/span';
import { countSteps } from '../../base/steps';
import { Note } from './note';
import { Notebook } from './notebook';
import { Scan } from './scan';

/** Making a note cannot pause, so longer rules get none. */
const LONGEST_NOTED: u32 = 1 << 17;

@unmanaged
export class GrammarWalk {
  /** The leaves come first in it, and then the rules. */
  private readonly notebook: Notebook;
  private readonly leafCount: u32;
  /** By PAGE_LEAVES leaves: whether they have been traced. */
  private readonly traced: Span<u8>;
  private readonly page: usize = allocate(PAGE_LEAVES * MAX_LEAF);
  private readonly starts: Span<u32> = Span.allocate<u32>(PAGE_LEAVES + 1);
  private readonly buffer: usize = allocate(LEAF_BUFFER_BYTES);
  private node: Node;

  constructor(
    private readonly scan: Scan,
    private readonly grammar: Grammar,
    root: u32,
  ) {
    const used = grammar.used;
    this.leafCount = used.leaves;
    this.notebook = new Notebook(scan, used.leaves + used.rules);
    this.traced = Span.zeroed<u8>(used.leaves / PAGE_LEAVES + 1);
    this.node = newPath().aim(grammar, root);
    this.notebook.clear(used.leaves, used.rules);
  }

  walk(position: u32, end: u32): void {
    const scan = this.scan;
    const grammar = this.grammar;
    let node = this.node;
    while (position < end && !scan.isDue) {
      countSteps(1);
      node = node.moveTo(grammar, position);
      // An automaton that has run out of space may be slow enough for a rule to outlast a slice.
      const longest = scan.dfa.epoch === 1 ? LONGEST_NOTED : MAX_LEAF;
      if (node.start === position && node.length <= min(longest, end - position)) {
        const copies = (min(end, node.withCopies.end) - position) / node.length;
        const taken = scan.take(this.noteOf(node.symbol, scan.dfa.state), node.length, copies);
        position += taken * node.length;
        if (taken > 0) continue;
      }
      if (isRule(node.symbol)) node = node.enter(grammar, position);
      else {
        const size = min(end, node.end) - position;
        scan.runBytes(viewLeaf(grammar, idOf(node.symbol), this.buffer) + (position - node.start), size);
        position += size;
      }
    }
    this.node = node;
  }

  private noteOf(symbol: u32, state: u32): Note {
    const id = idOf(symbol);
    if (!isRule(symbol) && this.traced[id / PAGE_LEAVES] === 0) this.tracePage(id / PAGE_LEAVES);
    const note = this.notebook.find(id + select(this.leafCount, 0, isRule(symbol)), state);
    if (isSet(note)) return note;
    return isRule(symbol) ? this.noteRule(id, state) : this.noteLeaf(id, state);
  }

  private noteLeaf(id: u32, state: u32): Note {
    return this.notebook.runLeaf(id, viewLeaf(this.grammar, id, this.buffer), this.grammar.leafLength(id), state);
  }

  private noteRule(id: u32, state: u32): Note {
    const grammar = this.grammar;
    const dfa = this.scan.dfa;
    const selector = this.scan.selector;
    const rule = grammar.rules[id];
    const children = grammar.childrenOf(rule);
    const isRun = rule.arity === 1;
    const count = isRun ? rule.length / grammar.lengthOf(children[0]) : rule.arity;
    const note = this.notebook.renew(this.leafCount + id);
    note.begin(dfa.epoch, state);
    dfa.work += 16 * rule.arity;
    for (let i: u32 = 0; i < count; i++) {
      countSteps(1);
      const symbol = children[select(0, i, isRun)];
      const child = inline.always(this.noteOf(symbol, state));
      if (i === 0) note.opening = child.opening;
      note.append(selector, child);
      if (isRun && child.exit === state && child.epoch === dfa.epoch) {
        note.repeat(selector, child, count - i - 1);
        break;
      }
      state = child.exit;
    }
    note.exit = state;
    return note;
  }

  private tracePage(number: u32): void {
    const grammar = this.grammar;
    const starts = this.starts;
    const page = this.page;
    const first = number * PAGE_LEAVES;
    const count = min(PAGE_LEAVES, this.leafCount - first);
    let size: u32 = 0;
    for (let i: u32 = 0; i < count; i++) {
      starts[i] = size;
      size += inline.always(readLeaf(grammar, first + i, page + size));
    }
    starts[count] = size;
    this.traced[number] = 1;
    this.notebook.traceLeaves(first, count, page, starts);
  }
}

/** Frees what the scan has been reading, and returns the place to which a grammar of this size must be copied. */
export function grammarReserve(scan: Scan, size: u32): usize {
  scan.freeSource();
  return allocate(size);
}

export function grammarOpen(scan: Scan, grammar: usize, root: u32): GrammarWalk {
  return new GrammarWalk(scan, changetype<Grammar>(grammar), root);
}

/** Goes as far as the slice allows. */
export function grammarWalk(walk: GrammarWalk, start: u32, end: u32): void {
  walk.walk(start, end);
}
