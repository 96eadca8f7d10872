// Draws series with uPlot.

import uPlot from 'uplot';
import { compact, oneLine } from '../common/format.js';

/** @typedef {import('./chartData.js').ChartData} ChartData */

const LEAST_HEIGHT = 80;
const LABEL_CHARACTER_WIDTH = 7;
const DAY = '\n{YYYY}-{MM}-{DD}';
/** uPlot's table of labels, for ticks at least so many seconds apart. Its own are not ISO 8601, as the grid is.
 * @type {uPlot.Axis} */
const TIME_AXIS = {
  space: 80,
  values: [
    [365 * 86_400, '{YYYY}', null, null, null, null, null, null, 1],
    [28 * 86_400, '{YYYY}-{MM}', null, null, null, null, null, null, 1],
    [86_400, '{YYYY}-{MM}-{DD}', null, null, null, null, null, null, 1],
    [60, '{HH}:{mm}', DAY, DAY, DAY, null, null, null, 1],
    [1, '{HH}:{mm}:{ss}', DAY, DAY, DAY, null, null, null, 1],
    [0.001, '{HH}:{mm}:{ss}.{fff}', DAY, DAY, DAY, null, null, null, 1],
  ],
};

export class Plot {
  #root;
  /** @type {uPlot | null} */
  #plot = null;
  /** @type {ChartData} */
  #data = { axis: 'number', positions: [], labels: [], series: [], notes: [] };
  #xName = '';
  #bars = false;
  #shape = '';

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    new ResizeObserver(() => this.#fit()).observe(root);
    window.addEventListener('themechange', () => this.#plot !== null && this.#build());
  }

  /** @param {ChartData} data @param {string} xName @param {boolean} bars */
  show(data, xName, bars) {
    const shape = JSON.stringify([data.axis, xName, bars, data.series.map((series) => series.label)]);
    this.#data = data;
    this.#xName = xName;
    this.#bars = bars;
    if (this.#plot !== null && shape === this.#shape) {
      this.#plot.setData(this.#columns());
    } else {
      this.#shape = shape;
      this.#build();
    }
  }

  clear() {
    this.#plot?.destroy();
    this.#plot = null;
  }

  /** @returns {uPlot.AlignedData} */
  #columns() {
    return [this.#data.positions, ...this.#data.series.map((series) => series.values)];
  }

  #build() {
    this.clear();
    const style = getComputedStyle(this.#root);
    const color = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    const isCategory = this.#data.axis === 'category';
    const isTime = this.#data.axis === 'time';
    /** @type {uPlot.Axis} */
    const axis = {
      stroke: color('muted'),
      font: `11px ${style.fontFamily}`,
      ticks: { show: false },
      grid: { stroke: color('line'), width: 1 },
    };
    this.#plot = new uPlot({
      width: 0,
      height: 0,
      padding: [12, 20, 0, 0],
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
      legend: { markers: { width: 0, fill: (_, index) => color(`series-${index}`) } },
      cursor: { y: false, drag: { x: !isCategory }, points: this.#bars ? { show: false } : {} },
      scales: {
        x: { time: isTime, range: (_, low, high) => this.#xRange(low, high) },
        y: { range: (_, low, high) => uPlot.rangeNum(Math.min(0, low), Math.max(0, high), 0.1, true) },
      },
      axes: [
        { ...axis, grid: { show: false }, ...(isCategory ? this.#categoryAxis() : isTime ? TIME_AXIS : {}) },
        { ...axis, size: 56, space: 48, values: (_, splits) => splits.map(axisNumber) },
      ],
      series: [
        { label: oneLine(this.#xName, 40), value: (...at) => oneLine(this.#data.labels[at[3] ?? -1] ?? '', 60) },
        ...this.#data.series.map((_, index) => this.#series(index, color(`series-${index + 1}`))),
      ],
    }, this.#columns(), this.#root);
    this.#fit();
  }

  /** @param {number} index @param {string} color @returns {uPlot.Series} */
  #series(index, color) {
    const { series } = this.#data;
    const common = {
      label: oneLine(series[index].label, 40),
      stroke: color,
      value: (/** @type {unknown[]} */ ...at) => this.#data.series[index].texts[Number(at[3] ?? -1)] ?? '',
    };
    if (!this.#bars) {
      const fill = series.length === 1 ? `${color}1f` : undefined;
      return { ...common, width: 2, spanGaps: true, fill, points: { size: 5, fill: color } };
    }
    // The bars of one X stand side by side, in 70% of its room.
    const width = () => (0.7 * this.#step()) / series.length;
    const starts = () => this.#data.positions.map((at) => at + width() * (index - series.length / 2));
    const disp = { x0: { unit: 1, values: starts }, size: { unit: 1, values: () => [width()] } };
    return { ...common, width: 0, fill: color, points: { show: false }, paths: uPlot.paths.bars?.({ disp }) };
  }

  /** The least distance between two X. */
  #step() {
    const { positions } = this.#data;
    const least = positions.reduce((found, at, index) => Math.min(found, at - positions[index - 1] || Infinity), Infinity);
    return Number.isFinite(least) ? least : 1;
  }

  /** @param {number} low @param {number} high @returns {uPlot.Range.MinMax} */
  #xRange(low, high) {
    const { positions, axis } = this.#data;
    const margin = this.#bars || axis === 'category' || positions.length < 2 ? this.#step() / 2 : 0;
    return positions.length < 2 ? [(positions[0] ?? 0) - margin, (positions[0] ?? 0) + margin] : [low - margin, high + margin];
  }

  /** As many labels as have room, cut to that room. @returns {uPlot.Axis} */
  #categoryAxis() {
    const room = (/** @type {uPlot} */ plot) => plot.bbox.width / devicePixelRatio / this.#data.labels.length;
    const every = (/** @type {uPlot} */ plot) => Math.ceil((4 * LABEL_CHARACTER_WIDTH) / room(plot));
    return {
      size: 32,
      splits: (plot) => this.#data.positions.filter((at) => at % every(plot) === 0),
      values: (plot, splits) => splits.map((at) =>
        oneLine(this.#data.labels[at], Math.floor((every(plot) * room(plot)) / LABEL_CHARACTER_WIDTH) - 1)),
    };
  }

  #fit() {
    const legend = /** @type {HTMLElement | null} */ (this.#root.querySelector('.u-legend'));
    const width = this.#root.clientWidth;
    if (this.#plot !== null && legend !== null && width > 0) {
      legend.style.width = `${width}px`;
      this.#plot.setSize({ width, height: Math.max(LEAST_HEIGHT, this.#root.clientHeight - legend.offsetHeight) });
    }
  }
}

/** @param {number} value */
function axisNumber(value) {
  const size = Math.abs(value);
  return size >= 1e15 || (size > 0 && size < 1e-3) ? value.toExponential(1) : compact(value);
}
