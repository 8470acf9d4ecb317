// Height and charge against distance, with a cursor that follows the pointer or the arrow keys.

const PROFILE_MARGIN = { left: 54, right: 46, top: 24, bottom: 34 };
const FUEL_SHADES = 8;
const DARKEST_L_PER_M = 12e-5;
const KEY_STEPS = {
  ArrowLeft: -0.01,
  ArrowRight: 0.01,
  PageDown: -0.1,
  PageUp: 0.1,
  Home: -1,
  End: 1,
};

/** The round values within a range, no more than `count` steps apart. */
function roundTicks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  return { decimals, values: Array.from({ length }, (_, at) => (first + at) * step) };
}

function profileScales({ line, units }, width, height) {
  const { left, right, top, bottom } = PROFILE_MARGIN;
  const lowest = line.height_m.reduce((a, b) => Math.min(a, b));
  const highest = line.height_m.reduce((a, b) => Math.max(a, b), lowest + 60);
  const floor = lowest - 0.12 * (highest - lowest);
  const size = units.length.size;
  const heights = roundTicks(floor / size, highest / size, Math.max(height / 30, 4)).values.map(
    (tick) => tick * size,
  );
  const y = (share) => height - bottom - share * (height - top - bottom);
  return {
    heights,
    y,
    yOfHeight: (height_m) => y((height_m - floor) / (highest - floor)),
    x: (at_m) => left + (at_m / line.at_m.at(-1)) * (width - left - right),
  };
}

function profileAxes(scene, { x, y, yOfHeight, heights }, width) {
  const { line, units, has_battery } = scene;
  const [low, high] = scene.charge_band;
  const label = (text, atX, atY, anchor) =>
    svg("text", { x: atX, y: atY + 4, "text-anchor": anchor }, text);
  const [end_m, size] = [line.at_m.at(-1), units.distance.size];
  const distances = roundTicks(0, end_m / size, Math.max(5, width / 110));
  return [
    ...heights.flatMap((tick) => [
      svg("path", { class: "hr-grid", d: `M${x(0)} ${yOfHeight(tick)}H${x(end_m)}` }),
      label(measure(tick, units.length), x(0) - 7, yOfHeight(tick), "end"),
    ]),
    ...distances.values
      .map((tick) => tick * size)
      .map((at_m) =>
        label(measure(at_m, units.distance, distances.decimals), x(at_m), y(0) + 22, "middle"),
      ),
    ...(has_battery ? [0, 0.5, 1] : []).map((tick) =>
      label(percent(low + tick * (high - low)), x(end_m) + 8, y(tick), "start"),
    ),
  ];
}

function profileCurves(scene, { x, y, yOfHeight }) {
  const { line, has_battery } = scene;
  const trace = (values, toY) =>
    "M" +
    values.map((value, at) => `${x(line.at_m[at]).toFixed(1)} ${toY(value).toFixed(1)}`).join("L");
  const ground = trace(line.height_m, yOfHeight);
  const curves = [
    svg("path", { class: "hr-hill", d: `${ground}V${y(0)}H${x(0)}Z` }),
    svg("path", { class: "hr-ridge", d: ground }),
  ];
  if (!has_battery) return curves;
  const stops = CHARGE_STOPS.map((colour, at) =>
    svg("stop", { offset: at / (CHARGE_STOPS.length - 1), "stop-color": colour }),
  );
  const upwards = { id: "hr-charge", gradientUnits: "userSpaceOnUse", x2: 0, y1: y(0), y2: y(1) };
  const charge = trace(line.charge, (value) => y(chargeShare(scene, value)));
  return [
    ...curves,
    svg("linearGradient", upwards, stops),
    svg("path", { class: "hr-charge-edge", d: charge }),
    svg("path", { class: "hr-charge", d: charge, stroke: "url(#hr-charge)" }),
  ];
}

/** A strip under the chart, the darker the more fuel is burnt for the distance. */
function profileFuel({ line, segments }, { x, y }) {
  const shades = Array(FUEL_SHADES + 1).fill("");
  segments.forEach(({ fuel_l, distance_m }, at) => {
    const share = Math.min(fuel_l / Math.max(distance_m, 1) / DARKEST_L_PER_M, 1);
    const [from, to] = [line.first_point[at], line.first_point[at + 1] - 1];
    shades[Math.ceil(FUEL_SHADES * share)] +=
      `M${x(line.at_m[from])} ${y(0) + 7}H${x(line.at_m[to])}`;
  });
  const colour = (shade) => `rgb(${blend(FUEL_TINTS, shade / FUEL_SHADES).map(Math.round)})`;
  return shades.map((d, shade) => svg("path", { class: "hr-strip", stroke: colour(shade), d }));
}

