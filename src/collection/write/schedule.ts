// When tails are packed into a segment. Text that joins the last segment shares its repeats, but that segment is then
// saved again. So changes earn credit by their bytes and their commits, and it is reopened once they have paid for it.

import type { Snapshot } from '../read/snapshot.js';
import { lengthOf, sizeOf } from './tails.js';

/** A change of more documents than this is never small. */
export const MAX_SMALL_DOCUMENTS = 1024;

/** Twice as many may wait for an overdue packing, and a small collection should stay under 100 files even then. */
const MAX_TAILS = 40;
const MAX_RECENT_ROWS = 4096;
const MAX_TAIL_TEXT = 16 * 1024 * 1024;

const CREDIT_PER_COMMIT = 4096;
/** The credit that saving a segment again takes, for each of its bytes. */
const PRICE = 1.5;
/** The credit for a byte that goes straight to a segment, and so is never written to a tail. */
const DIRECT_CREDIT = 2.5;

/** The most text that waits in tails before a packing is due. */
export const tailLimit = (segmentBytes: number): number => Math.min(segmentBytes / 4, MAX_TAIL_TEXT);

/** A change of fewer bytes than this is small, whatever the collection holds. */
export const surelySmall = (segmentBytes: number): number => Math.min(segmentBytes / 128, tailLimit(segmentBytes));

export interface Schedule {
  /** A packing is due from 1 on. */
  urgency: number;
  /** A change of fewer bytes than this is small. */
  smallBelow: number;
  /** Whether a packing with so many further bytes may reopen the last segment. */
  reopens(bytes: number): boolean;
}

export async function scheduleOf(state: Snapshot, segmentBytes: number): Promise<Schedule> {
  const { generation, packedAt, textLength, recentCount, openTail } = state.manifest;
  const tails = state.manifest.tails.filter(({ last }) => last > packedAt);
  const lastSize = textLength > 0 ? (await state.segmentAt(textLength - 1)).file.size : 0;
  const length = lengthOf(tails) + openTail.text.length;
  const [credit, price] = [length + CREDIT_PER_COMMIT * (generation - packedAt), PRICE * lastSize];
  const waste = sizeOf(tails) / Math.max(segmentBytes / 256, lastSize / 4);
  const limit = tailLimit(segmentBytes);
  return {
    urgency: Math.max(
      length / limit,
      tails.length / MAX_TAILS,
      recentCount / MAX_RECENT_ROWS,
      Math.min(credit / price, waste),
    ),
    smallBelow: Math.min(Math.max(price / DIRECT_CREDIT, surelySmall(segmentBytes)), limit),
    reopens: (bytes) => credit + DIRECT_CREDIT * bytes >= price,
  };
}
