// Charge is shown on viridis, whose lightness rises steadily, so it reads without colour vision.
// The scale spans the trip's own charges, so that a narrow band of them gets every colour too.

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
const FUEL_COLOUR = "#e0701f";
const FUEL_TINTS = [
  [237, 239, 241],
  [250, 196, 140],
  [240, 150, 70],
  [224, 112, 31],
  [180, 70, 10],
];
const ALTERNATIVE_COLOURS = ["#cc4f93", "#2f8fe0", "#8c6d31", "#b3261e"];

/** The colour at a share of the way along evenly spaced colours. */
function blend(colours, share) {
  const position = Math.min(Math.max(share, 0), 1) * (colours.length - 1);
  const low = Math.min(Math.floor(position), colours.length - 2);
  const [from, to] = colours.slice(low);
  return from.map((value, channel) => value + (position - low) * (to[channel] - value));
}

/** How far up the scene's band of charges a charge lies, from 0 to 1. */
function chargeShare({ charge_band: [low, high] }, charge) {
  return (charge - low) / (high - low);
}

function chargeColour(share) {
  return `rgb(${blend(VIRIDIS, share).map(Math.round)})`;
}

const CHARGE_STOPS = VIRIDIS.map((colour) => `rgb(${colour})`);