/** Marks for the presses of a button and for stops. */
function profileMarks(scene, { x, y }) {
  const mark = (at_m, text, kind) =>
    svg(
      "g",
      { class: `hr-mark ${kind}`, transform: `translate(${x(at_m)} ${y(1) - 14})` },
      svg("path", { d: `M0 8V${y(0) - y(1) + 14}` }),
      svg("circle", { r: 8 }),
      svg("text", { y: 3.5, "text-anchor": "middle" }, text),
    );
  return [
    ...presses(scene).map((step) => mark(step.at_m, step.badge, `hr-${step.kind}`)),
    ...scene.places.slice(1, -1).map((place) => mark(place.at_m, place.badge, "hr-place")),
  ];
}

/** The chart's entries for the legend. */
function profileKey({ segments }) {
  const fuel = { name: "Fuel use", kind: "hr-fading", colour: FUEL_COLOUR };
  const height = { name: "Height", kind: "hr-block", colour: "#d3d9cf" };
  return segments.some((segment) => segment.fuel_l > 0) ? [height, fuel] : [height];
}

/** The chart of a scene. It calls `onPoint` with a distance, or with null when it is left. */
function profileChart(scene, onPoint) {
  const end_m = scene.line.at_m.at(-1);
  const chart = svg("svg", {
    tabindex: 0,
    role: "slider",
    "aria-label": "Height and charge along the route",
    "aria-valuemin": 0,
    "aria-valuemax": end_m,
    "aria-valuenow": 0,
  });
  const cursor = svg("g", { class: "hr-cursor" });
  const reading = html("div", { class: "hr-reading" });
  let [scales, cursor_m] = [null, 0];

  const sizes = new ResizeObserver(
    ([
      {
        contentRect: { width, height },
      },
    ]) => {
      if (!width) return;
      scales = profileScales(scene, width, height);
      const parts = [profileAxes, profileCurves, profileFuel, profileMarks].map((part) =>
        part(scene, scales, width),
      );
      chart.replaceChildren(...parts.flat(), cursor);
    },
  );
  const frame = html("div", { class: "hr-chart" }, chart, reading);
  sizes.observe(frame);

  const moveTo = (at_m) => onPoint(Math.min(Math.max(at_m, 0), end_m));
  for (const type of ["pointermove", "pointerdown"]) {
    chart.addEventListener(type, (event) => {
      const pixel = event.clientX - chart.getBoundingClientRect().left;
      moveTo((end_m * (pixel - scales.x(0))) / (scales.x(end_m) - scales.x(0)));
    });
  }
  // A finger leaves as soon as it is lifted, and its reading should stay.
  chart.addEventListener("pointerleave", (event) => event.pointerType === "touch" || onPoint(null));
  chart.addEventListener("blur", () => onPoint(null));
  chart.addEventListener("keydown", (event) => {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    moveTo(cursor_m + KEY_STEPS[event.key] * end_m);
  });

  function show(point) {
    cursor.replaceChildren();
    reading.textContent = point ? describePoint(scene, point) : "";
    if (!point || !scales) return;
    cursor_m = point.at_m;
    chart.setAttribute("aria-valuenow", Math.round(cursor_m));
    chart.setAttribute("aria-valuetext", reading.textContent);
    const [cx, share] = [scales.x(cursor_m), chargeShare(scene, point.charge)];
    reading.style.left = `${cx}px`;
    reading.style.translate = `${(-100 * cursor_m) / end_m}%`;
    filled(cursor, {}, [
      svg("path", { d: `M${cx} ${scales.y(0)}V${scales.y(1)}` }),
      svg("circle", { cx, cy: scales.yOfHeight(point.height_m), r: 3.5, fill: "#fff" }),
      scene.has_battery &&
        svg("circle", { cx, cy: scales.y(share), r: 5, fill: chargeColour(share) }),
    ]);
  }

  return { element: frame, show, close: () => sizes.disconnect() };
}
