// The rules of the saved form: the parse tree in preorder, where a symbol is spelled out at its first occurrence and
// referred to afterwards. Lengths are left out, since the children give them. Both ways take linear time.
//
// A new rule is most often a small change to the one that stood in its place in an earlier copy. So the writer and the
// reader keep an expected symbol, and most references say only that it, or one next to it, has come.

import { ensure } from '../../../base/host';
import { Bytes, List } from '../../../base/memory/list';
import { Span } from '../../../base/memory/span';
import { countSteps } from '../../../base/steps';
import { Grammar, idOf, isRule, leafSymbol, MAX_STEP, ruleSymbol } from '../layout';
import { appendRule, ruleStep } from '../store/symbols';
import { SymbolMap, UNMAPPED } from '../symbol-map';
import { Effort, pushByte, pushNumber, Source, StreamReader, StreamWriter } from './streams';

/** What stands at a node of the tree. Codes from `Block` on are blocks of two, three and more children. */
enum Code {
  NewLeaf,
  Expected,
  FirstOfExpected,
  AfterExpected,
  OldLeaf,
  OldRule,
  Run,
  WideBlock,
  Block,
}

const MAX_CODED_ARITY: u32 = 255 - Code.Block + 2;

/** A reference's four bytes each go to a stream of their own. */
const PLANES: u32 = 4;

/** The codes, the numbers and the planes. */
export const SHAPE_STREAMS: u32 = 2 + PLANES;

/** Nodes in a slice: a few milliseconds. */
const SLICE: u32 = 1 << 15;

/** A rule that has started and not ended. */
@unmanaged
class OpenRule {
  /** The symbol that it stands in place of. */
  replaced: u32;
  /** Its children that have not started. */
  left: u32;
  /** For the writer. */
  symbol: u32;
  /** For the reader. A block has one copy of its children. */
  arity: u32;
  copies: u32;
}

@unmanaged
class Predictor {
  /** UNMAPPED if nothing is expected. */
  expected: u32 = UNMAPPED;
  /** By symbol: the sibling that last followed it. */
  private readonly successors: SymbolMap;

  constructor(private readonly grammar: Grammar) {
    this.successors = new SymbolMap(grammar.capacity.leaves, grammar.capacity.rules);
  }

  @inline after(symbol: u32): u32 {
    return symbol === UNMAPPED ? UNMAPPED : this.successors[symbol];
  }

  /** The expected symbol's first child, or that symbol if it is a leaf. */
  @inline get first(): u32 {
    const symbol = this.expected;
    return symbol !== UNMAPPED && isRule(symbol) ? this.grammar.childrenOf(this.grammar.rule(symbol))[0] : symbol;
  }

  /** A symbol has stood in the place of `replaced`, which may be itself. */
  @inline pass(replaced: u32): void {
    this.expected = this.after(replaced);
  }

  /** A new rule starts. Returns the symbol that it stands in place of. */
  @inline enter(): u32 {
    const replaced = this.expected;
    this.expected = this.first;
    return replaced;
  }

  @inline leave(replaced: u32, children: Span<u32>, arity: u32): void {
    for (let i: u32 = 1; i < arity; i++) this.successors[children[i - 1]] = children[i];
    this.pass(replaced);
  }
}

@unmanaged
export class ShapeWriter {
  private readonly codes: Bytes = new Bytes(1024);
  private readonly numbers: Bytes = new Bytes(64);
  private readonly planes: Span<Bytes> = Span.allocate<Bytes>(PLANES);
  private readonly open: List<OpenRule> = new List<OpenRule>(MAX_STEP);
  private readonly predictor: Predictor;
  /** By symbol: its id in the saved form. */
  private readonly ids: SymbolMap;
  private leaves: u32 = 0;
  private rules: u32 = 0;

  /** The root uses every symbol, and the leaves are in the order of their first occurrence. */
  constructor(
    private readonly grammar: Grammar,
    root: u32,
  ) {
    this.predictor = new Predictor(grammar);
    this.ids = new SymbolMap(grammar.used.leaves, grammar.used.rules);
    for (let plane: u32 = 0; plane < PLANES; plane++) this.planes[plane] = new Bytes(1024);
    if (grammar.used.leaves > 0) this.write(root);
  }

  /** Does a slice. After the last, it queues its streams and returns true. */
  advance(streams: StreamWriter): bool {
    const open = this.open;
    for (let nodes: u32 = 0; open.count > 0; nodes++) {
      if (nodes === SLICE) return false;
      countSteps(1);
      const last = open.last();
      const rule = this.grammar.rule(last.symbol);
      const children = this.grammar.childrenOf(rule);
      if (last.left > 0) this.write(children[rule.arity - last.left--]);
      else {
        this.predictor.leave(last.replaced, children, rule.arity);
        this.ids[open.pop().symbol] = this.rules++;
      }
    }
    streams.push(this.codes, Effort.High);
    streams.push(this.numbers, Effort.High);
    for (let plane: u32 = 0; plane < PLANES; plane++) streams.push(this.planes[plane], Effort.High);
    return true;
  }

  private write(symbol: u32): void {
    const predictor = this.predictor;
    if (this.ids[symbol] !== UNMAPPED) {
      this.refer(symbol);
      predictor.pass(symbol);
    } else if (isRule(symbol)) this.spell(symbol);
    else {
      assert(idOf(symbol) === this.leaves);
      this.ids[symbol] = this.leaves++;
      pushByte(this.codes, Code.NewLeaf);
      predictor.pass(predictor.expected);
    }
  }

