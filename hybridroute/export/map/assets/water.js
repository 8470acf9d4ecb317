// Rivers, lakes and the sea, painted between the relief and the roads.

const WATER_FILL = "#bcd9ea";
const WATER_EDGE = "#8fbcd8";

/** A function that paints water into a box of a map's pixels. */
function waterPainter(map, water) {
  const [rivers, lakes, coasts, sea] = ["rivers", "lakes", "coasts", "sea"].map((name) =>
    projectLines(water[name]),
  );
  const offshore = water.offshore.map(projectLines);

  return (context, box) => {
    const scale = 2 ** map.getZoom();
    const stroke = (lines, strokeStyle, lineWidth) => {
      Object.assign(context, { strokeStyle, lineWidth, lineJoin: "round", lineCap: "round" });
      context.stroke(traceLines(lines, scale, box));
    };
    context.fillStyle = WATER_FILL;
    context.save();
    context.clip(traceRings(sea, scale, box), "evenodd");
    // Each band lies within the next, so the sea is solid inshore and pales in even steps.
    offshore.forEach((band, at) => {
      context.globalAlpha = 1 / (at + 1);
      context.fill(traceRings(band, scale, box), "evenodd");
    });
    context.restore();
    stroke(coasts, WATER_EDGE, 1);
    stroke(rivers, WATER_EDGE, Math.max(3 * 1.35 ** (map.getZoom() - 14), 1));
    // A wide river has both a line and banks, and the banks cover the line.
    stroke(lakes, WATER_EDGE, 1.6);
    context.fill(traceRings(lakes, scale, box), "evenodd");
  };
}
