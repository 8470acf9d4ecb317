// The places of a trip: the two ends and the stops between them, each with its pin and its plug.

const MAX_STOPS = 10;
const PLUG_FIELDS = ["kw", "hours", "kwh", "price"];
const USUAL_PLUG = { kw: "3.7", hours: "8" };

class PlaceRow {
  /** Calls `onChange` with true for a place that is typed, and false for one put on the map. */
  constructor(map, onChange) {
    this.element = document.getElementById("place").content.firstElementChild.cloneNode(true);
    Object.assign(this, { map, onChange, input: this.part("place") });
    this.pin = pin({ lat: 0, lon: 0, badge: "", label: "Drag to move" }, "place", {
      draggable: true,
    }).on("dragend", () => this.moveTo(this.pin.getLatLng()));
    suggest(this.input, "api/suggest", (match) => {
      if (match) this.showPin(match);
      else this.pin.remove();
      onChange(true);
    });
    this.part("plug").onchange = () => onChange();
    this.part("has-plug").onchange = (event) => {
      this.setPlug(event.target.checked ? USUAL_PLUG : {});
      onChange();
    };
  }

  part(name) {
    return this.element.querySelector(`[data-part="${name}"]`);
  }

  get text() {
    return this.input.value.trim();
  }

  get hasPlug() {
    return !this.part("has-plug").parentElement.hidden && this.part("has-plug").checked;
  }

  /** Takes the texts of the plug's fields, by their names. With none there is no plug. */
  setPlug(texts) {
    for (const name of PLUG_FIELDS) this.part(name).value = texts[name] ?? "";
    this.part("has-plug").checked = Object.values(texts).some(Boolean);
  }

  setLetter(letter) {
    this.part("letter").textContent = this.pin.getIcon().options.html.textContent = letter;
  }

  show({ name, letter, isStop, mayPlug }) {
    this.setLetter(letter);
    this.input.setAttribute("aria-label", name);
    this.input.placeholder = `${name}: type, or click the map`;
    this.part("remove").hidden = !isStop;
    this.part("remove").setAttribute("aria-label", `Remove the stop ${letter}`);
    this.part("has-plug").parentElement.hidden = !mayPlug;
    this.part("plug").hidden = !this.hasPlug;
  }

  showPin({ lat, lon }) {
    this.pin.setLatLng([lat, lon]).addTo(this.map);
  }

  /** Says what the text was matched to, where that is not what the field says. */
  showMatch(place) {
    const remarks = [place?.label !== this.text && place?.label, place?.note];
    this.part("match").textContent = remarks.filter(Boolean).join(", ");
    if (!place) return;
    this.setLetter(place.badge);
    this.showPin(place);
  }

  moveTo(latLng) {
    const { lat, lng } = latLng.wrap();
    this.input.value = `${lat.toFixed(5)}, ${lng.toFixed(5)}`;
    this.showPin({ lat, lon: lng });
    this.onChange(false);
  }

  /** The place as a request gives it. */
  request() {
    if (!this.hasPlug) return this.text;
    const [kw, hours, kwh, price] = PLUG_FIELDS.map((name) => numberIn(this.part(name)));
    if (kw === null && kwh === null) throw new Error("A plug needs its kW and hours, or its kWh.");
    const plug_minutes = hours === null ? null : 60 * hours;
    return { place: this.text, plug_kw: kw, plug_minutes, plug_kwh: kwh, price_per_kwh: price };
  }
}

class Places {
  constructor(element, map, onChange) {
    Object.assign(this, { element, map, onChange });
    this.rows = [new PlaceRow(map, onChange), new PlaceRow(map, onChange)];
    element.append(...this.rows.map((row) => row.element));
    map.on("click", ({ latlng }) =>
      (this.rows.find((row) => !row.text) ?? this.rows.at(-1)).moveTo(latlng),
    );
  }

  /** The rows that make up the trip; none while an end is missing. */
  get filled() {
    return this.rows[0].text && this.rows.at(-1).text ? this.rows.filter((row) => row.text) : [];
  }

  addStop() {
    const row = new PlaceRow(this.map, this.onChange);
    this.rows.at(-1).element.before(row.element);
    this.rows.splice(-1, 0, row);
    row.part("remove").onclick = () => {
      this.rows.splice(this.rows.indexOf(row), 1);
      row.element.remove();
      row.pin.remove();
      this.rows.at(-1).input.focus();
      this.onChange(true);
    };
    return row;
  }

  reverse() {
    this.element.append(...this.rows.reverse().map((row) => row.element));
  }

  show({ isRoundTrip, carHasPlug }) {
    const last = this.rows.length - 1;
    this.rows.forEach((row, at) => {
      const isStop = at > 0 && at < last;
      row.show({
        name: isStop ? `Stop ${at}` : at ? "To" : "From",
        letter: String.fromCharCode("A".charCodeAt(0) + at),
        isStop,
        mayPlug: carHasPlug && (isStop || (at === last && isRoundTrip)),
      });
    });
  }

  /** Takes the places from a URL's query. `kw1` is the power at the first place after the start. */
  read(query) {
    const stops = query.getAll("via");
    for (const _ of stops) this.addStop();
    [query.get("from"), ...stops, query.get("to")].forEach((text, at) => {
      this.rows[at].input.value = text ?? "";
      this.rows[at].setPlug(Object.fromEntries(PLUG_FIELDS.map((it) => [it, query.get(it + at)])));
    });
  }

  query() {
    const last = this.rows.length - 1;
    return this.rows.flatMap((row, at) => [
      [at === 0 ? "from" : at === last ? "to" : "via", row.text],
      ...(row.hasPlug ? PLUG_FIELDS : [])
        .map((name) => [name + at, row.part(name).value])
        .filter(([, text]) => text),
    ]);
  }
}