  private refer(symbol: u32): void {
    const predictor = this.predictor;
    if (symbol === predictor.expected) pushByte(this.codes, Code.Expected);
    else if (symbol === predictor.first) pushByte(this.codes, Code.FirstOfExpected);
    else if (symbol === predictor.after(predictor.expected)) pushByte(this.codes, Code.AfterExpected);
    else {
      pushByte(this.codes, isRule(symbol) ? Code.OldRule : Code.OldLeaf);
      for (let plane: u32 = 0; plane < PLANES; plane++) pushByte(this.planes[plane], this.ids[symbol] >> (8 * plane));
    }
  }

  private spell(symbol: u32): void {
    const rule = this.grammar.rule(symbol);
    const children = this.grammar.childrenOf(rule);
    const arity = rule.arity;
    if (arity === 1) {
      pushByte(this.codes, Code.Run);
      pushNumber(this.numbers, rule.length / this.grammar.lengthOf(children[0]));
    } else if (arity > MAX_CODED_ARITY) {
      pushByte(this.codes, Code.WideBlock);
      pushNumber(this.numbers, arity);
    } else pushByte(this.codes, Code.Block + arity - 2);
    const opened = this.open.push();
    opened.replaced = this.predictor.enter();
    opened.left = arity;
    opened.symbol = symbol;
  }
}

@unmanaged
class Child {
  symbol: u32;
}

/** Gives a grammar that has its leaves its rules. */
@unmanaged
export class ShapeReader {
  private readonly codes: Source;
  private readonly numbers: Source;
  private readonly planes: Span<Source> = Span.allocate<Source>(PLANES);
  private readonly predictor: Predictor;
  private readonly open: List<OpenRule> = new List<OpenRule>(MAX_STEP);
  /** The children of the open rules, and in the end the root. */
  private readonly children: List<Child> = new List<Child>(64);
  private readonly steps: Span<u8>;
  private leaves: u32 = 0;

  /** `length` is that of the text. */
  constructor(
    private readonly grammar: Grammar,
    streams: StreamReader,
    private readonly length: u32,
  ) {
    this.codes = streams.take();
    this.numbers = streams.take();
    this.predictor = new Predictor(grammar);
    this.steps = Span.allocate<u8>(grammar.capacity.rules);
    for (let plane: u32 = 0; plane < PLANES; plane++) this.planes[plane] = streams.take();
    if (length > 0) this.read();
  }

  /** Does a slice, and returns whether it was the last. */
  advance(): bool {
    const open = this.open;
    for (let nodes: u32 = 0; open.count > 0; nodes++) {
      if (nodes === SLICE) return false;
      countSteps(1);
      if (open.last().left-- > 0) this.read();
      else this.endRule(open.pop());
    }
    return true;
  }

  /** Returns the root. */
  close(): u32 {
    ensure(this.leaves === this.grammar.used.leaves);
    this.codes.close();
    this.numbers.close();
    for (let plane: u32 = 0; plane < PLANES; plane++) this.planes[plane].close();
    if (this.length === 0) return 0;
    const root = this.children[0].symbol;
    ensure(this.grammar.lengthOf(root) === this.length);
    return root;
  }

  private read(): void {
    const predictor = this.predictor;
    const code = this.codes.byte();
    if (code >= u32(Code.Run)) {
      this.startRule(code);
      return;
    }
    let symbol = predictor.expected;
    if (code === Code.NewLeaf) {
      ensure(this.leaves < this.grammar.used.leaves);
      predictor.pass(symbol);
      symbol = leafSymbol(this.leaves++);
    } else {
      if (code === Code.FirstOfExpected) symbol = predictor.first;
      else if (code === Code.AfterExpected) symbol = predictor.after(symbol);
      else if (code !== Code.Expected) symbol = this.readReference(code === Code.OldRule);
      ensure(symbol !== UNMAPPED);
      predictor.pass(symbol);
    }
    this.children.push().symbol = symbol;
  }

  private readReference(toRule: bool): u32 {
    let id: u32 = 0;
    for (let plane: u32 = 0; plane < PLANES; plane++) id |= this.planes[plane].byte() << (8 * plane);
    const known = toRule ? this.grammar.used.rules : this.leaves;
    ensure(id < known);
    return toRule ? ruleSymbol(id) : leafSymbol(id);
  }

  private startRule(code: u32): void {
    const count = code < u32(Code.Block) ? this.numbers.number() : code - Code.Block + 2;
    ensure(count >= 2 && this.open.count < MAX_STEP);
    const rule = this.open.push();
    rule.replaced = this.predictor.enter();
    rule.left = rule.arity = code === Code.Run ? 1 : count;
    rule.copies = code === Code.Run ? count : 1;
  }

  private endRule(rule: OpenRule): void {
    const grammar = this.grammar;
    const used = grammar.used;
    const arity = rule.arity;
    this.children.count -= arity;
    const children = Span.at<u32>(this.children.items.address(this.children.count));
    let length: u64 = 0;
    for (let i: u32 = 0; i < arity; i++) length += grammar.lengthOf(children[i]);
    length *= rule.copies;
    ensure(length < u64(u32.MAX_VALUE));
    ensure(used.rules < grammar.capacity.rules && arity <= grammar.capacity.children - used.children);
    this.steps[used.rules] = ruleStep(grammar, this.steps, children, arity);
    this.predictor.leave(rule.replaced, children, arity);
    const symbol = appendRule(grammar, children, arity, u32(length));
    this.children.push().symbol = symbol;
  }
}
