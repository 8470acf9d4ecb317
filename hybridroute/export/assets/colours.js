// Charge is shown on viridis, whose lightness rises steadily, so it reads without colour vision.

const VIRIDIS = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];
const INK = "#17222e";
const FUEL_COLOUR = "#e8833a";
const ALTERNATIVE_COLOURS = ["#d55e00", "#cc79a7", "#0072b2", "#8c6d31"];

function chargeColour(charge) {
  const position = Math.min(Math.max(charge, 0), 1) * (VIRIDIS.length - 1);
  const low = Math.min(Math.floor(position), VIRIDIS.length - 2);
  const mix = (value, channel) => value + (position - low) * (VIRIDIS[low + 1][channel] - value);
  return `rgb(${VIRIDIS[low].map(mix).map(Math.round)})`;
}

const CHARGE_STOPS = VIRIDIS.map((colour) => `rgb(${colour})`);
