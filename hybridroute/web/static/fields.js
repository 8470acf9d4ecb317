// Reading and setting fields. Numbers are typed as text: a number field drops a decimal comma.

// By a field's `data-quantity`: its symbol in each system, and the US unit in the metric one.
const QUANTITIES = {
  speed: { metric: "km/h", us: "mph", size: 1.609344 },
  distance: { metric: "m", us: "ft", size: 0.3048 },
  mass: { metric: "kg", us: "lb", size: 0.45359237 },
  temperature: { metric: "°C", us: "°F", size: 5 / 9, zero: 32 },
  fuel_price: { metric: "per L", us: "per gal", size: 1 / 3.785411784 },
};

function toMetric(value, field, units) {
  const { size = 1, zero = 0 } = (units === "us" && QUANTITIES[field.dataset.quantity]) || {};
  return (value - zero) * size;
}

function fromMetric(value, field, units) {
  const { size = 1, zero = 0 } = (units === "us" && QUANTITIES[field.dataset.quantity]) || {};
  return value / size + zero;
}

/** The number in a field; null if it is empty. What cannot be read is thrown, with the label. */
function numberIn(field) {
  const text = field.value.trim().replace("−", "-");
  if (!text) return null;
  const fault = (advice) => {
    const label = field.closest("label").querySelector("span").textContent;
    return new Error(`${label}: cannot use “${text}”. ${advice}`);
  };
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw fault(`Write ${text.replace(",", ".")} or ${text.replace(",", "")}.`);
  }
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw fault("Give a number, without its unit.");
  const value = Number(text.replace(",", "."));
  if (field.dataset.quantity !== "percent") return value;
  if (value < 0 || value > 100) throw fault("Give a percentage from 0 to 100.");
  return value / 100;
}

/** Shows a field's unit and default in a system, and converts what was typed in the one before. */
function showUnits(field, units, before) {
  const quantity = QUANTITIES[field.dataset.quantity];
  const shown = (value, digits) => Number(fromMetric(value, field, units).toPrecision(digits));
  if (field.dataset.default) field.placeholder = shown(Number(field.dataset.default), 3);
  if (!quantity) return;
  field.closest("label").querySelector("i").textContent = quantity[units];
  if (units === before || !field.value.trim()) return;
  try {
    field.value = shown(toMetric(numberIn(field), field, before), 4);
  } catch {
    // It stays as it was typed, and planning says what is wrong with it.
  }
}

/** A field's state as a URL holds it. */
function textOf(field) {
  return field.type === "checkbox" ? `${Number(field.checked)}` : field.value;
}

/** Returns whether the field takes the text. If it does not, it stays as it was. */
function setText(field, text) {
  const before = textOf(field);
  const set = (to) =>
    field.type === "checkbox" ? (field.checked = to === "1") : (field.value = to);
  set(text);
  const isTaken = textOf(field) === text;
  if (!isTaken) set(before);
  return isTaken;
}
