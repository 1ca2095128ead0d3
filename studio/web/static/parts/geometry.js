// Arithmetic for drawing and picking. Kinematics is the server's.

/** @param {Point} a @param {Point} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** In degrees. @param {Point} from @param {Point} to */
export const heading = (from, to) => (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;

/** @param {Point} from @param {number} degrees @param {number} length */
export function towards(from, degrees, length) {
  return [
    from[0] + length * Math.cos((degrees * Math.PI) / 180),
    from[1] + length * Math.sin((degrees * Math.PI) / 180),
  ];
}

/** Without the noise of arithmetic, for a file that people read. @param {number} value */
export const tidy = value => Number(Number(value.toFixed(10)).toPrecision(10));

/** To the power of ten below `step`. @param {number} value @param {number} step */
export function rounded(value, step) {
  const unit = 10 ** Math.floor(Math.log10(step));
  return tidy(Math.round(value / unit) * unit);
}

/** A point, moved by a share of the way from one place to another. It keeps any third number. @param {Point} point @param {Point} from @param {Point} to */
export const shifted = (point, from, to, share = 1) =>
  point.map((value, k) => (k < 2 ? tidy(value + share * (to[k] - from[k])) : value));

/** 1, 2 or 5 times a power of ten. @param {number} least */
export function niceStep(least) {
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * ([1, 2, 5].find(factor => factor * unit >= least) ?? 10);
}

/** @param {number} low @param {number} high @param {number} step */
export function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9),
    count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(count, 500) || 0 }, (_, k) =>
    Number(((first + k) * step).toPrecision(12)),
  );
}

/** The least and the most of those that are numbers. @param {(number | null)[]} values */
export function extent(values) {
  let low = Infinity,
    high = -Infinity;
  for (const value of values) {
    if (value !== null && Number.isFinite(value))
      [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** Left, bottom, right and top. @param {Point[]} points */
export function boxOf(points) {
  const [x, y] = [0, 1].map(axis => extent(points.map(point => point[axis])));
  return [x[0], y[0], x[1], y[1]];
}

/** @param {Point[]} points */
export const middleOf = points =>
  [0, 1].map(axis => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

/** @param {Point} point @param {Point} a @param {Point} b */
export function toSide(point, a, b) {
  const along =
    ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) /
    (distance(a, b) ** 2 || 1);
  return distance(point, shifted(a, a, b, Math.min(Math.max(along, 0), 1)));
}

/** Points at even steps along a line, from its start to its end. @param {Point[]} line @param {number} count */
export function evenly(line, count) {
  const reach = [0];
  line.slice(1).forEach((point, k) => reach.push(reach[k] + distance(point, line[k])));
  return Array.from({ length: count }, (_, k) => {
    const wanted = (reach[reach.length - 1] * k) / (count - 1);
    const after = Math.max(
      reach.findIndex(length => length >= wanted * (1 - 1e-12)),
      1,
    );
    return shifted(
      line[after - 1],
      line[after - 1],
      line[after],
      (wanted - reach[after - 1]) / (reach[after] - reach[after - 1] || 1),
    );
  });
}

/** Less the shake of the hand. Its ends stay. @param {Point[]} line */
export const smoothed = line =>
  line.map((point, k) =>
    k && line[k + 1] ? middleOf([line[k - 1], point, point, line[k + 1]]) : point,
  );

/** @param {Point} centre @param {number} radius */
export const circle = (centre, radius) =>
  Array.from({ length: 72 }, (_, k) => towards(centre, 5 * k, radius));

/** @param {Point} a @param {Point} b */
export const corners = (a, b) => [a, [b[0], a[1]], b, [a[0], b[1]]];

/** @param {Loose} value @returns {value is Point} */
export const isPoint = value =>
  Array.isArray(value) && value.length > 1 && value.every(Number.isFinite);

/** A file may hold anything where a list of points is due. @param {Loose} value @returns {Point[]} */
export const pointsIn = value => (Array.isArray(value) && value.every(isPoint) ? value : []);

/** Moves one point. In a dense line its neighbours follow, so that it stays smooth. @param {Point[]} line @param {number} k @param {Point} to */
export function bent(line, k, to, isClosed = false) {
  const reach = line.length > 24 ? line.length / 8 : 1,
    step = distance(line[k], to) / 100 || 1;
  return line.map((point, j) => {
    const apart = isClosed
      ? Math.min(Math.abs(j - k), line.length - Math.abs(j - k))
      : Math.abs(j - k);
    if (apart >= reach) return point;
    const moved = shifted(point, line[k], to, (1 + Math.cos((Math.PI * apart) / reach)) / 2);
    return apart
      ? moved.map((value, axis) => (value === point[axis] ? value : rounded(value, step)))
      : moved;
  });
}
