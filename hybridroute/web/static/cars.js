// The choice of car: a list, and a field for any other by its name.

const KINDS = {
  phev: "Plug-in hybrids",
  hev: "Hybrids",
  bev: "Battery cars",
  ice: "Combustion cars",
};
const DEFAULT_PRESET = "prius-prime";
const BY_NAME = ""; // the value of the list's entry that opens the field

class CarChoice {
  constructor({ vehicle: list, car_name: nameField }, { own, presets }) {
    Object.assign(this, { list, nameField, yours: html("optgroup", { label: "Your cars" }) });
    list.append(html("option", { value: BY_NAME }, "Another, by its name…"));
    for (const [kind, label] of Object.entries(KINDS)) {
      const cars = presets.filter((car) => car.kind === kind);
      cars.sort((a, b) => a.name.slice(5).localeCompare(b.name.slice(5))); // after the year
      list.append(html("optgroup", { label }, cars.map(carOption)));
    }
    for (const car of own) this.add(car);
    list.value = own[0]?.preset ?? DEFAULT_PRESET;
  }

  /** Undefined while a name is awaited. */
  get kind() {
    return this.list.selectedOptions[0].dataset.kind;
  }

  add(car) {
    this.yours.append(carOption(car));
    this.list.prepend(this.yours);
  }

  /** Chooses any car that the server knows, or throws its reason. */
  async choose(name) {
    if (![...this.list.options].some((option) => option.value === name)) {
      this.add(await askJson("page/car", { name }));
    }
    this.list.value = name;
  }

  /** Calls `onName` with the promise of a car that was asked for by name. */
  listen(onChange, onName) {
    const toMatch = ({ preset, name }) => ({ label: name, preset });
    const onChosen = (match) => {
      const name = match?.preset ?? this.nameField.value.trim();
      if (name) onName(this.choose(name));
    };
    suggest(this.nameField, "api/vehicles", onChosen, toMatch);
    this.list.oninput = () => onChange();
  }

  show() {
    this.nameField.parentElement.hidden = this.list.value !== BY_NAME;
  }
}

function carOption({ preset, name, kind }) {
  return html("option", { value: preset, "data-kind": kind }, name);
}
