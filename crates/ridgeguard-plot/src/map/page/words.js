// What the page says: the legend, the table's columns, and the words for a tower and for a place.

const NOUN = DATA.noun[0].toUpperCase() + DATA.noun.slice(1);
const [HEIGHT_UNIT] = DATA.units.short;

const formatWhole = (value) => formatTo(value, 1);
const formatCells = (count) => `${formatWhole(count)} ${count === 1 ? "cell" : "cells"}`;
const formatShare = (share) => DATA.percents[DATA.shares.indexOf(share)];
const formatCoordinate = (value) => formatTo(value, DATA.coordinates.inDegrees ? 1e-5 : 0.1);

function createLegend() {
  const { tints, extremes, precision } = DATA.ground;
  const [low, high] = extremes.map((height) => formatTo(height, precision));
  const ground = {
    symbol: "area",
    colours: [0, 85, 170, 255].map((level) => `rgb(${tints[level]})`),
    label: `ground from ${low} to ${high} ${HEIGHT_UNIT}`,
  };
  return [...DATA.legend, ground].map(createLegendEntry);
}

function describeKind({ existing, relay, end }) {
  if (end) return "given";
  return `${existing ? "existing" : "new"}${relay ? " relay" : ""}`;
}

/** Lists the table's columns. One that no tower has a value for is left out. */
function listColumns() {
  const column = (title, read, write) => ({
    title,
    value: (tower) => read(TOWERS[tower], tower) ?? (write ? null : ""),
    write: write && ((value) => (value === null ? "" : write(value))),
  });
  const tenths = (value) => formatTo(value, 0.1);
  const axes = DATA.coordinates?.inDegrees ? ["Latitude", "Longitude"] : ["x", "y"];
  const hasKinds = TOWERS.some((tower) => tower.shape !== "disc");
  const columns = [
    column(NOUN, (_, index) => index + 1, (number) => TOWERS[number - 1].label),
    column("Name", (tower) => tower.name),
    column("Kind", (tower) => (hasKinds ? describeKind(tower) : null)),
    ...axes.map((title, axis) => column(title, (tower) => tower.coordinates?.[axis], formatCoordinate)),
    column("Row", (tower) => (DATA.coordinates ? null : tower.row), formatWhole),
    column("Column", (tower) => (DATA.coordinates ? null : tower.column), formatWhole),
    column(`Ground (${HEIGHT_UNIT})`, (tower) => tower.ground, tenths),
    column(`Mast (${HEIGHT_UNIT})`, (tower) => tower.mast, tenths),
    column(
      "Cost",
      (tower) => tower.cost,
      (cost) => format(cost, 12),
    ),
    column("Cells seen", (tower) => tower.sees?.[0], formatWhole),
    column("Seen alone", (tower) => tower.sees?.[1], formatWhole),
    column("Seen so far", (_, index) => DATA.shares[index], formatShare),
  ];
  return columns.filter(({ value }) => TOWERS.some((_, tower) => (value(tower) ?? "") !== ""));
}

function describeTower(tower) {
  if (tower === null && DATA.isNetwork) return "";
  if (tower === null) return TOWERS.length > 0 ? `Select any ${DATA.noun} to see what it sees.` : "";
  const { label, name, row, column, sees } = TOWERS[tower];
  const share = DATA.shares[tower];
  return [
    `${NOUN} ${label}${name && ` (${name})`}`,
    sees
      ? `sees ${formatCells(sees[0])}, ${formatWhole(sees[1])} of them alone.`
      : `stands in row ${row}, column ${column}.`,
    share !== undefined && tower > 0 && `The first ${formatWhole(tower + 1)} see ${formatShare(share)}.`,
    share !== undefined && tower === 0 && `That is ${formatShare(share)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function describePlace(place) {
  const found = lookUp(place);
  if (!found) return "";
  const { cell, height, words, isVoid, isAllowed } = found;
  const coordinates = locate(cell)?.map(formatCoordinate);
  const names = DATA.coordinates?.inDegrees ? ["lat", "lon"] : ["x", "y"];
  const about = DATA.step[0] * DATA.step[1] > 1 ? "about " : "";
  return [
    coordinates?.map((value, axis) => `${names[axis]} ${value}`).join(", "),
    `row ${cell[1]}, column ${cell[0]}`,
    !isVoid && `ground ${about}${formatTo(height, DATA.ground.precision)} ${HEIGHT_UNIT}`,
    words,
    !isVoid && !isAllowed && "no site allowed",
  ]
    .filter(Boolean)
    .join(" · ");
}
