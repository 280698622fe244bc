// The ground of a side view.

/** Heights `ys` at sorted distances `xs`, linear between them. */
class Ground {
  constructor(xs, ys) {
    Object.assign(this, { xs, ys, extent: [xs[0], xs.at(-1)], groundPyramid: new Pyramid(ys) });
  }

  /** Interpolates at `x` between `values`, of which each vertex has one. */
  interpolate(values, x) {
    const right = clamp(rank(this.xs, x), 1, this.xs.length - 1);
    const share = (x - this.xs[right - 1]) / (this.xs[right] - this.xs[right - 1] || 1);
    return values[right - 1] + share * (values[right] - values[right - 1]);
  }

  groundExtremes([from, to]) {
    const [low, high] = this.groundPyramid.extremes(rank(this.xs, from), rank(this.xs, to));
    const ends = [this.interpolate(this.ys, from), this.interpolate(this.ys, to)];
    return [Math.min(low, ...ends), Math.max(high, ...ends)];
  }

  /** Returns the ground over a span in pixels: its vertices, or the extremes in each column if they are many. */
  outline(span, { x, y }) {
    const [first, end] = [rank(this.xs, span[0]), rank(this.xs, span[1])];
    const [start, finish] = span.map((at) => [x.at(at), y.at(this.interpolate(this.ys, at))]);
    const points = [start];
    if (end - first <= 2 * (finish[0] - start[0])) {
      for (let i = first; i < end; i++) points.push([x.at(this.xs[i]), y.at(this.ys[i])]);
    } else {
      for (const cell of x.cells(span)) {
        const middle = x.at((cell[0] + cell[1]) / 2);
        const column = this.groundExtremes(cell).map((height) => [middle, y.at(height)]);
        const [toLow, toHigh] = column.map((point) => Math.abs(point[1] - points.at(-1)[1]));
        points.push(...(toLow <= toHigh ? column : column.reverse()));
      }
    }
    points.push(finish);
    return points;
  }
}
