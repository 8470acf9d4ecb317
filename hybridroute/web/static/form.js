// The form, which holds the page's whole state, and the URL that mirrors it.

const STATE = ["from", "to", "vehicle", "objective", "charge", "delay", "units"];
const KINDS = {
  phev: "Plug-in hybrids",
  hev: "Hybrids",
  bev: "Battery cars",
  ice: "Combustion cars",
};
const DEFAULT_PRESET = "prius-prime";

class TripForm {
  constructor(element, presets) {
    this.fields = element.elements;
    this.ends = [this.fields.from, this.fields.to];
    this.kinds = new Map(presets.map(({ preset, kind }) => [preset, kind]));
    for (const [kind, label] of Object.entries(KINDS)) {
      const cars = presets.filter((car) => car.kind === kind);
      const options = cars.map(({ preset, name }) => html("option", { value: preset }, name));
      this.fields.vehicle.append(html("optgroup", { label }, options));
    }
    this.fields.vehicle.value = DEFAULT_PRESET;
    this.followCar();
  }

  get kind() {
    return this.kinds.get(this.fields.vehicle.value);
  }

  /** The slider's last stop lifts the limit. */
  get isUnhurried() {
    return this.fields.delay.value === this.fields.delay.max;
  }

  /** Another kind of car starts at its own usual charge. */
  followCar() {
    if (this.kind !== this.lastKind) this.fields.charge.value = this.kind === "hev" ? 50 : 100;
    this.lastKind = this.kind;
  }

  /** Takes the state from a URL's query, and returns the names of the values that it cannot take. */
  read(query) {
    return STATE.filter((name) => {
      if (!query.has(name)) return false;
      const field = this.fields[name];
      const wanted = name === "delay" && query.get(name) === "none" ? field.max : query.get(name);
      const before = field.value;
      field.value = wanted;
      const refused = field.value !== wanted;
      if (refused) field.value = before;
      if (name === "vehicle") this.followCar();
      return refused;
    });
  }

  query() {
    const query = new URLSearchParams(STATE.map((name) => [name, this.fields[name].value]));
    if (this.isUnhurried) query.set("delay", "none");
    return query;
  }

  /** The body of a request; null while an end is missing. */
  trip() {
    const { vehicle, objective, charge, delay } = this.fields;
    const [origin, destination] = this.ends.map((end) => end.value.trim());
    if (!origin || !destination) return null;
    return {
      origin,
      destination,
      vehicle: vehicle.value,
      objective: objective.value,
      charge: this.kind === "ice" ? null : charge.value / 100,
      max_delay: this.isUnhurried ? null : delay.value / 100,
    };
  }

  showSliders() {
    const { charge, delay, objective } = this.fields;
    charge.disabled = this.kind === "ice";
    delay.disabled = ["time", "distance"].includes(objective.value);
    const texts = [
      [charge, `${charge.value} %`],
      [delay, this.isUnhurried ? "any" : `up to ${delay.value} %`],
    ];
    for (const [slider, text] of texts) {
      document.getElementById(`${slider.id}-shown`).textContent = slider.disabled ? "" : text;
      slider.setAttribute("aria-valuetext", text);
    }
  }

  /** Says under each end what it was matched to, where that is not what the field says. */
  showMatches(places) {
    this.ends.forEach((end, at) => {
      const { label = end.value, note = "" } = places?.[at] ?? {};
      const remarks = [label === end.value ? "" : label, note].filter(Boolean);
      end.parentElement.querySelector("small").textContent = remarks.join(", ");
    });
  }
}
