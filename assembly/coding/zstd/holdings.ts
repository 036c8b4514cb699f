// The arena blocks of one encoder or decoder, so that they can be released together.

import { release } from '../../base/memory/arena';
import { List } from '../../base/memory/list';
import { Span } from '../../base/memory/span';

@unmanaged
class Held {
  address: usize;
}

@unmanaged
export class Holdings {
  private readonly blocks: List<Held> = new List<Held>(80);

  /** Takes charge of a record or a span. */
  @inline keep<T>(block: T): T {
    this.add(changetype<usize>(block));
    return block;
  }

  @inline span<T>(count: u64): Span<T> {
    return this.keep(Span.allocate<T>(count));
  }

  release(): void {
    while (this.blocks.count > 0) release(this.blocks.pop().address);
    this.blocks.release();
    release(changetype<usize>(this.blocks));
    release(changetype<usize>(this));
  }

  private add(block: usize): void {
    this.blocks.push().address = block;
  }
}
