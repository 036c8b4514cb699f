// What each thread of an addition runs.

import { LzsliceError } from '../base/errors.js';
import type { Saved } from './write/layout.js';
import { Packer } from './write/packer.js';
import type { Job, Outcome } from './write/threads.js';

export default async function build({ text, layout }: Job): Promise<Outcome> {
  const segments: Saved[] = [];
  const packer = new Packer(layout, async (segment) => void segments.push(segment as Saved));
  try {
    await packer.addText(text);
    await packer.close();
    return { segments };
  } catch (error) {
    if (error instanceof LzsliceError) return { code: error.code, message: error.message };
    throw error;
  } finally {
    packer.dispose();
  }
}
