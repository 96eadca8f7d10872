// EXPLAIN's lines as a tree, with each step's rows and share of the time.

import { element } from '../common/dom.js';
import { count, counted, duration } from '../common/format.js';

/** @typedef {{depth: number, name: string, detail: string, estimate: string, figures: string}} Step */

const LINE = /^((?: {2})*)(\w+) ?([^]*) \(estimated rows: (\d+)\)(?: \(([^()]*)\))?$/;
const MEASURED = /^rows: (\d+), time: ([\d.]+) ms(?:, )?(.*)$/;

/** Null unless the result is a plan. @param {import('../server/client.js').Result} result */
export function planItems({ columns, rows }) {
  if (columns.length !== 1 || columns[0].name !== 'QUERY PLAN' || rows.length === 0) {
    return null;
  }
  /** @type {Step[]} */
  const steps = [];
  for (const [line] of rows) {
    const [, indent, name, detail, estimate, figures = ''] = LINE.exec(line ?? '') ?? [];
    if (name === undefined || indent.length / 2 > (steps.at(-1)?.depth ?? -1) + 1) {
      return null;
    }
    steps.push({ depth: indent.length / 2, name, detail, estimate, figures });
  }
  const total = steps.reduce((sum, step) => sum + Number(MEASURED.exec(step.figures)?.[2] ?? 0), 0);
  /** The children of the latest step at each depth. @type {import('../common/tree.js').Item[][]} */
  const levels = [[]];
  steps.forEach((step, index) => {
    levels[step.depth + 1] = [];
    const key = `${index} ${step.name}`;
    levels[step.depth].push({ key, startsOpen: true, children: levels[step.depth + 1], content: () => describe(step, total) });
  });
  return levels[0];
}

/** @param {Step} step @param {number} total in milliseconds */
function describe({ name, detail, estimate, figures }, total) {
  const [, rows, time, remarks] = MEASURED.exec(figures) ?? [];
  const share = element('span', { class: 'share' });
  share.style.setProperty('--share', String(Number(time) / total || 0));
  return [
    element('span', { class: 'step' },
      element('b', {}, name), ' ', element('code', {}, detail), element('small', {}, remarks ?? figures)),
    element('span', { class: 'step-rows' },
      rows !== undefined && counted(rows, 'row'), element('small', {}, `${count(estimate)} estimated`)),
    time !== undefined && element('span', { class: 'step-time' }, duration(Number(time)), share),
  ];
}
