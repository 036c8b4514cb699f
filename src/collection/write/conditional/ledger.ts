// What a commit without a lock writes in the manifest's ledger, and what it reads there.

import { randomWord } from '../../format/encode/names.js';
import { type Ledger, MAX_RECEIPTS, type Manifest, type Receipt } from '../../format/manifest.js';

/** A change may take so long before another writer can take its files for leftovers. */
const GRACE_HOURS = 24;

export const currentHour = (): number => Math.floor(Date.now() / 3_600_000);

/** The fence that a sweep may put up now. */
export const dueFence = (): number => Math.max(0, currentHour() - GRACE_HOURS);

export const isSweepOverdue = ({ fence }: Ledger): boolean => fence < dueFence() - GRACE_HOURS;

export function ledgerOf(manifest: Manifest | undefined): Ledger {
  return manifest?.ledger ?? { fence: dueFence(), reservedUntil: 0, receipts: [] };
}

/** Its id takes seven bytes. */
export function newReceipt({ generation }: Manifest): Receipt {
  return { id: randomWord() * 2 ** 17 + (randomWord() >>> 15), generation: generation + 1 };
}

/** The ledger for the commit after `base`. `spent` is the same writer's last receipt, which it needs no more. */
export function withReceipt(base: Manifest, receipt: Receipt, spent: Receipt | undefined): Ledger {
  const { fence, receipts } = ledgerOf(base);
  const others = receipts.filter(({ id }) => id !== spent?.id);
  return { fence, reservedUntil: 0, receipts: [...others, receipt].slice(-MAX_RECEIPTS) };
}

/** What has become of a commit that was sent. It is `'open'` while no commit has taken its generation. */
export function fateOf({ id, generation }: Receipt, latest: Manifest): 'landed' | 'lost' | 'open' | 'forgotten' {
  const { receipts } = ledgerOf(latest);
  if (receipts.some((receipt) => receipt.id === id)) return 'landed';
  if (latest.generation < generation) return 'open';
  return receipts.length === MAX_RECEIPTS && (receipts[0] as Receipt).generation > generation ? 'forgotten' : 'lost';
}
