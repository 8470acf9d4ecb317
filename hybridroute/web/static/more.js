// The options that are folded away. A field's `data-key` is its key in a request.

const MAX_ZONES_BYTES = 60_000; // with the rest of a request, the server's limit

class MoreOptions {
  constructor(element, defaults) {
    this.fields = [...element.querySelectorAll("[data-key]")];
    this.inUrl = this.fields.filter((field) => field.type !== "file");
    this.count = element.querySelector("summary b");
    this.zones = element.querySelector('[type="file"]');
    this.dropZones = element.querySelector('[name="drop_zones"]');
    this.units = "metric";
    for (const field of this.fields.filter((it) => it.type === "text")) {
      const { key } = field.dataset;
      if (key in defaults.prices) field.dataset.group = "prices";
      const usual = defaults.prices[key] ?? defaults[key];
      if (typeof usual === "number") field.dataset.default = usual;
      else if (usual) field.placeholder = usual;
    }
    element.onchange = () => this.onChange();
    this.dropZones.onclick = () => {
      this.zones.value = "";
      this.onChange();
    };
  }

  query() {
    return this.inUrl.filter(isChanged).map((field) => [field.name, textOf(field)]);
  }

  async request() {
    const request = { avoid: [], prices: {} };
    for (const field of this.fields.filter((it) => !it.disabled)) {
      const { key, group } = field.dataset;
      const value = await this.valueOf(field);
      if (key === "avoid") request.avoid.push(...(value ? [field.name] : []));
      else if (value !== null) (group ? request[group] : request)[key] = value;
    }
    return request;
  }

  valueOf(field) {
    if (field.type === "checkbox") return field.checked;
    if (field.type === "file") return field.files.length ? readZones(field.files[0]) : null;
    if (field.validity.badInput) throw new Error("Departure: give both the date and the time.");
    if (!field.inputMode) return field.value.trim() || null;
    const value = numberIn(field);
    return value === null ? null : toMetric(value, field, this.units);
  }

  show(units) {
    for (const field of this.fields) showUnits(field, units, this.units);
    this.units = units;
    this.dropZones.hidden = !this.zones.value;
    const count = this.fields.filter(isChanged).length;
    this.count.textContent = count ? `${count} set` : "";
  }
}

function isChanged(field) {
  return field.type === "checkbox" ? field.checked !== field.defaultChecked : field.value !== "";
}

async function readZones(file) {
  let zones;
  try {
    zones = JSON.parse(await file.text());
  } catch {
    throw new Error(`${file.name} cannot be read as GeoJSON. Save the zones as that, in UTF-8.`);
  }
  if (new Blob([JSON.stringify(zones)]).size > MAX_ZONES_BYTES) {
    const limit = `${MAX_ZONES_BYTES / 1000} kB`;
    throw new Error(
      `${file.name} is over ${limit}. Simplify it, or use hybridroute route --zones.`,
    );
  }
  return zones;
}
