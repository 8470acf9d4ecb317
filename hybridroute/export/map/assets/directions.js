// The part of the card that is for the driver: the link for the phone, and the directions.

// Paths in a square of 20. A turn is drawn to the right, and mirrored for the left.
const SIGNS = {
  straight: "M10 17V3M6 7l4-4 4 4",
  slight: "M7 17v-6l7-7M9 4h5v5",
  turn: "M5 17V8h11M12 4l4 4-4 4",
  sharp: "M5 17V4l10 10M15 9v5h-5",
  uturn: "M14 17V8a4 4 0 0 0-8 0v7M3 12l3 3 3-3",
  roundabout: "M10 19v-3a7 7 0 1 1 .1 0",
  depart: "M10 13V3M6 7l4-4 4 4M10 14a2 2 0 1 0 .1 0",
  arrive: "M5 18V3h10l-2.5 3.5L15 10H5",
  cruise: "M4.5 15a7 7 0 1 1 11 0M10 11l3-4",
  plug: "M7.5 2v4M12.5 2v4M5 6h10v3a5 5 0 0 1-10 0zM10 14v4",
};

function stepSign({ type, modifier, exit, kind }) {
  const [bend, side] = (modifier ?? "straight").split(" ");
  const path =
    SIGNS[kind] ?? (exit && SIGNS.roundabout) ?? SIGNS[type] ?? SIGNS[bend] ?? SIGNS.turn;
  const isMirrored = !kind && !exit && !SIGNS[type] && (side ?? bend) === "left";
  return svg(
    "svg",
    { class: "hr-sign", viewBox: "0 0 20 20", "aria-hidden": true },
    svg("path", { d: path, transform: isMirrored ? "matrix(-1 0 0 1 20 0)" : "" }),
    exit && svg("text", { x: 10, y: 12.2 }, `${exit}`),
  );
}

/** The steps at which a button is pressed. They have numbers. */
function presses({ directions }) {
  return directions.legs.flatMap((leg) => leg.steps).filter((step) => step.badge);
}

/** Calls `onPoint` with the distance of a step that is pointed at, and `onChosen` on a click. */
function directionList({ legs, remarks }, { onPoint, onChosen }) {
  function row(step) {
    const button = html(
      "button",
      { type: "button", class: step.kind ? `hr-action hr-${step.kind}` : "" },
      step.kind ? badge(step.badge || stepSign(step), step.kind) : stepSign(step),
      html("span", {}, step.text, step.onward && html("small", {}, `Then ${step.onward}`)),
      html("small", {}, step.at),
    );
    button.onpointerenter = (event) => event.pointerType === "mouse" && onPoint(step.at_m);
    button.onpointerleave = () => onPoint(null);
    button.onclick = () => onChosen(step, button);
    return html("li", {}, button);
  }
  return section(
    "Directions",
    ...legs.map(({ title, steps }) => [
      title && html("h3", {}, title),
      html("ol", { class: "hr-steps" }, steps.map(row)),
    ]),
    remarks.map((remark) => html("p", { class: "hr-note" }, remark)),
  );
}

function navigationBox({ url, qr_code, remark }) {
  return html(
    "div",
    { class: "hr-navigate" },
    html("a", { href: url, target: "_blank", rel: "noreferrer" }, "Navigate with Google Maps"),
    html("img", { src: qr_code, alt: "QR code of the link to Google Maps" }),
    html("p", { class: "hr-note" }, html("b", {}, "Or scan it with your phone."), ` ${remark}`),
  );
}
