// The passes of plain SA-IS, in either module that has its kernels.

import { type Exports, type Handle, SortPass } from 'bridge:phrases';
import { type Steps, series, sweep } from '../task/steps.js';

type SortKernels = Pick<Exports, 'sortDescend' | 'sortFinish' | 'sortLmsCount' | 'sortPass'>;

export function* sortPlainly(kernels: SortKernels, level: Handle<'SortLevel'>, length: number): Steps {
  const overText = (pass: number) => (): Steps => sweep(length, (from, to) => kernels.sortPass(level, pass, from, to));
  const overLms = (pass: number) => (): Steps =>
    sweep(kernels.sortLmsCount(level), (from, to) => kernels.sortPass(level, pass, from, to));
  function* sortNames(): Steps {
    const next = kernels.sortDescend(level);
    if (next !== 0) yield* sortPlainly(kernels, next, kernels.sortLmsCount(level));
  }
  yield* series(
    () =>
      series(
        overText(SortPass.Classify),
        overLms(SortPass.SeedUnsorted),
        overText(SortPass.InduceLSubstrings),
        overText(SortPass.InduceSSubstrings),
        overLms(SortPass.MeasureSubstrings),
        overLms(SortPass.NameSubstrings),
        overLms(SortPass.Reduce),
      ),
    sortNames,
    () =>
      series(
        overLms(SortPass.Lift),
        overLms(SortPass.SeedSorted),
        overText(SortPass.InduceL),
        overText(SortPass.InduceS),
      ),
  );
  kernels.sortFinish(level);
}
