// The form, which holds the page's whole state, and the URL that mirrors it.

// What the first view shows, besides the places and the car.
const MAIN_FIELDS = ["objective", "charge", "delay", "units"];

class TripForm {
  /** Calls `onChange` at every change; if it is of a place, with whether to fit the map anew. */
  constructor(element, map, start, onChange) {
    this.fields = element.elements;
    this.wayBack = element.querySelector(".hr-back");
    this.places = new Places(element.querySelector(".hr-rows"), map, onChange);
    this.car = new CarChoice(this.fields, start.cars);
    this.more = new MoreOptions(element.querySelector("details"), start.defaults);
    this.followCar();

    for (const name of MAIN_FIELDS) this.fields[name].oninput = () => onChange();
    this.more.onChange = () => onChange();
    this.fields.swap.onclick = () => {
      this.places.reverse();
      onChange();
    };
    this.fields.add_stop.onclick = () => {
      this.places.addStop().input.focus();
      onChange();
    };
    element.onsubmit = (event) => event.preventDefault();
  }

  get units() {
    return this.fields.units.value;
  }

  /** The slider's last stop lifts the limit. */
  get isUnhurried() {
    return this.fields.delay.value === this.fields.delay.max;
  }

  /** Another kind of car starts at its own usual charge. */
  followCar() {
    const kind = this.car.kind ?? this.lastKind;
    if (kind !== this.lastKind) this.fields.charge.value = kind === "hev" ? 50 : 100;
    this.lastKind = kind;
  }

  /** Takes the state from a URL's query, and returns the names of the values that it cannot take. */
  async read(query) {
    const refused = [];
    if (query.has("vehicle")) {
      await this.car.choose(query.get("vehicle")).catch(() => refused.push("vehicle"));
    }
    this.followCar();
    this.places.read(query);
    if (query.get("delay") === "none") query.set("delay", this.fields.delay.max);
    for (const field of [...MAIN_FIELDS.map((name) => this.fields[name]), ...this.more.inUrl]) {
      if (query.has(field.name) && !setText(field, query.get(field.name))) refused.push(field.name);
    }
    this.more.units = this.units;
    return refused;
  }

  query() {
    const main = ["vehicle", ...MAIN_FIELDS].map((name) => [name, this.fields[name].value]);
    const query = new URLSearchParams([...this.places.query(), ...main, ...this.more.query()]);
    if (this.isUnhurried) query.set("delay", "none");
    return query;
  }

  /** The body of a request; null while an end or the car is missing. A bad field is thrown. */
  async trip() {
    const { vehicle, objective, charge, delay } = this.fields;
    const [origin, ...via] = this.places.filled.map((row) => row.request());
    if (!origin || !this.car.kind) return null;
    return {
      origin,
      destination: via.pop(),
      via,
      vehicle: vehicle.value,
      objective: objective.value,
      charge: charge.disabled ? null : charge.value / 100,
      max_delay: this.isUnhurried ? null : delay.value / 100,
      units: this.units,
      ...(await this.more.request()),
    };
  }

  /** Brings the fields into line with each other. */
  show() {
    const { add_stop, arrive, charge, delay, ease, min_cruise, objective, round } = this.fields;
    this.followCar();
    this.car.show();
    const carHasPlug = ["phev", "bev"].includes(this.lastKind);
    this.places.show({ isRoundTrip: round.checked, carHasPlug });
    this.wayBack.hidden = !round.checked;
    add_stop.disabled = this.places.rows.length - 2 >= MAX_STOPS;
    charge.disabled = arrive.disabled = this.lastKind === "ice";
    delay.disabled = ease.disabled = ["time", "distance"].includes(objective.value);
    min_cruise.disabled = ease.disabled || !ease.checked;
    this.more.show(this.units);
    const texts = [
      [charge, `${charge.value} %`],
      [delay, this.isUnhurried ? "any" : `up to ${delay.value} %`],
    ];
    for (const [slider, text] of texts) {
      document.getElementById(`${slider.id}-shown`).textContent = slider.disabled ? "" : text;
      slider.setAttribute("aria-valuetext", text);
    }
  }
}
